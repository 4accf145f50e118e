package pipeline

import (
	"cmp"
	"slices"

	"seqjoin/join/internal/measure"
)

// Under a directed measure one sequence may lie in another at several places and
// on both strands, and each is a candidate of its own. A probe's similar ones are
// held back until it is done, so that only the best of each pair goes on.

// A placing is one place at which a row lies in a probe.
type placing struct {
	probe, row uint32
	score      measure.Score
}

func (v *visit) addPlacing(probe, row uint32, score *measure.Score) error {
	const leastTidy = 1 << 12
	if len(v.placings) > 0 && v.placings[0].probe != probe {
		if err := v.settlePlacings(); err != nil {
			return err
		}
	}
	v.placings = append(v.placings, placing{probe, row, *score})
	if len(v.placings) > max(v.tidyAt, leastTidy) {
		v.keepBestPlacings()
		v.tidyAt = 2 * len(v.placings)
	}
	return nil
}

func (v *visit) keepBestPlacings() {
	slices.SortFunc(v.placings, func(a, b placing) int { return cmp.Compare(a.row, b.row) })
	best := v.placings[:0]
	for _, p := range v.placings {
		if last := len(best) - 1; last < 0 || best[last].row != p.row {
			best = append(best, p)
		} else if p.score.Before(&best[last].score) {
			best[last] = p
		}
	}
	v.placings = best
}

// settlePlacings passes on the pairs of the probe that is done.
func (v *visit) settlePlacings() error {
	v.keepBestPlacings()
	for i := range v.placings {
		p := &v.placings[i]
		// Of a pair that is met both ways round, the later record is taken to lie in the earlier.
		outer, inner := v.portion.Sequences[p.probe].Record, v.block.sequences[p.row].Record
		if p.score.Mutual && (inner < outer || inner == outer && v.block.class.pairing == mirrored) {
			continue
		}
		if err := v.addPair(p.probe, p.row, &p.score); err != nil {
			return err
		}
	}
	v.placings = v.placings[:0]
	return nil
}
