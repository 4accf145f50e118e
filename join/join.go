// Package join finds every pair of similar sequences, within a memory budget. Where
// a lossless search would be several times slower, it finds Settings.Recall of them, by
// default 0.998; Stats.Complete tells which it was.
// The result is the same for any number of threads, budget and kernel.
package join

import (
	"context"
	"errors"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
)

// A search is a join under way.
type search struct {
	*pipeline.Pipeline
	options Options

	in, against store.Range // against is empty in a self join
	measure     measure.Reported
	planner     *plan.Planner
}

// Run reads the input and searches it. The caller must close the result.
func Run(ctx context.Context, options Options) (*Result, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	p, err := pipeline.New(options.Settings, pipeline.Keep{Letters: options.KeepLetters, InFiles: true})
	if err != nil {
		return nil, err
	}
	s := &search{Pipeline: p, options: options}
	result, err := s.run(ctx)
	if err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return result, nil
}

func (s *search) run(ctx context.Context) (*Result, error) {
	if err := s.load(ctx); err != nil {
		return nil, err
	}
	if err := s.WarnOfUnfit(ctx, s.measure, s.in, s.against); err != nil {
		return nil, err
	}
	if err := s.reserve(); err != nil {
		return nil, err
	}
	chosen, err := s.plan(ctx)
	if err != nil {
		return nil, err
	}
	s.Stats.Method, s.Stats.Complete, s.Stats.Parameters = chosen.Method, chosen.Complete, chosen.Parameters()
	expectedPairs, err := chosen.Warn(ctx, s.options.Shards)
	if err != nil {
		return nil, err
	}
	return s.find(ctx, chosen, expectedPairs)
}

func (s *search) self() bool { return len(s.options.Against) == 0 }

func (s *search) load(ctx context.Context) error {
	in, err := s.Load(ctx, s.options.Inputs, nil)
	if err != nil {
		return err
	}
	s.in = in.All()
	s.chooseMeasure(s.Store.Letters())
	if s.self() {
		return nil
	}
	var keep func(worker int, letters []byte) bool
	losslessIsQuick := measure.KindOf(&s.Settings).Recall == 0 // as a sieve must be
	if s.in.Len() <= sieveSequences && s.in.Letters() <= sieveLetters && losslessIsQuick {
		sieve, err := s.sieve(ctx)
		if err != nil {
			return err
		}
		defer sieve.Close()
		unfit := s.measure.Unfit() // such records are kept to be counted
		keep = func(worker int, letters []byte) bool {
			return sieve.Passes(worker, letters) || unfit != nil && unfit.Is(letters)
		}
	}
	records, letters := s.Store.Records(), s.Store.Letters()
	against, err := s.LoadAgainst(ctx, s.options.Against, keep)
	if err != nil {
		return err
	}
	s.against, s.Stats.Against = against.All(), int64(s.Store.Records()-records)
	s.chooseMeasure(s.Store.Letters() - letters)
	return nil
}

// chooseMeasure takes the number of letters that are searched.
func (s *search) chooseMeasure(letters int64) {
	s.Stats.Searched = letters
	s.measure = measure.For(&s.Settings, measure.Options{K: s.options.K, Tokens: string(s.options.Tokens), Searched: letters})
}
