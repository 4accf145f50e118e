package join

import (
	"context"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A collector turns similar sequences into pairs of records: all of them, or the nearest.
type collector interface {
	addPair(worker int, probe, indexed *store.Sequence, score measure.Score) error
	// addCopies takes the score of a sequence with itself.
	addCopies(ctx context.Context, worker int, seq *store.Sequence, score measure.Score) error
	// finish takes the shard's own sequences. It returns a list even with an error.
	finish(ctx context.Context, own store.Range) (pairList, error)
	// close frees a collector that is not to be finished.
	close()
}

// reserve sets aside the memory that find holds beside its sorters.
func (s *search) reserve() error {
	const lists = 4 // a sequence's partners and a record's, each with room to grow
	if err := s.Reserve(min(s.options.Audit, s.Store.Records())*bytesPerAudited, "an -audit this large"); err != nil {
		return err
	}
	return s.Reserve(lists*s.mostPartners()*offheap.SizeOf[[5]uint64]()+8*s.boundSlots(), "a -best this large")
}

// firstRecords returns how many records the first collection has.
func (s *search) firstRecords() int { return s.Store.Records() - int(s.Stats.Against) }

// longest returns the length of the longest sequence of either collection.
func (s *search) longest() (length int) {
	for _, r := range []store.Range{s.in, s.against} {
		if r.Len() > 0 {
			length = max(length, r.Longest())
		}
	}
	return length
}

// A pair takes from one to four words, and mostly two once there are enough to spill.
const usualPairBytes = 16

// find carries out this shard's share of a plan. The expected pairs, if known, help to foresee the disk.
func (s *search) find(ctx context.Context, chosen *plan.Plan, expectedPairs float64) (_ *Result, err error) {
	var found collector
	if s.options.Best > 0 {
		found = s.newNearest(s.newBounds())
	} else {
		found = s.newAllPairs()
	}
	share := s.share(chosen.Task())
	if s.options.Best == 0 {
		share.tasks[0].ResultBytes = int64(expectedPairs) * usualPairBytes
	}
	if err := s.collect(ctx, share, found); err != nil {
		found.close()
		return nil, err
	}
	stopClock := s.Time(job.StepWrite)
	result := &Result{pipeline: s.Pipeline}
	result.pairs, err = found.finish(ctx, share.own)
	stopClock()
	s.Stats.Pairs = result.pairs.len()
	if err == nil && s.options.Audit > 0 {
		s.Stats.Audit, err = s.audit(ctx, share, result.pairs)
		s.EndSearch()
	}
	if err != nil {
		result.pairs.close()
		return nil, err
	}
	return result, nil
}

func (s *search) collect(ctx context.Context, share share, found collector) error {
	share.tasks[0].Step = job.StepFilter
	for _, task := range share.tasks {
		task.Emit = found.addPair
		if err := s.Join(ctx, task); err != nil {
			return err
		}
	}
	s.EndSearch() // scoring copies takes verifiers of its own
	if !s.self() {
		return nil
	}
	return s.collectCopies(ctx, share.own, found)
}

// collectCopies adds the pairs among the copies of each sequence.
func (s *search) collectCopies(ctx context.Context, sequences store.Range, found collector) error {
	defer s.Time(job.StepVerify)()
	comparers := make([]measure.Comparer, s.Workers())
	for worker := range comparers {
		comparers[worker] = s.measure.NewComparer()
	}
	return s.Store.Each(ctx, sequences.Portions(0), func(ctx context.Context, _ int, c *store.Portion) (err error) {
		c.Sequences = slices.DeleteFunc(c.Sequences, func(seq store.Sequence) bool { return seq.Copies == 1 })
		err = c.LoadLetters()
		for i := 0; i < len(c.Sequences) && err == nil; i++ {
			if score := comparers[c.Worker].Copies(c.Letters[i]); score.Similar {
				err = found.addCopies(ctx, c.Worker, &c.Sequences[i], score)
			}
		}
		return err
	})
}
