package main

import "fmt"

// A goal is a bound on a figure. Missing one points to a regression, or to a
// busy machine, so goals are listed apart from the figures and fail nothing.
type goal struct {
	met  bool
	text string
}

func (r *result) goalLines(row string) (lines []string) {
	for _, g := range r.goals {
		outcome := "**missed**"
		if g.met {
			outcome = "met"
		}
		lines = append(lines, fmt.Sprintf("- %s, %s, %s: %s", outcome, row, r.label, g.text))
	}
	return lines
}

func (r *result) want(met bool, format string, values ...any) {
	r.goals = append(r.goals, goal{met, fmt.Sprintf(format, values...)})
}

// wantFaster notes how many times as fast as a peer r is.
func (r *result) wantFaster(least float64, peer *result) {
	if peer.skipped == "" {
		ratio := peer.median() / r.median()
		r.note("%.1f× as fast as %s", ratio, peer.name)
		r.want(ratio >= least, "%.2f× as fast as %s, goal at least %g×", ratio, peer.name, least)
	}
}

// wantAtMost notes how many times as long as base r takes.
func (r *result) wantAtMost(most float64, base *result, name string) {
	if base.skipped == "" {
		ratio := r.noteRatio(base, name)
		r.want(ratio <= most, "%.2f× the time of %s, goal at most %.3g×", ratio, name, most)
	}
}

func (r *result) wantPeakUnder(bytes int64) {
	r.want(r.peakBytes < bytes, "a peak of %d MiB, goal under %d", r.peakBytes/mebibyte, bytes/mebibyte)
}

func (r *result) wantRecall(recall, least float64) {
	r.want(recall >= least, "recall %.6f, goal at least %g", recall, least)
}
