package output

import (
	"strings"

	"seqjoin/internal/columns"
	"seqjoin/join/cluster"
)

// headerOf returns a row of column names.
func headerOf(first, second string, others []string) string {
	return strings.Join(append([]string{first, second}, others...), "\t") + "\n"
}

// setMember makes p the pair of a member and its representative.
func setMember(p *columns.Pair, m *cluster.Member) *columns.Pair {
	p.A, p.B = m.Record, m.Representative
	p.Edits, p.Reverse, p.Start, p.End, p.AInB = m.Edits, m.Reverse, m.Start, m.End, m.Inside
	p.Local, p.Shared, p.Union = m.Local, m.Shared, m.Union
	return p
}
