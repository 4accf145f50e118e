package measure

import (
	"slices"

	"seqjoin/editdist"
	"seqjoin/join/job"
)

// edits is what the measures that count edits have in common.
type edits struct {
	threshold   job.Threshold
	bothStrands bool
	kernel      editdist.Kernel
	codes       *Codes
}

// Threshold implements ByEdits.
func (e *edits) Threshold() job.Threshold { return e.threshold }

// Codes implements ByEdits.
func (e *edits) Codes() *Codes { return e.codes }

// Reverses implements Measure.
func (e *edits) Reverses() bool { return e.bothStrands }

func (e *edits) newKernel() *editdist.Verifier {
	v := editdist.NewVerifier(e.kernel)
	v.Equality = e.codes.Equality
	return v
}

// A wholeVerifier compares all of one sequence with all of the other.
type wholeVerifier struct {
	*edits
	distances func(pairs []editdist.Pair, edits []int)
	pairs     []editdist.Pair
	found     []int
}

func (v *wholeVerifier) Verify(batch *Batch, scores []Score) {
	n := len(batch.Candidates)
	v.pairs, v.found = slices.Grow(v.pairs[:0], n)[:n], slices.Grow(v.found[:0], n)[:n]
	longer, limit := 0, 0
	for i := range batch.Candidates {
		c := &batch.Candidates[i]
		a, b := batch.Probes[c.Probe], batch.Indexed.At(int(c.Indexed))
		if length := max(len(a), len(b)); length != longer {
			longer, limit = length, v.threshold.Edits(length)
		}
		pair := &v.pairs[i] // field by field, since copying a struct just built stalls
		pair.A, pair.B, pair.Limit = a, b, limit
	}
	v.distances(v.pairs, v.found)
	clear(scores)
	for i, edits := range v.found {
		scores[i].Similar, scores[i].Edits = edits >= 0, int32(edits)
	}
	if !v.bothStrands {
		return
	}
	// Whichever strand's keys met, the nearer strand is the answer.
	for i, c := range batch.Candidates {
		v.pairs[i].A = batch.Reversed[c.Probe]
		if scores[i].Similar {
			v.pairs[i].Limit = v.found[i]
		}
	}
	v.distances(v.pairs, v.found)
	for i, edits := range v.found {
		if edits >= 0 && (!scores[i].Similar || int32(edits) < scores[i].Edits) {
			scores[i] = Score{Similar: true, Edits: int32(edits), Reverse: true}
		}
	}
}
