package output

import (
	"seqjoin/editdist"
	"seqjoin/internal/columns"
	"seqjoin/join/cluster"
)

// appendUCMember appends an S row for a representative and an H row for any other member.
func (al *aligner) appendUCMember(dst []byte, m *cluster.Member) []byte {
	if m.Index == 0 {
		return appendUCSummary(dst, 'S', m, int64(m.Record.Length))
	}
	p := setMember(&al.member, m)
	a := al.align(p)
	dst = columns.AppendFields(columns.AppendInt(append(dst, "H\t"...), m.Cluster), m.Record.Length)
	dst = columns.AppendPercent(append(dst, '\t'), a.matches, a.columns, 1)
	dst = append(append(dst, '\t', columns.StrandSign(m.Reverse)), "\t0\t0\t"...)
	if a.matches == max(a.columns, m.Record.Length, m.Representative.Length) {
		dst = append(dst, '=')
	} else {
		dst = appendUCCigar(dst, p, &a)
	}
	return append(appendIDs(append(dst, '\t'), m.Record.ID, m.Representative.ID), '\n')
}

// NewUCClusterEncoder returns an encoder of representatives as the C rows, which follow all others.
func NewUCClusterEncoder() MemberEncoder {
	return func(dst []byte, m *cluster.Member) []byte { return appendUCSummary(dst, 'C', m, m.Total) }
}

func appendUCSummary(dst []byte, kind byte, m *cluster.Member, size int64) []byte {
	dst = columns.AppendInt(append(dst, kind, '\t'), m.Cluster)
	dst = append(columns.AppendInt(append(dst, '\t'), size), "\t*\t*\t*\t*\t*\t"...)
	return append(append(dst, m.Record.ID...), "\t*\n"...)
}

// appendUCCigar follows the VSEARCH program, not its manual: I is a letter only
// in the representative, M covers substitutions too, and a count of 1 is left out.
// It always spans both sequences, so the gaps at its ends say where a fragment lies.
func appendUCCigar(dst []byte, p *columns.Pair, a *alignment) []byte {
	before, after := a.Query.Start, p.A.Length-a.Query.End
	if p.Reverse {
		before, after = after, before
	}
	c := ucCigar{text: dst}
	c.add('D', before)
	c.add('I', a.Target.Start)
	for _, op := range a.Ops {
		c.add(ucKind(op), op.Len)
	}
	c.add('I', p.B.Length-a.Target.End)
	c.add('D', after)
	c.endRun()
	return c.text
}

// A ucCigar joins neighbouring runs of one kind.
type ucCigar struct {
	text []byte
	kind byte // of the run that is not in text yet
	run  int
}

func (c *ucCigar) add(kind byte, n int) {
	if n > 0 && kind != c.kind {
		c.endRun()
		c.kind = kind
	}
	c.run += n
}

func (c *ucCigar) endRun() {
	if c.run > 1 {
		c.text = columns.AppendInt(c.text, c.run)
	}
	if c.run > 0 {
		c.text = append(c.text, c.kind)
	}
	c.run = 0
}

func ucKind(op editdist.Op) byte {
	switch op.Kind {
	case 'I':
		return 'D'
	case 'D':
		return 'I'
	}
	return 'M'
}
