package join

import (
	"context"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// The most that the first collection may hold for its index to be searched while
// the second is read. They do not depend on the memory, since the result may not.
const (
	sieveLetters   = 1 << 20
	sieveSequences = 1 << 14
)

// problem returns the whole join. Of two collections, the smaller is indexed.
func (s *search) problem() plan.Problem {
	if s.self() {
		return plan.Problem{Indexed: s.in, Probes: s.in, Self: true}
	}
	p := s.firstIndexed(s.in, s.against)
	if !s.indexesFirst() {
		return p.Swapped()
	}
	return p
}

// firstIndexed returns the search of some sequences of the first collection against others.
func (s *search) firstIndexed(first, others store.Range) plan.Problem {
	p := plan.Problem{Indexed: first, Probes: others}
	if s.Settings.OneWay {
		p.Way = offer.IndexedInside
	}
	return p
}

func (s *search) indexesFirst() bool { return s.in.Letters() <= s.against.Letters() }

// plan returns the plan for the whole input, whatever the shard.
func (s *search) plan(ctx context.Context) (_ *plan.Plan, err error) {
	defer s.Time(job.StepPlan)()
	if s.planner, err = plan.New(s.Pipeline, s.measure, s.problem()); err != nil {
		return nil, err
	}
	o := &s.options
	r := plan.Request{Recall: s.Settings.Recall, Given: o.Q+o.Slices+o.Iterations+o.Partitions+o.Repeats+o.Bands+o.Rows+o.MinBands > 0}
	switch o.Method {
	case Exact:
		r.Recall = 1
	case MRSF:
		r.Method = offer.MRSF{Q: o.Q, Slices: o.Slices, Iterations: o.Iterations, SketchBits: o.SketchBits, NoSketch: o.NoSketch, FMax: o.FMax}
	case MinJoin:
		r.Method = offer.MinJoin{Q: o.Q, Partitions: o.Partitions, Repeats: o.Repeats}
	case SharedKmers:
		r.Method = offer.Kmers{}
	case Seeds:
		r.Method = offer.Seeds{}
	case PLSH:
		given := lsh.Setting{Bands: o.Bands, Rows: o.Rows, MinBands: o.MinBands}
		if r.Method, err = offer.NewPLSH(s.measure.(*measure.Jaccard), given, s.problem().Probes); err != nil {
			return nil, err
		}
	}
	return s.planner.Choose(ctx, r)
}

// sieve returns a lossless test of whether a record can have a partner in the
// first collection. With it, a few queries against a large file store and sort
// only the records that matter.
func (s *search) sieve(ctx context.Context) (*pipeline.Sieve, error) {
	defer s.Time(job.StepPlan)()
	streamed := plan.Problem{Indexed: s.in, Probes: s.in, Streamed: true}
	planner, err := plan.New(s.Pipeline, s.measure, streamed)
	if err != nil {
		return nil, err
	}
	lossless, err := planner.Lossless(ctx, streamed)
	if err != nil {
		return nil, err
	}
	return s.NewSieve(ctx, s.measure, lossless.Task().Classes, s.in)
}
