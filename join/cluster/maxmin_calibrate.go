package cluster

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// No formula gives k and H. Real edits come in clumps, conserved k-mers agree in
// unrelated pairs, and a few hash functions are lucky or not for a whole input.
// So a model only proposes, and a sample decides: it is clustered by edit
// distance, and then by the sketches of each proposal.

// A calibration searches for the k and H whose clusters of a sample are most like
// those at 1 − epsilon edits a letter.
type calibration struct {
	*clustering
	given     *measure.MaxMin
	model     sketchModel
	sequences []store.Sequence
}

// calibrate completes a measure whose K or Hashes is 0.
func (c *clustering) calibrate(ctx context.Context, given *measure.MaxMin, all store.Range) (best *measure.MaxMin, err error) {
	settings := c.Settings
	c.Settings.Progress = nil // each trial would look like the whole search
	defer func() { c.Settings.Progress = settings.Progress }()
	const mostEdits = 0.99
	if settings.Threshold, err = job.Lambda(strconv.FormatFloat(min(1-given.Epsilon, mostEdits), 'f', 9, 64)); err != nil {
		return nil, err
	}
	byEdits := c.brief(&settings)
	planner, err := plan.New(c.Pipeline, byEdits, c.problem(within(all)))
	if err != nil {
		return nil, err
	}
	model := sketchModel{planner.Sample, float64(all.Letters()) / float64(all.Len()), float64(all.Len())}
	sequences, err := all.SampleSequences(trialSize(all, settings.Threshold))
	if err != nil {
		return nil, err
	}
	sampled := make(map[uint32]bool, len(sequences))
	for i := range sequences {
		sampled[c.rank(&sequences[i])] = true
	}
	c.finder = finder{byEdits, planner.Lossless}
	err = c.withPart(ctx, all, func(rank uint32) bool { return sampled[rank] }, func(sample store.Range) error {
		best, err = calibration{c, given, model, sequences}.bisect(ctx, sample)
		return err
	})
	return best, err
}

// bisect asks the model for stricter sketches after too few clusters, and for
// more lenient ones after too many.
func (c calibration) bisect(ctx context.Context, sample store.Range) (best *measure.MaxMin, err error) {
	const (
		trials = 10
		// A count can also be right by errors that cancel.
		misjudgedWeight = 0.25
	)
	truth, err := c.trial(ctx, sample)
	if err != nil {
		return nil, err
	}
	var tried []measure.MaxMin
	var surplus float64 // of best's clusters
	editRate, factor, least := 1-c.given.Epsilon, 1.5, math.Inf(1)
	for len(tried) < trials && least > 0 {
		proposal := c.model.propose(c.given, editRate, tried)
		if proposal == nil {
			break
		}
		tried = append(tried, *proposal)
		var joined []bool
		err := c.withSketches(ctx, proposal, sample, func(sketches store.Range) (err error) {
			joined, err = c.trial(ctx, sketches)
			return err
		})
		if err != nil {
			return nil, err
		}
		missed, added := countOnlyIn(truth, joined), countOnlyIn(joined, truth)
		if discord := math.Abs(missed-added) + misjudgedWeight*(missed+added); discord < least {
			best, least, surplus = proposal, discord, missed-added
		}
		if turns := (missed > added) != (factor > 1); turns && len(tried) > 1 {
			factor = 1 / math.Sqrt(factor)
		} else if turns {
			factor = 1 / factor
		}
		editRate *= factor
	}
	c.warnIfFar(truth, surplus)
	return best, nil
}

func (c calibration) warnIfFar(truth []bool, surplus float64) {
	const tolerance, fewClusters = 0.1, 5
	var clusters float64
	for _, joined := range truth {
		if !joined {
			clusters++
		}
	}
	if math.Abs(surplus) > max(tolerance*clusters, fewClusters) {
		c.Warn(fmt.Sprintf("sketches follow edit distance poorly here: a sample of %d sequences has %.0f clusters by sketches and %.0f by edits; -method greedy is exact",
			len(truth), clusters+surplus, clusters))
	}
}

// trialSize returns how many sequences can be clustered by edit distance quickly,
// even if no filter works.
func trialSize(all store.Range, threshold job.Threshold) int {
	const most, steps, editsPerStep = 8192, 1 << 36, 64
	length := int(all.Letters() / int64(all.Len()))
	return min(int(math.Sqrt(steps/float64(length*(threshold.Edits(length)/editsPerStep+1))))+1, most)
}

// trial clusters r, tells which sampled sequences joined another, and takes it all back.
func (c calibration) trial(ctx context.Context, r store.Range) (joined []bool, err error) {
	err = c.settleAll(ctx, r)
	joined = make([]bool, len(c.sequences))
	for i := range c.sequences {
		rank := c.rank(&c.sequences[i])
		joined[i] = c.owners[rank].Swap(rank) != rank
	}
	return joined, err
}

func countOnlyIn(these, those []bool) (count float64) {
	for i := range these {
		if these[i] && !those[i] {
			count++
		}
	}
	return count
}
