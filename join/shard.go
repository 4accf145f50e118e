package join

import (
	"math/bits"
	"sort"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
)

// A share is one shard's part of a join.
type share struct {
	tasks []*pipeline.Task
	// own are the sequences to which its pairs belong. With Options.Best they are of
	// the first collection. Otherwise they are the longer of each pair in a self join,
	// and of the probes in any other.
	own store.Range
}

// share narrows a task to this shard's pairs.
func (s *search) share(task *pipeline.Task) share {
	best, directed := s.options.Best > 0, task.Measure.Directed()
	side, cost := &task.Probes, store.Range.Letters
	switch {
	case best && task.Self:
		return s.nearestShare(task)
	case best && s.indexesFirst():
		side = &task.Indexed
	case task.Self && directed:
		own := s.cut(s.in, func(r store.Range) int64 {
			const indexingPart = 8 // of probing with as many letters, on Swiss-Prot
			return weight(r) + weight(s.mayLieIn(r))/indexingPart
		})
		task.Indexed, task.Probes = s.mayLieIn(own), own
		return share{[]*pipeline.Task{task}, own}
	case task.Self:
		side, cost = &task.Indexed, selfJoinCost(task.Indexed, task.Measure)
	}
	*side = s.cut(*side, cost)
	return share{[]*pipeline.Task{task}, *side}
}

// nearestShare finds all partners of the shard's own sequences, so a pair that
// two shards need is found by both. Each of its two sequences has the part that
// it would have in a single run, so that a sampled method too finds the same pairs.
func (s *search) nearestShare(whole *pipeline.Task) share {
	own := s.cut(s.in, weight)
	before, after := s.in.Slice(s.in.Start, own.Start), s.in.Slice(own.End, s.in.End)
	part := func(indexed, probes store.Range, self bool) *pipeline.Task {
		task := *whole
		task.Indexed, task.Probes, task.Self = indexed, probes, self
		return &task
	}
	if own.Len() == 0 || own == s.in {
		return share{[]*pipeline.Task{part(own, own, true)}, own}
	}
	if whole.Measure.Directed() {
		return share{[]*pipeline.Task{part(s.mayLieIn(own), own, true), part(own, before, false), part(own, after, false)}, own}
	}
	_, longest := whole.Measure.Partners(own.Longest())
	return share{[]*pipeline.Task{part(own, s.in, true), part(after.Lengths(0, longest), own, false)}, own}
}

// weight is about the work that sequences cause, whoever their partners are.
func weight(r store.Range) int64 {
	const rowWeight = 256 // for a sequence's keys, candidates and rows of output
	return r.Letters() + rowWeight*int64(r.Len())
}

// mayLieIn returns the sequences that can lie in one of these, in a directed self join.
func (s *search) mayLieIn(outer store.Range) store.Range {
	if outer.Len() == 0 {
		return outer
	}
	shortest, _ := s.measure.Partners(outer.Shortest())
	return s.in.Lengths(shortest, outer.Longest())
}

// selfJoinCost returns an estimate of the work for a range of longer sequences:
// indexing them, probing with their possible partners, and comparing the pairs.
// Where all lengths are equal, a late range has many more partners and pairs than
// an early one. It counts in whole numbers, so that every machine cuts alike.
func selfJoinCost(all store.Range, m measure.Measure) func(store.Range) int64 {
	const steps = 1024
	partnersBefore := func(position int) store.Range {
		return all.Lengths(m.Partners(all.LengthAt(position))).Slice(0, position)
	}
	var pairs [steps + 2]int64 // a running sum, in no particular unit
	for i := 0; i < steps && all.Len() > 0; i++ {
		pairs[i+1] = pairs[i] + weight(partnersBefore((2*i+1)*all.Len()/(2*steps)))
	}
	// All pairs together count one and a half times as much as all sequences.
	pairsBefore := func(position int) int64 {
		step, rest := position*steps/all.Len(), position*steps%all.Len()
		sum := pairs[step] + scale(max(pairs[step+1]-pairs[step], 0), int64(rest), int64(all.Len()))
		return scale(3*weight(all)/2, sum, max(pairs[steps], 1))
	}
	return func(r store.Range) int64 {
		if r.Len() == 0 {
			return 0
		}
		return weight(r) + weight(partnersBefore(r.Start))/4 + pairsBefore(r.End) - pairsBefore(r.Start)
	}
}

// scale returns x × part / whole without overflow, for a part of at most the whole.
func scale(x, part, whole int64) int64 {
	hi, lo := bits.Mul64(uint64(x), uint64(part))
	quotient, _ := bits.Div64(hi, lo, uint64(whole))
	return int64(quotient)
}

// cut returns this shard's one of the consecutive ranges whose greatest cost is least.
func (s *search) cut(all store.Range, cost func(store.Range) int64) store.Range {
	shard, shards := s.options.Shard, s.options.Shards
	if shards <= 1 {
		return all
	}
	// fill gives each of the first n shards as much as the limit allows, and returns the last one's.
	fill := func(n int, limit int64) store.Range {
		r := all.Slice(all.Start, all.Start)
		for ; n > 0 && r.End < all.End; n-- {
			start := r.End
			size := sort.Search(all.End-start, func(i int) bool { return cost(all.Slice(start, start+i+1)) > limit })
			r = all.Slice(start, start+size)
			if size == 0 {
				return r
			}
		}
		if n > 0 {
			r.Start = r.End
		}
		return r
	}
	limit := sort.Search(int(2*cost(all)), func(limit int) bool { return fill(shards, int64(limit)).End == all.End })
	return fill(shard, int64(limit))
}
