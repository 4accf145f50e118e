package output

import "seqjoin/join/cluster"

// A ClusterFormat is a way to write a clustering's rows.
type ClusterFormat string

// The formats of clusters.
const (
	ClusterTSV ClusterFormat = "tsv"    // MMseqs2's
	Clstr      ClusterFormat = "clstr"  // CD-HIT's
	UC         ClusterFormat = "uc"     // VSEARCH's
	OTUTab     ClusterFormat = "otutab" // VSEARCH's, with a row a cluster; see OTUTable
)

// ClusterFormats lists the formats of clusters.
func ClusterFormats() []ClusterFormat { return []ClusterFormat{ClusterTSV, Clstr, UC, OTUTab} }

// A MemberEncoder appends a member's rows, if it has any, to dst.
type MemberEncoder = func(dst []byte, m *cluster.Member) []byte

// A ClusterLayout is a format and the facts of the run that shape its columns.
type ClusterLayout struct {
	Format ClusterFormat
	Comparison
	Distances   bool // TSV has the columns edits and distance, and with Contain start and end
	Nucleotides bool
}

// NeedsDistances reports whether rows tell how far a member is from its representative.
func (l *ClusterLayout) NeedsDistances() bool {
	return l.Distances || l.Format == Clstr || l.Format == UC
}

// Header returns the row of column names, or "" if the format's readers take none.
func (l *ClusterLayout) Header() string {
	switch {
	case l.Format != ClusterTSV:
		return ""
	case l.Distances && l.Contain:
		return "representative\tmember\tedits\tdistance\tstart\tend\n"
	case l.Distances:
		return "representative\tmember\tedits\tdistance\n"
	}
	return "representative\tmember\n"
}

// NewEncoder returns an encoder for the formats with a row a member.
func (l *ClusterLayout) NewEncoder() MemberEncoder {
	switch l.Format {
	case Clstr:
		return l.appendClstr
	case UC:
		return newAligner(l.Comparison).appendUCMember
	}
	return l.appendTSV
}

func (l *ClusterLayout) appendTSV(dst []byte, m *cluster.Member) []byte {
	dst = appendIDs(dst, m.Representative.ID, m.Record.ID)
	if !l.Distances {
		return append(dst, '\n')
	}
	dst = l.appendDistance(dst, m.Edits, m.Representative.Length, m.Record.Length)
	if l.Contain {
		dst = appendFields(dst, m.Start, m.End)
	}
	return append(dst, '\n')
}

func (l *ClusterLayout) appendClstr(dst []byte, m *cluster.Member) []byte {
	if m.Index == 0 {
		dst = append(appendInt(append(dst, ">Cluster "...), m.Cluster), '\n')
	}
	unit := "aa, >"
	if l.Nucleotides {
		unit = "nt, >"
	}
	dst = appendFields(appendInt(dst, m.Index), m.Record.Length)
	dst = append(append(dst, unit...), m.Record.ID...)
	if m.Index == 0 {
		return append(dst, "... *\n"...)
	}
	dst = append(dst, "... at "...)
	if l.Nucleotides {
		dst = append(dst, strandSign(m.Reverse), '/')
	}
	length := l.baseLength(m.Record.Length, m.Representative.Length)
	return append(appendPercent(dst, length-m.Edits, length, 2), "%\n"...)
}
