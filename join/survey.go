package join

import (
	"context"
	"errors"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/sample"
	"seqjoin/join/job"
)

// The size of a survey's sample, which fits the smallest budget.
const (
	surveySequences = 5000
	surveyTokens    = 2 << 20
)

// A Bin is a number of Pairs with about the same Similarity, which are all
// Similar or all not.
type Bin = lsh.Bin

// A Survey estimates how similar the pairs of a collection's distinct sequences are.
type Survey struct {
	Distinct, Sampled int   // sequences
	Bins              []Bin // scaled from the sample's pairs to all
}

// SurveyJaccard reads options.Inputs and compares all pairs of a sample, by the
// tokens and the threshold that Run would use.
func SurveyJaccard(ctx context.Context, options Options) (_ *Survey, err error) {
	switch {
	case options.Threshold.Measure() != job.MeasureJaccard:
		return nil, optionError("jaccard", "is required: give a threshold such as 0.7")
	case len(options.Against) > 0:
		return nil, optionError("against", "a survey is of one collection: drop it")
	}
	if err := options.Check(); err != nil {
		return nil, err
	}
	p, err := pipeline.New(options.Settings, pipeline.Keep{})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, p.Close()) }()
	s := &search{Pipeline: p, options: options}
	if err := s.load(ctx); err != nil {
		return nil, err
	}
	if err := s.WarnOfUnfit(ctx, s.measure, s.in); err != nil {
		return nil, err
	}
	survey := &Survey{Distinct: s.in.Len()}
	if survey.Bins, survey.Sampled, err = sample.Survey(s.measure.(*measure.Jaccard), s.in, surveySequences, surveyTokens); err != nil {
		return nil, err
	}
	for i := range survey.Bins {
		survey.Bins[i].Pairs *= float64(survey.Distinct) * float64(survey.Distinct-1) / 2
	}
	return survey, nil
}
