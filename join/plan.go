package join

import (
	"context"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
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
	p := plan.Problem{Indexed: s.in, Probes: s.in, Self: s.self(), Profile: s.profile, Settings: &s.Settings}
	if !p.Self {
		if p.Probes = s.against; !s.indexesFirst() {
			p.Indexed, p.Probes = p.Probes, p.Indexed
		}
	}
	return p
}

func (s *search) indexesFirst() bool { return s.in.Letters() <= s.against.Letters() }

// plan derives the chosen method's parameters for the whole input, whatever the shard.
func (s *search) plan(ctx context.Context) (_ *plan.Plan, err error) {
	defer s.Time(job.StepPlan)()
	if s.profile, err = s.newProfile(ctx, s.problem().Probes); err != nil {
		return nil, err
	}
	if s.profile != nil && !s.self() {
		if err := s.profile.Against(s.problem().Indexed); err != nil {
			return nil, err
		}
	}
	o := &s.options
	if o.Threshold.Local() {
		return plan.Lossless(s.measure, s.problem()), nil
	}
	switch o.Method {
	case Exact:
		return plan.Lossless(s.measure, s.problem()), nil
	case PLSH:
		return plan.Jaccard{Jaccard: s.measure.(*measure.Jaccard)}.PLSH(s.problem(), lsh.Setting{Bands: o.Bands, Rows: o.Rows, MinBands: o.MinBands})
	}
	planner := plan.NewPlanner(s.measure.(measure.ByEdits), s.problem())
	switch o.Method {
	case MRSF:
		return planner.MRSF(plan.MRSFParameters{
			Q: o.Q, Slices: o.Slices, Iterations: o.Iterations, SketchBits: o.SketchBits, NoSketch: o.NoSketch, FMax: o.FMax,
		}), nil
	case MinJoin:
		return planner.MinJoin(plan.MinJoinParameters{Q: o.Q, Partitions: o.Partitions, Repeats: o.Repeats}), nil
	case SharedKmers:
		return planner.Kmers(ctx, s.Pipeline)
	}
	return planner.Auto(ctx, s.Pipeline)
}

// newProfile returns nil for a Jaccard join, whose plans take their own samples.
func (s *search) newProfile(ctx context.Context, r store.Range) (*plan.Profile, error) {
	if _, byEdits := s.measure.(measure.ByEdits); !byEdits {
		return nil, nil
	}
	return plan.NewProfile(ctx, s.Pipeline, r)
}

// sieve returns a lossless test of whether a record can have a partner in the
// first collection. With it, a few queries against a large file store and sort
// only the records that matter.
func (s *search) sieve(ctx context.Context) (*pipeline.Sieve, error) {
	defer s.Time(job.StepPlan)()
	profile, err := s.newProfile(ctx, s.in)
	if err != nil {
		return nil, err
	}
	lossless := plan.Lossless(s.measure, plan.Problem{Indexed: s.in, Probes: s.in, Streamed: true, Profile: profile, Settings: &s.Settings})
	return s.NewSieve(ctx, s.measure, lossless.Classes, s.in)
}
