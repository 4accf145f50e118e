package plan

import (
	"context"
	"math"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// The model's prices rank plans, but tell little of the time: they know neither
// the machine nor how many pairs are similar. So a forecast times the search of a
// sample. It reads the clock, and so must never decide more than a warning.

const (
	// A first sample has so many sequences, or this share of the pairs: each draw reads them all.
	firstTimed, firstShare = 64, 1.0 / (1 << 20)
	// A sample grows fourfold in pairs until it takes this long, which drowns its fixed costs.
	timedGrowth, longEnough = 4, 100 * time.Millisecond
	// A recipe prices any part by its pairs. But only its matches grow with those, and its keys with
	// their root. So it goes on growing a little faster than between two samples, and at most by this power.
	kmersPower, leastPower, steeper = 0.75, 0.5, 0.1
	rowSeconds                      = 100e-9 // to sort and write a pair
)

// A Purpose is what a search is for.
type Purpose int

// The purposes.
const (
	Listing    Purpose = iota // every pair
	Clustering                // only pairs with a representative
)

// A timing is what the search of a sample took and found.
type timing struct {
	share, cost       float64 // of the pairs, and by the model
	filter, verify    float64 // seconds
	byRecipe          bool
	rows              float64 // pairs of records
	sequences, groups float64 // and the representatives among those
}

// A forecaster tells how long searches of one problem will take.
type forecaster struct {
	*Planner
	pipe    *pipeline.Pipeline
	purpose Purpose
	shards  float64
	quick   float64 // seconds below which the figure does not matter
	spent   float64 // seconds, before the search
}

// seconds returns those of one shard, given the way to plan and the model's cost for the whole.
func (f *forecaster) seconds(ctx context.Context, planFor func(Problem) *Plan, cost float64) (seconds float64, err error) {
	err = f.pipe.Apart(job.StepPlan, func() error {
		seconds, err = f.extrapolate(ctx, planFor, cost)
		return err
	})
	return seconds / f.shards, err
}

func (f *forecaster) extrapolate(ctx context.Context, planFor func(Problem) *Plan, cost float64) (seconds float64, err error) {
	var last timing
	for share := min(max(f.shareFor(firstTimed), firstShare), mostShare/timedGrowth); share <= mostShare; share *= timedGrowth {
		s, err := f.draw(ctx, f.pipe, share, 1)
		if err != nil {
			return 0, err
		}
		before := last
		if !s.empty() {
			last, err = s.time(ctx, f.pipe, planFor(s.Problem))
		}
		if s.close(); err != nil {
			return 0, err
		}
		if last.cost == 0 {
			continue
		}
		// Verifying grows with the pairs. Of filtering, only the model knows which part does.
		seconds = last.verify/last.share + last.filter*min(cost/last.cost, math.Pow(last.share, -filterPower(before, last)))
		if f.purpose == Clustering {
			seconds *= representedShare(before, last)
		} else {
			seconds += last.rows / last.share * rowSeconds / cores(f.pipe)
		}
		// A small sample errs on the slow side, so a quick search needs no larger one.
		if last.filter+last.verify > longEnough.Seconds() || seconds < f.quick {
			break
		}
	}
	return seconds, nil
}

// filterPower returns the power of the pairs with which filtering grows at most.
func filterPower(before, last timing) float64 {
	switch {
	case !last.byRecipe:
		return 1
	case before.filter == 0 || last.filter == 0:
		return kmersPower
	}
	seen := math.Log(last.filter/before.filter) / math.Log(last.share/before.share)
	return min(max(seen, leastPower)+steeper, kmersPower)
}

func cores(pipe *pipeline.Pipeline) float64 {
	return float64(min(pipe.Workers(), runtime.GOMAXPROCS(0)))
}

func processorSeconds() float64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only for wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// representedShare returns the part of all pairs that a clustering looks at. The
// representatives are taken to go on growing by the power at which they did from
// one sample to the next.
func representedShare(before, last timing) float64 {
	if before.sequences == 0 || last.sequences <= before.sequences {
		return last.groups / last.sequences
	}
	power := math.Log(last.groups/before.groups) / math.Log(last.sequences/before.sequences)
	return last.groups / last.sequences * math.Pow(last.share, (1-min(max(power, 0), 1))/2)
}

func (s *sample) time(ctx context.Context, pipe *pipeline.Pipeline, plan *Plan) (timing, error) {
	t := timing{share: s.shares[0] * s.shares[1], cost: plan.Cost, sequences: float64(s.sequences()), byRecipe: plan.recipe != nil}
	partners, rows := make([]map[uint32]int, pipe.Workers()), make([]float64, pipe.Workers())
	for worker := range partners {
		partners[worker] = map[uint32]int{}
	}
	task := s.Task(plan)
	task.Emit = func(worker int, probe, indexed *store.Sequence, _ measure.Score) error {
		partners[worker][probe.Record]++
		partners[worker][indexed.Record]++
		rows[worker] += float64(probe.Copies) * float64(indexed.Copies)
		return nil
	}
	start, used, verified := time.Now(), processorSeconds(), pipe.Stats.Seconds[job.StepVerify]
	err := pipe.Join(ctx, task)
	// A small search cannot keep all cores busy, and a pause would count many times over.
	wall := time.Since(start).Seconds()
	busy := min((processorSeconds()-used)/cores(pipe), wall)
	t.verify = min(pipe.Stats.Seconds[job.StepVerify]-verified, busy)
	t.filter = busy - t.verify

	all := map[uint32]int{}
	for worker := range partners {
		t.rows += rows[worker]
		for number, n := range partners[worker] {
			all[number] += n
		}
	}
	t.groups = representatives(t.sequences, all, 1)
	return t, err
}
