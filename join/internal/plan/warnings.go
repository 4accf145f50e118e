package plan

import (
	"cmp"
	"context"
	"fmt"

	"seqjoin/join/internal/offer"
	"seqjoin/join/job"
)

// Warn tells the user what they should know before one of some shards is searched. If
// it had to time the search for that, it returns about how many pairs a shard has.
func (plan *Plan) Warn(ctx context.Context, shards int) (pairs float64, err error) {
	p := plan.planner
	if p.Settings.Warn == nil {
		return 0, nil
	}
	err = p.pipe.Apart(job.StepPlan, func() (err error) {
		pairs, err = plan.warnIfSlow(ctx, float64(max(shards, 1)))
		return err
	})
	for _, warning := range [...]string{p.chanceWarning(), plan.unfilteredWarning(), plan.weakWarning()} {
		if warning != "" && err == nil {
			p.pipe.Warn(warning)
		}
	}
	return pairs, err
}

// unfilteredWarning is for a search that compares all pairs: because that takes long, or
// because it would with more sequences.
func (plan *Plan) unfilteredWarning() string {
	const longCost, fewPairs = 10e9, 1000
	var all, unfiltered, forced, cost float64
	for _, mc := range plan.merged {
		for _, o := range mc.options {
			all += o.class.Pairs
			// Where no filter is lossless but a lossy one works, the forecast has said so.
			if o.Setting.Scheme != offer.Exhaustive || hasWideSetting(o.class) {
				continue
			}
			unfiltered, cost = unfiltered+o.class.Pairs, cost+o.price
			if len(collect(o.class, plan.planner.lossless, offer.Aim{})) == 1 {
				forced += o.class.Pairs
			}
		}
	}
	if cost < longCost && forced <= max(fewPairs, all/2) {
		return ""
	}
	return fmt.Sprintf("no filter works at this threshold for %.3g pairs: comparing them one by one takes time that grows with the square of the input", unfiltered)
}

// weakWarning is for parameters of the user's that miss far more than derived ones would.
func (plan *Plan) weakWarning() string {
	const far = 5 // times as much
	var pairs, missed float64
	var shortest, longest int
	for _, mc := range plan.merged {
		for _, o := range mc.options {
			if o.Miss > far*(1-cmp.Or(plan.request.Recall, DefaultRecall)) {
				pairs, missed = pairs+o.class.Pairs, missed+o.class.Pairs*o.Miss
				shortest, longest = cmp.Or(shortest, o.class.Shortest), o.class.Longest
			}
		}
	}
	if pairs == 0 {
		return ""
	}
	return fmt.Sprintf(
		"the given parameters may miss about %.0f%% of the pairs near the threshold at lengths %d to %d: leave them out to have them derived, or measure with -audit",
		100*missed/pairs, shortest, longest)
}
