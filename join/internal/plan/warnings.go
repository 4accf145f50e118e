package plan

import (
	"fmt"
	"math"
)

// Warnings returns what the user should know before the search starts.
func (plan *Plan) Warnings() (warnings []string) {
	const second, fewPairs = 1e9, 1000
	if plan.planner != nil {
		warnings = plan.planner.chanceWarnings()
	}
	if u := plan.unfiltered; u.cost > 10*second || u.pairs > fewPairs && u.pairs > plan.pairs/2 {
		warnings = append(warnings, fmt.Sprintf(
			"no filter works at this threshold: %.3g pairs will be compared one by one, in roughly %.0f s of processor time, which grows with the square of the input",
			u.pairs, math.Ceil(u.cost/second)))
	}
	if w := plan.weak; w.pairs > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the given parameters may miss about %.0f%% of the pairs near the threshold at lengths %d to %d: leave them out to have them derived, or measure with -audit",
			100*w.missed/w.pairs, w.shortest, w.longest))
	}
	return warnings
}
