package measure

import (
	"slices"
	"strconv"

	"seqjoin/editdist"
	"seqjoin/internal/columns"
	"seqjoin/join/internal/waterman"
)

// Columns implements Reported.
func (l *Local) Columns() columns.Set { return localColumns{l} }

type localColumns struct{ *Local }

func (localColumns) PairNames() []string {
	return []string{"score", "identity", "len_a", "len_b", "bits", "start_a", "end_a", "start_b", "end_b"}
}

func (localColumns) NewPairWriter() columns.Writer {
	return columns.WriterFunc(func(dst []byte, p *columns.Pair) []byte {
		dst = appendBits(columns.AppendFields(appendLocalScore(dst, p), p.A.Length, p.B.Length), p)
		return columns.AppendFields(dst, p.Local.StartA, p.Local.EndA, p.Local.StartB, p.Local.EndB)
	})
}

func (localColumns) MemberNames() []string { return []string{"score", "identity"} }

func (localColumns) NewMemberWriter() columns.Writer { return columns.WriterFunc(appendLocalScore) }

func appendLocalScore(dst []byte, p *columns.Pair) []byte {
	return columns.AppendShare(append(columns.AppendFields(dst, p.Local.Score), '\t'), p.Local.Identical, p.Local.Columns)
}

func appendBits(dst []byte, p *columns.Pair) []byte {
	tenths := int(10*p.Local.Bits + 0.5)
	return append(columns.AppendFields(dst, tenths/10), '.', byte('0'+tenths%10))
}

func (localColumns) Similarity(p *columns.Pair) (part, whole int) {
	return p.Local.Identical, p.Local.Columns
}

func (localColumns) Plot(bool) columns.Plot {
	return columns.Plot{Title: "Identities", Axis: "identical letters over the alignment's columns", Shares: true, Value: func(p *columns.Pair) int {
		return p.Local.Identical * columns.ShareSteps / max(p.Local.Columns, 1)
	}}
}

func (c localColumns) NewAligner() columns.Aligner {
	kernel, _ := editdist.SelectKernel(string(c.kernel)) // the job has refused a wrong one before any row is written
	return &localAligner{Local: c.Local, aligner: waterman.NewAligner(kernel)}
}

type localAligner struct {
	*Local
	aligner *waterman.Aligner
	ops     []editdist.Op
}

func (al *localAligner) Align(p *columns.Pair) columns.Alignment {
	a := al.aligner.Align(p.A.Letters, p.B.Letters)
	query, target, done := p.A.Letters[a.StartA:a.EndA], p.B.Letters[a.StartB:a.EndB], 0
	al.ops = al.ops[:0]
	for _, gap := range slices.Backward(a.Gaps) {
		paired := a.Columns - gap.Before - gap.Letters - done
		al.addPaired(query[:paired], target)
		query, target, done = query[paired:], target[paired:], done+paired+gap.Letters
		if gap.InB {
			al.ops, query = append(al.ops, editdist.Op{Kind: 'I', Len: gap.Letters}), query[gap.Letters:]
		} else {
			al.ops, target = append(al.ops, editdist.Op{Kind: 'D', Len: gap.Letters}), target[gap.Letters:]
		}
	}
	al.addPaired(query, target)
	return columns.Alignment{Query: columns.Span{Start: a.StartA, End: a.EndA}, Target: columns.Span{Start: a.StartB, End: a.EndB}, Ops: al.ops}
}

func (al *localAligner) addPaired(query, target []byte) {
	for i, letter := range query {
		kind := byte('X')
		if letter == target[i] {
			kind = '='
		}
		if len(al.ops) == 0 || al.ops[len(al.ops)-1].Kind != kind {
			al.ops = append(al.ops, editdist.Op{Kind: kind})
		}
		al.ops[len(al.ops)-1].Len++
	}
}

// AppendSignificance writes an e-value that is too small for other programs to read as 0.0, as BLAST does.
func (al *localAligner) AppendSignificance(dst []byte, p *columns.Pair) []byte {
	const leastEValue = 1e-300
	if e := al.eValue(p.Local.Score, min(p.A.Length, p.B.Length)); e >= leastEValue {
		dst = strconv.AppendFloat(append(dst, '\t'), e, 'e', 2, 64)
	} else {
		dst = append(dst, "\t0.0"...)
	}
	return appendBits(dst, p)
}
