package output

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"

	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// NamesFASTA reports whether a file's name, before that of a compression, ends as FASTA's do.
func NamesFASTA(name string) bool {
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".zst")
	return slices.Contains([]string{".fa", ".fasta", ".fna", ".faa", ".fas"}, strings.ToLower(filepath.Ext(name)))
}

// AppendRecord appends a record as it was read, with its letters on one line.
func AppendRecord(dst []byte, r *job.Record, fastq bool) []byte {
	mark := byte('>')
	if fastq {
		mark = '@'
	}
	dst = append(append(dst, mark), r.Header...)
	dst = append(append(dst, '\n'), r.Original...)
	if fastq {
		dst = append(append(dst, "\n+\n"...), r.Quality...)
	}
	return append(dst, '\n')
}

// ConsensusEncoder writes a consensus as encode writes its representative. Bases are
// compared with T for U, so that of RNA gets its U back.
func ConsensusEncoder(encode MemberEncoder, nucleotides bool) func(dst []byte, m *cluster.Member, consensus []byte) []byte {
	var changed cluster.Member
	return func(dst []byte, m *cluster.Member, consensus []byte) []byte {
		if nucleotides && bytes.ContainsAny(m.Record.Original, "Uu") {
			consensus = bytes.ReplaceAll(consensus, []byte("T"), []byte("U"))
		}
		changed = *m
		changed.Record.Original = consensus
		return encode(dst, &changed)
	}
}
