// Package plan decides how a search is made.
//
// Two similar sequences are each other's partners. To find them, a scheme puts the keys of
// some sequences, the rows, into an index, and looks up those of the others, the probes.
// A class is the pairs of a range of lengths, and an offer is one setting of one scheme for
// a class, with its price. A plan takes an offer for each class. For proteins at 85% identity,
// say, chunks of 6 letters miss nothing and cost a few seconds, so they are taken. At 50% no
// chunk filters, and with Recall 0.99 a sample of k-mers replaces hours of comparing all pairs.
//
// Read it in this order:
//
//	choose.go    a lossless plan, or a lossy one that keeps the recall?
//	cheapest.go  the cheapest offers of package offer, for each class of lengths
//	count.go     what an offer really does on the sample, where its price is in doubt
//	prove.go     the least effort that a lossy plan can be shown to need
//	queries.go   the partners of some sequences, found in the whole input
//	recall.go    what a plan misses of those, and how sure that is
//	recheck.go   a second look, where a lossless one would see too little
//
// A plan comes from the threshold, the seed and the letters, and never from the
// clock, the threads, the memory or the shard. No choice depends on which scheme
// or measure it is about. A recall is measured with the pipeline itself, so it is that
// of what the job will do.
package plan

import (
	"context"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/job"
)

// A Problem is the sequences to be paired.
type Problem = offer.Problem

// A Planner makes plans for one problem, and for any part of it.
type Planner struct {
	*offer.Job
	whole    Problem
	pipe     *pipeline.Pipeline
	lossless []offer.Scheme
	counts   counts
}

// New draws the sample on which the problem is planned.
func New(pipe *pipeline.Pipeline, m measure.Measure, whole Problem) (*Planner, error) {
	j, err := offer.NewJob(m, &pipe.Settings, whole)
	return &Planner{Job: j, whole: whole, pipe: pipe, lossless: offer.Lossless(), counts: counts{excess: map[int]map[offer.Setting]float64{}}}, err
}

// A Plan is a scheme for each class of a problem's pairs.
type Plan struct {
	Method   string  // the one that was asked for, even where a lossless scheme stands in; else "exact" if it is complete
	Complete bool    // it misses no pair
	Cost     float64 // nanoseconds of one core, without verifying the pairs that are similar

	planner *Planner
	request Request
	problem Problem
	merged  []mergedClass
	classes []scheme.Class
}

// A mergedClass is neighbouring classes with one setting, which are searched together.
type mergedClass struct {
	options []*option // one for each class
	built   []scheme.Class
}

func (mc *mergedClass) first() *option { return mc.options[0] }
func (mc *mergedClass) last() *option  { return mc.options[len(mc.options)-1] }

func (mc *mergedClass) lossy() bool {
	return slices.ContainsFunc(mc.options, func(o *option) bool { return o.Miss > 0 })
}

// Lossless returns the cheapest plan that misses no pair of a problem.
func (p *Planner) Lossless(ctx context.Context, problem Problem) (*Plan, error) {
	return p.cheapest(ctx, problem, menu{})
}

// For returns a plan for a part of the problem, which finds just the pairs of that part
// that the whole plan would. It keeps the lossy settings, and chooses the lossless ones anew.
func (plan *Plan) For(ctx context.Context, part Problem) (*Plan, error) {
	lossy := slices.DeleteFunc(slices.Clone(plan.merged), func(mc mergedClass) bool { return !mc.lossy() })
	return plan.planner.cheapest(ctx, part, menu{kept: lossy})
}

// Unchanged returns the plan's own settings for a part of its problem, in which each side is a part of the same side.
func (plan *Plan) Unchanged(part Problem) *Plan {
	same := *plan
	same.problem = part
	return &same
}

// Task returns the search that carries the plan out.
func (plan *Plan) Task() *pipeline.Task {
	p := &plan.problem
	task := &pipeline.Task{Measure: plan.planner.Measure, Indexed: p.Indexed, Probes: p.Probes, Self: p.Self}
	if p.Way != offer.ProbesInside {
		task.Classes = plan.classes
	}
	if !p.Self && p.Way != offer.IndexedInside && task.Measure.Directed() {
		task.Mirrored = plan.classes
	}
	return task
}

// Parameters returns those of each class.
func (plan *Plan) Parameters() []job.Parameters {
	parameters := []job.Parameters{}
	for _, class := range plan.classes {
		parameters = append(parameters, class.Parameters)
	}
	return parameters
}
