package output

import (
	"path/filepath"
	"strings"
	"sync/atomic"

	"seqjoin/internal/annotation"
	"seqjoin/join/cluster"
)

// NamesFASTQ reports whether a file's name, before that of a compression, ends as FASTQ's do.
func NamesFASTQ(name string) bool {
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst")
	ending := strings.ToLower(filepath.Ext(name))
	return ending == ".fq" || ending == ".fastq"
}

// Representatives writes each cluster's representative as it was read. A file
// cannot mix FASTA and FASTQ, so all of them are inspected before one is written.
type Representatives struct {
	FASTQ bool // if all have qualities
	Sizes bool // set ";size=" to the cluster's total

	withoutQuality, staleSizes atomic.Int64
}

// Inspect wraps a maker of encoders so that the representatives are inspected as they pass.
func (r *Representatives) Inspect(newEncoder func() MemberEncoder) func() MemberEncoder {
	return func() MemberEncoder {
		encode := newEncoder()
		return func(dst []byte, m *cluster.Member) []byte {
			if m.Index == 0 && r.FASTQ && len(m.Record.Quality) == 0 {
				r.withoutQuality.Add(1)
			}
			if m.Index == 0 && !r.Sizes && m.Size > 1 && annotation.Size(m.Record.ID) >= 0 {
				r.staleSizes.Add(1)
			}
			return encode(dst, m)
		}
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
	return warnings
}

// NewEncoder returns an encoder for the representatives alone.
func (r *Representatives) NewEncoder() MemberEncoder {
	fastq, mark := r.FASTQ && r.withoutQuality.Load() == 0, byte('>')
	if fastq {
		mark = '@'
	}
	return func(dst []byte, m *cluster.Member) []byte {
		if dst = append(dst, mark); r.Sizes {
			dst = annotation.AppendWithSize(dst, m.Record.Header, m.Total)
		} else {
			dst = append(dst, m.Record.Header...)
		}
		dst = append(append(dst, '\n'), m.Record.Original...)
		if fastq {
			dst = append(append(dst, "\n+\n"...), m.Record.Quality...)
		}
		return append(dst, '\n')
	}
}
