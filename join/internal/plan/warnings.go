package plan

import (
	"context"
	"fmt"
	"math"

	"seqjoin/join/internal/pipeline"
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

// A search is timed if the model gives it this cost, and draws a warning if it takes
// so many seconds. One that is not lossless has less to offer, so it must be slower.
const (
	worthTiming, slowSeconds, lossyPatience = 12e9, 15, 8

	advisedRecall = 0.99
	worthAdvice   = 1.5 // times faster
)

// Warn passes on the plan's warnings. If it is slow, the first says how long one of
// so many shards will take, and what a lower recall would save.
func (plan *Plan) Warn(ctx context.Context, pipe *pipeline.Pipeline, purpose Purpose, shards int) error {
	f := forecaster{Planner: plan.planner, pipe: pipe, purpose: purpose, shards: float64(max(shards, 1)), quick: slowSeconds / 8.0}
	for _, seconds := range pipe.Stats.Seconds {
		f.spent += seconds
	}
	var err error
	switch cost := plan.Cost / f.shards; {
	case plan.planner != nil && plan.Complete && cost > worthTiming:
		err = f.warnOfLossless(ctx, plan)
	case plan.recipe != nil && cost > worthTiming*lossyPatience:
		err = f.warnOfLossy(ctx, plan)
	}
	if err != nil {
		return err
	}
	for _, warning := range plan.Warnings() {
		pipe.Warn(warning)
	}
	return nil
}

func (f *forecaster) warnOfLossless(ctx context.Context, plan *Plan) error {
	lossless, err := f.seconds(ctx, func(problem Problem) *Plan { return Lossless(f.Measure, problem) }, plan.Cost)
	if err != nil || lossless < slowSeconds {
		return err
	}
	advice := "a tighter threshold is faster, but within sequences this long -recall is not"
	if f.kmersServe() {
		f.quick = 0
		lossy, err := f.secondsWithRecall(ctx, lossless/worthAdvice)
		if err != nil {
			return err
		}
		if lossy*worthAdvice < lossless {
			advice = fmt.Sprintf("with -recall %v it would find at least that share in about %s", advisedRecall, spoken(f.spent+lossy))
		} else {
			advice = fmt.Sprintf("-recall %v would save little, and take about %s", advisedRecall, spoken(f.spent+min(lossy, lossless)))
		}
	}
	f.pipe.Warn(fmt.Sprintf("this search misses no pair, and will take about %s; %s", spoken(f.spent+lossless), advice))
	return nil
}

// secondsWithRecall times the usual recipe. If that is not clearly below the rival, it
// takes the time to calibrate, since conserved sequences allow a far stricter one.
func (f *forecaster) secondsWithRecall(ctx context.Context, rival float64) (float64, error) {
	c := f.newCalibration(f.pipe, advisedRecall)
	r := c.usual()
	seconds, err := f.seconds(ctx, r.Plan, r.cost)
	if err != nil || r.Complete() || seconds*worthAdvice*worthAdvice < rival {
		return seconds * withCalibration, err
	}
	if r, err = c.run(ctx, f.purpose); err != nil {
		return 0, err
	}
	seconds, err = f.seconds(ctx, r.Plan, r.cost)
	return seconds * withCalibration, err
}

func (f *forecaster) warnOfLossy(ctx context.Context, plan *Plan) error {
	seconds, err := f.seconds(ctx, plan.recipe.Plan, plan.Cost)
	if err == nil && seconds >= slowSeconds*lossyPatience {
		f.pipe.Warn(fmt.Sprintf("this search will take about %s; a lower -recall or a tighter threshold is faster", spoken(f.spent+seconds)))
	}
	return err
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
