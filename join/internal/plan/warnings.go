package plan

import (
	"context"
	"fmt"
	"math"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/job"
)

// Warnings returns what the user should know before the search starts.
func (plan *Plan) Warnings() (warnings []string) {
	const longCost, fewPairs = 10e9, 1000
	if plan.planner != nil {
		warnings = plan.planner.chanceWarnings()
	}
	if u := plan.unfiltered; u.cost > longCost || u.pairs > fewPairs && u.pairs > plan.pairs/2 {
		warnings = append(warnings, fmt.Sprintf(
			"no filter works at this threshold for %.3g pairs: comparing them one by one takes time that grows with the square of the input", u.pairs))
	}
	if w := plan.weak; w.pairs > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the given parameters may miss about %.0f%% of the pairs near the threshold at lengths %d to %d: leave them out to have them derived, or measure with -audit",
			100*w.missed/w.pairs, w.shortest, w.longest))
	}
	return warnings
}

// Warn passes on the plan's warnings. If it is lossless and slow, the first says how
// long one of so many shards will take, and what a lower recall would save.
func (plan *Plan) Warn(ctx context.Context, pipe *pipeline.Pipeline, purpose Purpose, shards int) error {
	const worthTiming = 12e9 // by the model
	if parts := float64(max(shards, 1)); plan.planner != nil && plan.Complete && plan.Cost/parts > worthTiming {
		warning, err := plan.planner.slowWarning(ctx, pipe, plan, purpose, parts)
		if err != nil {
			return err
		}
		if warning != "" {
			pipe.Warn(warning)
		}
	}
	for _, warning := range plan.Warnings() {
		pipe.Warn(warning)
	}
	return nil
}

func (p *Planner) slowWarning(ctx context.Context, pipe *pipeline.Pipeline, chosen *Plan, purpose Purpose, parts float64) (warning string, err error) {
	const slowSeconds, advisedRecall, worthAdvice = 15, 0.99, 1.5 // times faster
	var spent float64
	for _, seconds := range pipe.Stats.Seconds {
		spent += seconds
	}
	err = pipe.Apart(job.StepPlan, func() error {
		exact := func(problem Problem) *Plan { return Lossless(p.Measure, problem) }
		lossless, err := p.forecast(ctx, pipe, exact, chosen.Cost, purpose)
		if lossless /= parts; err != nil || lossless < slowSeconds {
			return err
		}
		warning = "this search misses no pair, and will take about " + spoken(spent+lossless)
		if p.Measure.Directed() {
			warning += "; under -contain only a tighter threshold is much faster, not -recall"
			return nil
		}
		r := p.newCalibration(pipe, advisedRecall).usual()
		lossy, err := p.forecast(ctx, pipe, r.Plan, r.cost, purpose)
		if lossy *= withCalibration / parts; lossy*worthAdvice < lossless {
			warning += fmt.Sprintf("; with -recall %v it would find at least that share of them in about %s", advisedRecall, spoken(spent+lossy))
		} else {
			warning += fmt.Sprintf("; -recall %v would save little, and take about %s", advisedRecall, spoken(spent+min(lossy, lossless)))
		}
		return err
	})
	return warning, err
}

// spoken returns a time to two digits, in the unit that suits it.
func spoken(seconds float64) string {
	amount, unit := max(seconds, 1), "s"
	for _, larger := range [...]struct {
		times float64
		unit  string
	}{{60, "minutes"}, {60, "hours"}, {24, "days"}} {
		if amount < 2*larger.times {
			break
		}
		amount, unit = amount/larger.times, larger.unit
	}
	step := math.Pow(10, max(math.Floor(math.Log10(amount))-1, 0))
	return fmt.Sprintf("%.0f %s", math.Round(amount/step)*step, unit)
}
