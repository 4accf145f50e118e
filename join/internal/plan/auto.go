package plan

import (
	"cmp"
	"context"

	"seqjoin/join/internal/pipeline"
)

// DefaultRecall is what a join that is not lossless promises unless it is asked for another.
const DefaultRecall = 1 - defaultMiss

const (
	// A lossless search is chosen where it costs less than quick, or less than nearly
	// times another. Up to bearable, that other must be one that needs no calibration.
	quick, bearable, nearly = 3e9, 20e9, 3
	// K-mers must be so many times cheaper than other sampled keys, which need less memory.
	clearly = 1.5
	// Below this cost, a calibration has too little to save.
	negligible = 0.3e9
	// A calibration adds about a sixth to the recipe that it finds.
	withCalibration = 1.2
)

// Auto returns the plan for a join that names no method.
func (p *Planner) Auto(ctx context.Context, pipe *pipeline.Pipeline) (*Plan, error) {
	if p.Settings.Recall > 0 && p.kmersServe() {
		r, err := p.calibrate(ctx, pipe, Listing)
		if err != nil {
			return nil, err
		}
		return r.Plan(p.Problem), nil
	}
	best := p.uncalibrated()
	if best.Cost < negligible || best.Complete && best.Cost < bearable || !p.kmersServe() {
		return best, nil
	}
	worth := best.Cost / clearly
	if best.Complete {
		worth = best.Cost / nearly
	}
	c := p.newCalibration(pipe, DefaultRecall)
	if c.usual().cost*withCalibration > worth {
		return best, nil
	}
	r, err := c.run(ctx, Listing)
	if err != nil || r.cost > worth {
		return best, err
	}
	return r.Plan(p.Problem), nil
}

// uncalibrated returns the exact plan where it is quick or nearly the cheapest, and
// otherwise the cheaper of those whose keys are derived from a model.
func (p *Planner) uncalibrated() *Plan {
	exact := p.Exact()
	if exact.Cost < quick {
		return exact
	}
	best := p.MinJoin(MinJoinParameters{})
	if !p.Measure.Directed() { // a fragment's signature is not its parent's
		if mrsf := p.MRSF(MRSFParameters{}); mrsf.Cost <= best.Cost {
			best = mrsf
		}
	}
	if exact.Cost < nearly*best.Cost {
		return exact
	}
	return best
}

// Calibrate returns the recipe for a clustering.
func (p *Planner) Calibrate(ctx context.Context, pipe *pipeline.Pipeline) (*Recipe, error) {
	return p.calibrate(ctx, pipe, Clustering)
}

// calibrate returns the cheapest recipe that finds the share of the problem's pairs
// which the settings ask for. It is lossless where they ask for none or for all,
// where that is hardly slower, and where k-mers cannot serve.
func (p *Planner) calibrate(ctx context.Context, pipe *pipeline.Pipeline, purpose Purpose) (*Recipe, error) {
	lossless, recall := &Recipe{measure: p.Measure}, p.Settings.Recall
	if recall == 0 || recall == 1 || !p.kmersServe() {
		return lossless, nil
	}
	if lossless.cost = p.Exact().Cost; lossless.cost < negligible {
		return lossless, nil
	}
	c := p.newCalibration(pipe, recall)
	if c.usual().cost*withCalibration > lossless.cost {
		return lossless, nil
	}
	return c.run(ctx, purpose)
}

// Kmers returns the calibrated plan, however quick a lossless one would be.
func (p *Planner) Kmers(ctx context.Context, pipe *pipeline.Pipeline) (*Plan, error) {
	if !p.kmersServe() {
		return p.Exact(), nil
	}
	r, err := p.newCalibration(pipe, cmp.Or(p.Settings.Recall, DefaultRecall)).run(ctx, Listing)
	if err != nil {
		return nil, err
	}
	return r.Plan(p.Problem), nil
}
