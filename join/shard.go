package join

import (
	"math/bits"
	"sort"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
)

// share narrows a task to this shard's pairs. In a self join a shard owns a
// range of the longer sequences, and otherwise a range of the probes.
func (s *search) share(task *pipeline.Task) *pipeline.Task {
	switch shard, shards := s.options.Shard, s.options.Shards; {
	case shards <= 1:
	case task.Self && !task.Measure.Directed():
		task.Indexed = cut(task.Indexed, shard, shards, selfJoinCost(task.Indexed, task.Measure))
	default:
		task.Probes = cut(task.Probes, shard, shards, store.Range.Letters)
	}
	return task
}

// selfJoinCost returns an estimate of the work for a range of longer sequences:
// indexing them, probing with their possible partners, and comparing the pairs.
// Where all lengths are equal, a late range has many more partners and pairs than
// an early one. It counts in whole numbers, so that every machine cuts alike.
func selfJoinCost(all store.Range, m measure.Measure) func(store.Range) int64 {
	const (
		rowWeight = 256 // for a sequence's keys, candidates and rows of output
		steps     = 1024
	)
	weight := func(r store.Range) int64 { return r.Letters() + rowWeight*int64(r.Len()) }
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

// cut returns one of so many consecutive ranges whose greatest cost is least.
func cut(all store.Range, shard, shards int, cost func(store.Range) int64) store.Range {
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
