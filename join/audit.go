package join

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

const bytesPerAudited = 160

// An auditor counts the partners of a random sample of records twice: in the
// result, and by a search that cannot miss any.
type auditor struct {
	*search
	records      []uint32 // the sample, in rising order
	truth, found []atomic.Int64
}

// audit measures the recall of a task's result.
func (s *search) audit(ctx context.Context, task *pipeline.Task, result *Result) (*job.Audit, error) {
	population := s.Store.Records() - int(s.Stats.Against)
	a := auditor{search: s, records: sampleRecords(population, s.options.Audit, s.Settings.Seed)}
	a.truth, a.found = make([]atomic.Int64, len(a.records)), make([]atomic.Int64, len(a.records))
	err := s.Apart(job.StepAudit, func() error {
		for _, sides := range s.auditedSides(task) {
			if err := a.countTruth(ctx, sides[0], sides[1]); err != nil {
				return err
			}
		}
		return a.countFound(ctx, result)
	})
	tallies := make([]tally, len(a.records))
	for i := range tallies {
		tallies[i] = tally{a.truth[i].Load(), a.found[i].Load()}
	}
	return estimateRecall(tallies, population), err
}

// auditedSides returns where sampled records may lie, each with the range in
// which their partners belong to this shard.
func (s *search) auditedSides(task *pipeline.Task) [][2]store.Range {
	own := task.Indexed
	switch {
	case task.Self:
		return [][2]store.Range{{own, s.in.Slice(0, own.End)}, {s.in.Slice(0, own.Start), own}}
	case s.indexesFirst():
		return [][2]store.Range{{own, task.Probes}}
	}
	return [][2]store.Range{{task.Probes, own}}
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

func (a *auditor) countTruth(ctx context.Context, from, partners store.Range) error {
	var mu sync.Mutex
	places := map[uint32][]int{} // in the sample, of each sequence's records
	sampled, err := a.Store.Rewrite(ctx, from, 0, nil, func(c *store.Chunk) error {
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
	if err != nil {
		return err
	}
	defer sampled.Close()
	problem := plan.Problem{Indexed: sampled.All(), Probes: partners, Profile: a.profile, Settings: &a.Settings}
	task := problem.Task(plan.Lossless(a.measure, problem))
	task.Step = job.StepAudit
	task.Emit = func(_ int, partner, seq *store.Sequence, _ measure.Score) error {
		partners := int64(partner.Copies)
		if partner.Record == seq.Record {
			partners--
		}
		for _, place := range places[seq.Record] {
			a.truth[place].Add(partners)
		}
		return nil
	}
	return a.Join(ctx, task)
}

func (a *auditor) countFound(ctx context.Context, result *Result) error {
	return result.pairs.eachRecord(ctx, func(record uint32) {
		if place, ok := slices.BinarySearch(a.records, record); ok {
			a.found[place].Add(1)
		}
	})
}
