package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
)

// A calibration needs similar pairs that were found without the filter in
// question. They are sought among a sample of the sequences, which grows until it
// shows enough. A small sample is searched losslessly. For a large one that would
// cost more than the whole job, so it is searched by k-mers that are far more
// thorough than any which the calibration can choose.

const (
	firstSequences = 256
	mostShare      = 1.0 / 16 // of all pairs
	// Growth in pairs from one sample to the next: less would search the same ones
	// again for little, and more would trust too few.
	leastGrowth, mostGrowth = 3, 64
	leastCut                = 0.7 // of a sample that would cost too much, whose cost falls more slowly than its pairs
	// Where each sequence has more pairs than this, a sample of more sequences with
	// only some of their pairs tells more.
	pairsPerSequence = 8
	// Recall counts pairs of records. Following the copies further would leave few different families.
	countedCopies = 4
	skipCost      = 8.0 // pass over a pair that is not in the sample
)

// A witness is a similar pair.
type witness struct {
	indexed, probe       member
	basis                uint32
	reverse, probeInside bool
}

// A member is a sequence of a sample.
type member struct {
	offset         int64
	length, number uint32
}

func memberOf(seq *store.Sequence) member { return member{seq.Offset, seq.Length, seq.Record} }

// A testimony is the witnesses of one sample, in order of their basis.
type testimony struct {
	witnesses []witness
	shares    [2]float64
	pairs     float64               // that they stand for in the whole problem
	matches   map[countedBy][]uint8 // of the witnesses of one tier
}

// partners returns how many witnesses each sequence is in, if any.
func (t *testimony) partners() map[uint32]int {
	partners := map[uint32]int{}
	for _, w := range t.witnesses {
		partners[w.indexed.number]++
		partners[w.probe.number]++
	}
	return partners
}

// A hunt is the search for witnesses.
type hunt struct {
	*Planner
	pipe    *pipeline.Pipeline
	purpose Purpose
	wanted  float64
	miss    float64 // the most that the thorough search may
	// The most that one sample may cost, and up to which it is searched losslessly anyway.
	budget, losslessBudget float64
}

// run returns the testimony of the largest sample, and that of the largest which was searched losslessly.
func (h *hunt) run(ctx context.Context) (largest, sure *testimony, err error) {
	largest, sure = &testimony{}, &testimony{}
	searched, most, budget := 0.0, mostShare, h.budget
	for share, kept := min(h.shareFor(firstSequences), most), 1.0; share > leastGrowth*searched; {
		s, err := h.draw(ctx, h.pipe, share, countedCopies)
		if err != nil {
			return nil, nil, err
		}
		plan, sequences := h.planFor(s, kept), float64(s.sequences())
		if plan.Cost > budget {
			s.close()
			most = share * min(budget/plan.Cost, leastCut)
			share, kept = most, min(kept*share/most, 1)
			continue
		}
		largest, err = h.search(ctx, s, plan, kept)
		if s.close(); err != nil {
			return nil, nil, err
		}
		if plan.Complete {
			sure = largest
		}
		if h.purpose == Clustering { // which is the quicker the fewer representatives there are
			budget = h.budget * representatives(sequences, largest.partners(), kept) / max(sequences, 1)
		}
		pairs := float64(len(largest.witnesses)) / kept
		growth := max(h.wanted/(pairs+1), squared(h.wanted/pairsPerSequence/max(sequences, 1)))
		searched, share = share, min(share*min(growth, mostGrowth), most)
		kept = min(h.wanted/(pairs*share/searched), 1)
	}
	return largest, sure, nil
}

// planFor returns the plan for a sample, of whose pairs this share is kept.
func (h *hunt) planFor(s *sample, kept float64) *Plan {
	if s.empty() {
		return s.newPlan("exact")
	}
	best := s.Exact()
	if !s.Measure.Directed() {
		everyPair := s.plan("exact", exactClassRatio, func(class shape) []choice {
			return []choice{s.exhaustive(class.partners * (skipCost + kept*class.verifyCost()))}
		})
		if everyPair.Cost < best.Cost {
			best = everyPair
		}
	}
	if best.Cost > h.losslessBudget {
		thorough := s.recipeFor(s.losslessTiers(), aim{shape: kmers.Solid, edits: 1, miss: h.miss, thorough: true})
		if thorough.cost < best.Cost/2 {
			return thorough.Plan(s.Problem)
		}
	}
	return best
}

func (h *hunt) search(ctx context.Context, s *sample, plan *Plan, kept float64) (*testimony, error) {
	found, task := make([][]witness, h.pipe.Workers()), s.Task(plan)
	if kept < 1 {
		task.Skip = func(probe, indexed *store.Sequence) bool {
			return h.lot(^(uint64(min(probe.Record, indexed.Record))<<32 | uint64(max(probe.Record, indexed.Record)))) >= kept
		}
	}
	task.Emit = func(worker int, probe, indexed *store.Sequence, score measure.Score) error {
		basis := uint32(h.Measure.Basis(int(indexed.Length), int(probe.Length)))
		found[worker] = append(found[worker], witness{memberOf(indexed), memberOf(probe), basis, score.Reverse, score.Swapped})
		return nil
	}
	if err := h.pipe.Join(ctx, task); err != nil {
		return nil, err
	}
	t := &testimony{witnesses: slices.Concat(found...), shares: s.shares, matches: map[countedBy][]uint8{}}
	t.pairs = float64(len(t.witnesses)) / (kept * s.shares[0] * s.shares[1])
	slices.SortFunc(t.witnesses, func(a, b witness) int {
		return cmp.Or(cmp.Compare(a.basis, b.basis), cmp.Compare(a.indexed.number, b.indexed.number), cmp.Compare(a.probe.number, b.probe.number))
	})
	return t, nil
}

// A verdict is how many witnesses a recipe misses.
type verdict struct {
	pairs, missed float64
	// clump is how many of them stand or fall together: as many times fewer
	// independent pairs would be just as sure a guide.
	clump float64
}

// judge weighs the witnesses that were missed. Pairs come in families, and an odd
// sequence loses all of its own at once. But sequences were drawn independently,
// so the variance is taken between those.
func (t *testimony) judge(missed []bool) verdict {
	// Odd sequences that the sample does not show are taken to lose this part of their pairs.
	const unseenLoss = 1.0 / 16
	type count struct{ pairs, missed float64 }
	v, bySequence := verdict{pairs: float64(len(missed)), clump: 1}, map[uint32]count{}
	for i, w := range t.witnesses {
		v.missed += float64(oneIf(missed[i]))
		for _, number := range [...]uint32{w.indexed.number, w.probe.number} {
			c := bySequence[number]
			bySequence[number] = count{c.pairs + 1, c.missed + float64(oneIf(missed[i]))}
		}
	}
	var together [2]count // ordered pairs of witnesses with a sequence in common: whole numbers, whose sum has no order
	for number, c := range bySequence {
		side := &together[number%2]
		side.pairs, side.missed = side.pairs+c.pairs*(c.pairs-1), side.missed+c.missed*(c.missed-1)
	}
	var seen, unseen float64
	for side, c := range together {
		unsampled := 1 - t.shares[side]
		seen, unseen = seen+unsampled*c.missed/max(v.missed, 1), unseen+unsampled*c.pairs/max(v.pairs, 1)*unseenLoss/2
	}
	v.clump += max(seen, unseen)
	return v
}

// bounds returns the least and the most misses that the whole input may have for
// so many pairs: Wilson's interval, for a count that comes in clumps.
func (v verdict) bounds() (least, most float64) {
	const deviations = 2.33 // each bound fails once in a hundred times
	centre := v.missed + squared(deviations)*v.clump/2
	radius := math.Sqrt(squared(centre) - squared(v.missed))
	return centre - radius, centre + radius
}
