package output

import (
	"seqjoin/internal/columns"
	"seqjoin/join/cluster"
)

// A ClusterFormat is a way to write a clustering's rows.
type ClusterFormat string

// The formats of clusters.
const (
	ClusterTSV ClusterFormat = "tsv"    // MMseqs2's
	Clstr      ClusterFormat = "clstr"  // CD-HIT's
	UC         ClusterFormat = "uc"     // VSEARCH's
	OTUTab     ClusterFormat = "otutab" // VSEARCH's, with a row a cluster; see OTUTable
	Totals     ClusterFormat = "totals" // a row a cluster, with its counts
)

// ClusterFormats lists the formats of clusters.
func ClusterFormats() []ClusterFormat { return []ClusterFormat{ClusterTSV, Clstr, UC, OTUTab, Totals} }

// PerCluster tells whether the format has a row for each cluster, and none for members.
func (f ClusterFormat) PerCluster() bool { return f == OTUTab || f == Totals }

// A MemberEncoder appends a member's rows, if it has any, to dst.
type MemberEncoder = func(dst []byte, m *cluster.Member) []byte

// A ClusterLayout is a format and the facts of the run that shape its columns.
type ClusterLayout struct {
	Format      ClusterFormat
	Columns     columns.Set
	Distances   bool // TSV has the measure's columns for members
	Nucleotides bool
}

// NeedsDistances reports whether rows tell how far a member is from its representative.
func (l *ClusterLayout) NeedsDistances() bool {
	return l.Distances || l.Format == Clstr || l.Format == UC
}

// Header returns the row of column names, or "" if the format's readers take none.
func (l *ClusterLayout) Header() string {
	switch {
	case l.Format == Totals:
		return "representative\trecords\tabundance\tsequences\tlength\n"
	case l.Format != ClusterTSV:
		return ""
	case l.Distances:
		return headerOf("representative", "member", l.Columns.MemberNames())
	}
	return "representative\tmember\n"
}

// NewEncoder returns an encoder for any format but OTUTab.
func (l *ClusterLayout) NewEncoder() MemberEncoder {
	switch l.Format {
	case Clstr:
		return (&memberRows{ClusterLayout: l}).appendClstr
	case Totals:
		return appendTotals
	case UC:
		return (&aligner{Aligner: l.Columns.NewAligner()}).appendUCMember
	}
	return (&memberRows{ClusterLayout: l, fields: l.Columns.NewMemberWriter()}).appendTSV
}

// memberRows encodes members for one worker.
type memberRows struct {
	*ClusterLayout
	fields columns.Writer
	pair   columns.Pair
}

func (l *memberRows) appendTSV(dst []byte, m *cluster.Member) []byte {
	if m.Referenced && m.Index == 0 { // the rows are the input's records
		return dst
	}
	dst = appendIDs(dst, m.Representative.ID, m.Record.ID)
	if l.Distances {
		dst = l.fields.Append(dst, setMember(&l.pair, m))
	}
	return append(dst, '\n')
}

func appendTotals(dst []byte, m *cluster.Member) []byte {
	if m.Index > 0 {
		return dst
	}
	dst = append(dst, m.Record.ID...)
	for _, count := range [...]int64{m.Records(), m.Reads, m.Sequences, int64(m.Record.Length)} {
		dst = columns.AppendInt(append(dst, '\t'), count)
	}
	return append(dst, '\n')
}

func (l *memberRows) appendClstr(dst []byte, m *cluster.Member) []byte {
	if m.Index == 0 {
		dst = append(columns.AppendInt(append(dst, ">Cluster "...), m.Cluster), '\n')
	}
	unit := "aa, >"
	if l.Nucleotides {
		unit = "nt, >"
	}
	dst = columns.AppendFields(columns.AppendInt(dst, m.Index), m.Record.Length)
	dst = append(append(dst, unit...), m.Record.ID...)
	if m.Index == 0 {
		return append(dst, "... *\n"...)
	}
	dst = append(dst, "... at "...)
	if l.Nucleotides {
		dst = append(dst, columns.StrandSign(m.Reverse), '/')
	}
	alike, whole := l.Columns.Similarity(setMember(&l.pair, m))
	return append(columns.AppendPercent(dst, alike, whole, 2), "%\n"...)
}
