package join

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

const bytesPerAudited = 176

// An auditor counts the partners of a random sample of records twice: in the
// result, and by a search that cannot miss any.
type auditor struct {
	*search
	records      []uint32 // the sample, in rising order
	truth, found []atomic.Int64
}

// audit measures the recall of a share's pairs.
func (s *search) audit(ctx context.Context, share share, pairs pairList) (*job.Audit, error) {
	a := auditor{search: s, records: sampleRecords(s.firstRecords(), s.options.Audit, s.Settings.Seed)}
	a.truth, a.found = make([]atomic.Int64, len(a.records)), make([]atomic.Int64, len(a.records))
	err := s.Apart(job.StepAudit, func() error {
		if s.options.Best > 0 {
			return a.countNearest(ctx, share.own, pairs)
		}
		return a.countAll(ctx, share.own, pairs)
	})
	sample := make([]audited, len(a.records))
	for i := range sample {
		sample[i] = audited{a.truth[i].Load(), a.found[i].Load()}
	}
	return estimateRecall(sample, s.firstRecords()), err
}

// sampleRecords draws n numbers below population, or all of them, in rising order.
func sampleRecords(population, n int, seed uint64) (records []uint32) {
	random := rand.New(rand.NewPCG(seed, 0xa0d17))
	for record := 0; record < population && len(records) < n; record++ {
		if random.IntN(population-record) < n-len(records) {
			records = append(records, uint32(record))
		}
	}
	return records
}

// A side is where sampled records may lie, and where their partners then lie if
// the pair belongs to this shard.
type side struct {
	sampled, partners store.Range
	// Under a directed measure, a pair belongs to the sequence in which the other
	// lies. Where only one of the two is the shard's, these rule the other way out.
	notSampledInside, notPartnerInside bool
}

func (s *search) sidesOf(own store.Range) []side {
	before, after := s.in.Slice(0, own.Start), s.in.Slice(own.End, s.in.End)
	switch {
	case !s.self() && s.indexesFirst():
		return []side{{sampled: s.in, partners: own}}
	case !s.self():
		return []side{{sampled: own, partners: s.against}}
	case !s.measure.Directed():
		return []side{{sampled: own, partners: s.in.Slice(0, own.End)}, {sampled: before, partners: own}}
	case own.Len() == 0:
		return nil
	}
	sides := []side{{sampled: own, partners: own}}
	for _, others := range []store.Range{before, after.Lengths(0, own.Longest())} {
		sides = append(sides, side{sampled: own, partners: others, notSampledInside: true}, side{sampled: others, partners: own, notPartnerInside: true})
	}
	return sides
}

func (a *auditor) countAll(ctx context.Context, own store.Range, pairs pairList) error {
	for _, side := range a.sidesOf(own) {
		sampled, places, err := a.sampledAmong(ctx, side.sampled)
		if err != nil {
			return err
		}
		err = a.searchAll(ctx, sampled.All(), side.partners, func(_ int, partner, seq *store.Sequence, score measure.Score) error {
			if score.Swapped && side.notPartnerInside || !score.Swapped && side.notSampledInside {
				return nil
			}
			for _, place := range places[seq.Record] {
				a.truth[place].Add(int64(partner.Copies) - int64(bit(partner.Record == seq.Record)))
			}
			return nil
		})
		sampled.Close()
		if err != nil {
			return err
		}
	}
	return pairs.eachPacked(ctx, func(first, second uint32, _ [2]uint64) {
		for _, record := range [...]uint32{first, second} {
			if place, ok := slices.BinarySearch(a.records, record); ok {
				a.found[place].Add(1)
			}
		}
	})
}

// countNearest takes a record's true partners to be its nearest. A row that stands
// in for a nearer one that was missed does not count as found.
func (a *auditor) countNearest(ctx context.Context, own store.Range, pairs pairList) error {
	sampled, _, err := a.sampledAmong(ctx, own)
	if err != nil {
		return err
	}
	defer sampled.Close()
	partners, truth := a.against, a.newNearest(bounds{})
	if a.self() {
		partners = a.in
	}
	err = a.searchAll(ctx, sampled.All(), partners, func(worker int, partner, seq *store.Sequence, score measure.Score) error {
		return truth.offer(worker, seq, partner, score)
	})
	if err != nil {
		truth.close()
		return err
	}
	farthest := make([][2]uint64, len(a.records))
	err = truth.eachFarthest(ctx, sampled.All(), func(kept int, last rank) {
		if place, ok := slices.BinarySearch(a.records, last.record()); ok {
			a.truth[place].Store(int64(kept))
			farthest[place] = last
		}
	})
	if err != nil {
		return err
	}
	return pairs.eachPacked(ctx, func(record, _ uint32, words [2]uint64) {
		if place, ok := slices.BinarySearch(a.records, record); ok && slices.Compare(words[:], farthest[place][:]) <= 0 {
			a.found[place].Add(1)
		}
	})
}

// sampledAmong returns the sequences that have a sampled record, and for the first
// record of each the places of those in the sample.
func (a *auditor) sampledAmong(ctx context.Context, r store.Range) (*store.View, map[uint32][]int, error) {
	var mu sync.Mutex
	places := map[uint32][]int{}
	sampled, err := a.Store.Rewrite(ctx, r, 0, nil, func(c *store.Portion) error {
		var kept []store.Sequence
		for _, seq := range c.Sequences {
			var own []int
			err := a.Store.EachCopy(c.Worker, &seq, func(record uint32) error {
				if place, ok := slices.BinarySearch(a.records, record); ok {
					own = append(own, place)
				}
				return nil
			})
			if err != nil {
				return err
			}
			if len(own) > 0 {
				mu.Lock()
				places[seq.Record], kept = own, append(kept, seq)
				mu.Unlock()
			}
		}
		c.Sequences = kept
		return nil
	})
	return sampled, places, err
}

// searchAll finds every partner of the sampled sequences, each of which may be its own.
func (a *auditor) searchAll(ctx context.Context, sampled, partners store.Range, emit func(worker int, partner, seq *store.Sequence, score measure.Score) error) error {
	if sampled.Len() == 0 || partners.Len() == 0 {
		return nil
	}
	lossless, err := a.planner.Lossless(ctx, a.firstIndexed(sampled, partners))
	if err != nil {
		return err
	}
	task := lossless.Task()
	task.Step, task.Emit = job.StepAudit, emit
	return a.Join(ctx, task)
}
