// Package plan chooses how a search is made. It cuts the lengths into classes,
// and picks each one's scheme and parameters by a model of their cost.
//
// A plan comes from the threshold, the seed and a Profile of the input, and never
// from the clock, the threads, the memory or the shard. A poor choice can cost
// time, but cannot make a lossless scheme miss a pair.
package plan

import (
	"cmp"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A Plan is a method's classes for one input, and what to expect of them.
type Plan struct {
	Method  string
	Measure measure.Measure
	// Mirrored are for Probes, which a directed measure must index too.
	Classes, Mirrored []scheme.Class

	Complete bool
	Cost     float64 // nanoseconds of one core, roughly

	planner    *Planner // if the measure counts edits
	recipe     *Recipe  // if it was made from one that can miss a pair
	targetMiss float64
	pairs      float64 // within the length filter
	unfiltered struct{ pairs, cost float64 }
	weak       struct { // where the user's parameters are too low
		pairs, missed     float64
		shortest, longest int
	}
}

// A Problem is what a plan is made for.
type Problem struct {
	Indexed, Probes store.Range
	Self            bool
	// Streamed says that the probes are yet to be read, and Probes only stands in for them.
	Streamed bool

	Settings *job.Settings
	Profile  *Profile // for a measure that counts edits
}

// Task returns the whole of the problem as a task for a plan.
func (p Problem) Task(plan *Plan) *pipeline.Task {
	return &pipeline.Task{
		Measure: plan.Measure, Classes: plan.Classes, Mirrored: plan.Mirrored, Indexed: p.Indexed, Probes: p.Probes, Self: p.Self,
	}
}

func (p Problem) grouped() bool { return len(p.Settings.Columns.Groups) > 0 }

func (p Problem) hashing() scheme.Hashing {
	return scheme.Hashing{Seed: p.Settings.Seed, Kernel: p.Settings.Kernel}
}

// Lossless returns a plan that misses no pair, for a join by any measure.
func Lossless(m measure.Measure, problem Problem) *Plan {
	if j, ok := m.(*measure.Jaccard); ok {
		return Jaccard{j}.Lossless(problem)
	}
	if _, ok := m.(*measure.Local); ok {
		every := []scheme.Class{{Parameters: job.Parameters{MaxLength: measure.Longest, Keys: exhaustive}, Scheme: scheme.Exhaustive(problem.grouped())}}
		plan := &Plan{Method: "exact", Measure: m, Classes: every, Complete: true}
		if m.Directed() && !problem.Self {
			plan.Mirrored = every
		}
		return plan
	}
	return NewPlanner(m.(measure.ByEdits), problem).Exact()
}

// A choice is a scheme for one class of lengths, and what to expect of it.
type choice struct {
	keys   string // as job.Parameters has them; "" if nothing could be chosen
	values map[string]int
	scheme scheme.Scheme

	cost   float64 // for one indexed sequence
	miss   float64 // of a pair at the threshold; 0 only if lossless
	chance float64 // that an unrelated pair is a candidate

	knowsCodes bool // its keys allow for codes that match
}

const exhaustive = "exhaustive"

func (p Problem) exhaustive(cost float64) choice {
	return choice{keys: exhaustive, scheme: scheme.Exhaustive(p.grouped()), cost: cost, knowsCodes: true}
}

func (plan *Plan) add(s shape, c choice) {
	const weak = 5 // times the target is worth a warning
	plan.Classes = append(plan.Classes, scheme.Class{
		Parameters: job.Parameters{MinLength: s.Shortest(), MaxLength: s.Longest(), Keys: c.keys, Values: c.values},
		Scheme:     c.scheme,
	})
	pairs, cost := float64(s.Len())*s.partners, float64(s.Len())*c.cost
	plan.Complete = plan.Complete && c.miss == 0
	plan.Cost += cost
	plan.pairs += pairs
	if c.keys == exhaustive {
		plan.unfiltered.pairs += pairs
		plan.unfiltered.cost += cost
	}
	if c.miss > weak*plan.targetMiss {
		plan.weak.pairs += pairs
		plan.weak.shortest, plan.weak.longest = cmp.Or(plan.weak.shortest, s.Shortest()), s.Longest()
		plan.weak.missed += pairs * c.miss
	}
}

// Parameters returns those of each class.
func (plan *Plan) Parameters() []job.Parameters {
	parameters := []job.Parameters{}
	for _, class := range slices.Concat(plan.Classes, plan.Mirrored) {
		parameters = append(parameters, class.Parameters)
	}
	return parameters
}
