package measure

import (
	"errors"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// Hamming counts substitutions, between sequences of equal length.
type Hamming struct{ plainEdits }

func init() {
	register(Kind{
		Flag: "hamming", asked: func(s *job.Settings) bool { return s.Hamming }, KeepGaps: true,
		build: func(s *job.Settings, _ Options) Reported { return &Hamming{plainEdits{newEdits(s)}} },
	})
}

// Partners implements Measure.
func (*Hamming) Partners(length int) (shortest, longest int) { return length, length }

// Reach implements Measure: no letter moves.
func (*Hamming) Reach(int) int { return 0 }

// NewVerifier implements Measure.
func (h *Hamming) NewVerifier() Verifier {
	return &wholeVerifier{edits: &h.edits, distances: h.newKernel().Mismatches}
}

// NewComparer implements Reported.
func (h *Hamming) NewComparer() Comparer {
	return &hammingComparer{editComparer{edits: h.edits, newVerifier: func(e edits) Verifier { return (&Hamming{plainEdits{e}}).NewVerifier() }}}
}

type hammingComparer struct{ editComparer }

func (c *hammingComparer) Compare(a, b []byte) (Score, error) {
	if len(a) != len(b) {
		return Score{}, errors.New("whose length differs: -hamming has no distance for them, so drop it")
	}
	return c.editComparer.Compare(a, b)
}

// Columns implements Reported.
func (h *Hamming) Columns() columns.Set {
	return &editColumns{edits: &h.edits, newTracer: h.newGaplessTracer}
}

func (h *Hamming) newGaplessTracer() tracer {
	var ops []editdist.Op
	return func(query, target []byte, _ int) []editdist.Op {
		ops = ops[:0]
		for i := range query {
			kind := byte('X')
			if h.codes.Equality.Equal(query[i], target[i]) {
				kind = '='
			}
			if len(ops) == 0 || ops[len(ops)-1].Kind != kind {
				ops = append(ops, editdist.Op{Kind: kind})
			}
			ops[len(ops)-1].Len++
		}
		return ops
	}
}

// RowsNeedLetters implements Reported: only they show that edits are all substitutions.
func (*Hamming) RowsNeedLetters(wanted Wanted) bool { return wanted.Threshold }

// NewRowReader implements Reported.
func (h *Hamming) NewRowReader(table Table, wanted Wanted) (RowReader, error) {
	r, err := h.newWholeReader(table, wanted)
	if err != nil {
		return nil, err
	}
	kernel := h.newKernel()
	differIn := func(a, b []byte, edits int) bool {
		var found [1]int
		kernel.Mismatches([]editdist.Pair{{A: a, B: b, Limit: edits}}, found[:])
		return found[0] == edits
	}
	var reversed []byte
	r.check = func(_ *fasta.Row, edits int, a, b *job.Record) error {
		if a.Length == b.Length && differIn(a.Letters, b.Letters, edits) {
			return nil
		}
		reversed = fasta.ReverseComplement(reversed[:0], a.Letters)
		if a.Length == b.Length && h.alphabet == fasta.Nucleotide && differIn(reversed, b.Letters, edits) {
			return nil
		}
		return r.otherMeasure("these edits are not the substitutions between two sequences of one length: the table was made under another measure", "drop -hamming")
	}
	return r, nil
}
