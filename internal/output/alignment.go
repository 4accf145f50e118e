package output

import (
	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join"
)

// An aligner writes the formats that need a traceback. They all follow PAF, SAM
// and VSEARCH: on the minus strand it is the query that is turned, so that the
// alignment runs along the target as it was read.
type aligner struct {
	Comparison
	traceback  editdist.Aligner
	complement []byte
	ungapped   []editdist.Op
}

func newAligner(c Comparison) *aligner {
	return &aligner{Comparison: c, traceback: editdist.Aligner{Equality: c.Equality}}
}

// A span is a part of a sequence as it was read: from 0, and without its end.
type span struct{ start, end int }

// An alignment is a traceback and its counts.
type alignment struct {
	query, target                      span // all of each, but for the longer under Contain
	ops                                []editdist.Op
	columns, matches, mismatches, gaps int // gaps are counted by their openings
}

// align takes p.A as the query. The result is valid until the next call.
func (al *aligner) align(p *join.Pair) alignment {
	a := alignment{query: span{0, p.A.Length}, target: span{0, p.B.Length}}
	switch place := (span{p.Start - 1, p.End}); {
	case al.Contain && p.AInB:
		a.target = place
	case al.Contain:
		a.query = place
	}
	query, target := p.A.Letters[a.query.start:a.query.end], p.B.Letters[a.target.start:a.target.end]
	if p.Reverse {
		al.complement = fasta.ReverseComplement(al.complement[:0], query)
		query = al.complement
	}
	if al.Hamming {
		a.ops = al.alignWithoutGaps(query, target)
	} else {
		a.ops = al.traceback.Align(query, target, p.Edits)
	}
	for _, op := range a.ops {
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

func (al *aligner) alignWithoutGaps(query, target []byte) []editdist.Op {
	ops := al.ungapped[:0]
	for i := range query {
		kind := byte('X')
		if al.Equality.Equal(query[i], target[i]) {
			kind = '='
		}
		if len(ops) == 0 || ops[len(ops)-1].Kind != kind {
			ops = append(ops, editdist.Op{Kind: kind})
		}
		ops[len(ops)-1].Len++
	}
	al.ungapped = ops
	return ops
}

func (al *aligner) appendPAF(dst []byte, p *join.Pair) []byte {
	const noMappingQuality = 255
	a := al.align(p)
	dst = appendFields(append(dst, p.A.ID...), p.A.Length, a.query.start, a.query.end)
	dst = append(dst, '\t', strandSign(p.Reverse), '\t')
	dst = appendFields(append(dst, p.B.ID...), p.B.Length, a.target.start, a.target.end, a.matches, a.columns, noMappingQuality)
	dst = append(appendInt(append(dst, "\tNM:i:"...), p.Edits), "\tcg:Z:"...)
	for _, op := range a.ops {
		dst = append(appendInt(dst, op.Len), op.Kind)
	}
	return append(dst, '\n')
}

// appendBLAST6 marks the minus strand as BLAST does, by a subject that ends
// before it starts. Edits have no e-value or score: the two written are VSEARCH's.
func (al *aligner) appendBLAST6(dst []byte, p *join.Pair) []byte {
	a := al.align(p)
	start, end := a.target.start+1, a.target.end
	if p.Reverse {
		start, end = end, start
	}
	dst = appendPercent(append(appendIDs(dst, p.A.ID, p.B.ID), '\t'), a.matches, a.columns, 3)
	dst = appendFields(dst, a.columns, a.mismatches, a.gaps, a.query.start+1, a.query.end, start, end)
	return append(dst, "\t-1\t0\n"...)
}
