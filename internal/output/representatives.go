package output

import (
	"sync/atomic"

	"seqjoin/fasta"
	"seqjoin/internal/annotation"
	"seqjoin/join/cluster"
)

// Representatives writes each cluster's representative as it was read. A file
// cannot mix FASTA and FASTQ, so all of them are inspected before one is written.
type Representatives struct {
	FASTQ    bool // if all have qualities
	Sizes    bool // set the header's abundance to the cluster's total
	SizeFrom fasta.SizeFrom

	withoutQuality, staleSizes, zeroSizes atomic.Int64
}

// Inspect wraps a maker of encoders so that the representatives are inspected as they pass.
func (r *Representatives) Inspect(newEncoder func() MemberEncoder) func() MemberEncoder {
	return func() MemberEncoder {
		encode := newEncoder()
		return func(dst []byte, m *cluster.Member) []byte {
			if m.Index == 0 {
				r.inspect(m)
			}
			return encode(dst, m)
		}
	}
}

func (r *Representatives) inspect(m *cluster.Member) {
	if r.FASTQ && len(m.Record.Quality) == 0 {
		r.withoutQuality.Add(1)
	}
	header := m.Record.Header
	_, keepsOwnSize := annotation.Size(header)
	if r.SizeFrom == fasta.SizeFromSuffix {
		_, keepsOwnSize = annotation.Suffix(header, len(m.Record.ID))
	}
	keepsOwnSize = keepsOwnSize && !r.Sizes && m.Record.Size >= 0
	if keepsOwnSize && m.Size > 1 {
		r.staleSizes.Add(1)
	}
	if r.Sizes && m.Total == 0 || keepsOwnSize && m.Record.Size == 0 {
		r.zeroSizes.Add(1)
	}
}

// Warnings returns what the inspection found.
func (r *Representatives) Warnings() []string {
	var warnings []string
	if n := r.withoutQuality.Load(); n > 0 {
		warnings = append(warnings, "-representatives is FASTA in spite of its name: the input has no qualities for "+counted(n, "representative"))
	}
	if n := r.staleSizes.Load(); n > 0 {
		warnings = append(warnings, "the ;size= of "+counted(n, "representative")+
			" leaves out the other members of the cluster: add -sizes to write the totals")
	}
	if n := r.zeroSizes.Load(); n > 0 {
		warnings = append(warnings, "-representatives has "+counted(n, "record")+" with ;size=0, which VSEARCH refuses: -sizes -min-size 1 leaves out the clusters without a read")
	}
	return warnings
}

// NewEncoder returns an encoder for the representatives alone.
func (r *Representatives) NewEncoder() MemberEncoder {
	fastq, mark := r.FASTQ && r.withoutQuality.Load() == 0, byte('>')
	if fastq {
		mark = '@'
	}
	return func(dst []byte, m *cluster.Member) []byte {
		dst = append(dst, mark)
		switch header, idLength := m.Record.Header, len(m.Record.ID); {
		case !r.Sizes:
			dst = append(dst, header...)
		case r.SizeFrom == fasta.SizeFromSuffix:
			dst = annotation.AppendWithSuffix(dst, header, idLength, m.Total)
		default:
			dst = annotation.AppendWithSize(dst, header, idLength, m.Total)
		}
		dst = append(append(dst, '\n'), m.Record.Original...)
		if fastq {
			dst = append(append(dst, "\n+\n"...), m.Record.Quality...)
		}
		return append(dst, '\n')
	}
}
