package plan

import (
	"context"
	"maps"
	"math"
	"slices"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

// A sample is a problem of its own: some sequences of a larger one, drawn at
// random. Which ones depends on the seed and the letters alone, and a larger
// sample holds every smaller one.
//
// In place of its record, a sequence of a sample has a number that is the same in
// all samples. That is even for the indexed side, and odd for another.
type sample struct {
	*Planner
	shares [2]float64 // of the sequences on each side
	views  []*store.View
}

// shareFor returns the part of all pairs that lie among so many sequences of each side.
func (p *Planner) shareFor(sequences float64) float64 {
	return min(sequences/float64(p.Indexed.Len()), 1) * min(sequences/float64(p.Probes.Len()), 1)
}

// draw returns a sample that holds this share of the pairs. A sequence is drawn
// as many times more readily as it has copies, up to the most. The caller must close it.
func (p *Planner) draw(ctx context.Context, pipe *pipeline.Pipeline, share float64, mostCopies uint32) (*sample, error) {
	// Equal numbers from both sides give the most pairs for the fewest sequences.
	indexed := min(max(math.Sqrt(share*float64(p.Probes.Len())/float64(p.Indexed.Len())), share), 1)
	s := &sample{shares: [2]float64{indexed, share / indexed}}
	sides := []store.Range{p.Indexed, p.Probes}
	for side, r := range sides[:2-oneIf(p.Self)] {
		view, err := pipe.Store.Relist(ctx, r, func(c *store.Portion) error {
			kept := c.Sequences[:0]
			for i, seq := range c.Sequences {
				seq.Record = uint32(2*(c.Start+i) + side)
				if p.lot(uint64(seq.Record)) < s.shares[side]*float64(min(seq.Copies, mostCopies)) {
					kept = append(kept, seq)
				}
			}
			c.Sequences = kept
			return nil
		})
		if err != nil {
			s.close()
			return nil, err
		}
		s.views = append(s.views, view)
	}
	problem := p.Problem
	problem.Indexed, problem.Probes = s.views[0].All(), s.views[len(s.views)-1].All()
	s.Planner = NewPlanner(p.Measure, problem)
	return s, nil
}

// lot returns a number's own random number from 0 to 1.
func (p *Planner) lot(number uint64) float64 {
	return float64(minhash.Mix(minhash.Mix(^p.Settings.Seed)+number)>>11) / (1 << 53)
}

func (s *sample) empty() bool { return s.Indexed.Len() == 0 || s.Probes.Len() == 0 }

func (s *sample) sequences() int { return s.Indexed.Len() + s.Probes.Len()*oneIf(!s.Self) }

func (s *sample) close() {
	for _, view := range s.views {
		view.Close()
	}
}

// representatives returns about how many a clustering of so many sequences has,
// given this share of the partners of each that has any. In a random order, a
// sequence comes before its n partners once in n + 1 times.
func representatives(sequences float64, partners map[uint32]int, share float64) float64 {
	for _, n := range slices.Sorted(maps.Values(partners)) { // a sum must not depend on a map's order
		sequences -= float64(n) / (float64(n) + share)
	}
	return sequences
}
