package output

import (
	"seqjoin/internal/columns"
	"seqjoin/join"
)

// An aligner writes the formats that need a traceback.
type aligner struct {
	columns.Aligner
	member columns.Pair
}

// An alignment is a traceback and its counts.
type alignment struct {
	columns.Alignment
	columns, matches, mismatches, gaps int // gaps are counted by their openings
}

// align takes p.A as the query. The result is valid until the next call.
func (al *aligner) align(p *columns.Pair) alignment {
	a := alignment{Alignment: al.Align(p)}
	for _, op := range a.Ops {
		a.columns += op.Len
		switch op.Kind {
		case '=':
			a.matches += op.Len
		case 'X':
			a.mismatches += op.Len
		default:
			a.gaps++
		}
	}
	return a
}

func (al *aligner) appendPAF(dst []byte, p *join.Pair) []byte {
	const noMappingQuality = 255
	a := al.align((*columns.Pair)(p))
	dst = columns.AppendFields(append(dst, p.A.ID...), p.A.Length, a.Query.Start, a.Query.End)
	dst = append(dst, '\t', columns.StrandSign(p.Reverse), '\t')
	dst = columns.AppendFields(append(dst, p.B.ID...), p.B.Length, a.Target.Start, a.Target.End, a.matches, a.columns, noMappingQuality)
	dst = append(columns.AppendInt(append(dst, "\tNM:i:"...), a.columns-a.matches), "\tcg:Z:"...)
	for _, op := range a.Ops {
		dst = append(columns.AppendInt(dst, op.Len), op.Kind)
	}
	return append(dst, '\n')
}

// appendBLAST6 marks the minus strand as BLAST does, by a subject that ends
// before it starts.
func (al *aligner) appendBLAST6(dst []byte, p *join.Pair) []byte {
	a := al.align((*columns.Pair)(p))
	start, end := a.Target.Start+1, a.Target.End
	if p.Reverse {
		start, end = end, start
	}
	dst = columns.AppendPercent(append(appendIDs(dst, p.A.ID, p.B.ID), '\t'), a.matches, a.columns, 3)
	dst = columns.AppendFields(dst, a.columns, a.mismatches, a.gaps, a.Query.Start+1, a.Query.End, start, end)
	return append(al.AppendSignificance(dst, (*columns.Pair)(p)), '\n')
}
