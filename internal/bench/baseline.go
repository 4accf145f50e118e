package main

import (
	"context"
	"errors"
	"os/exec"
	"slices"
)

// baselineOf returns the result for the same command of -baseline, if there is one.
func (b *bench) baselineOf(p program) *result {
	if b.baseline == "" || p.name != ownName {
		return nil
	}
	p.label, p.limit = "the same, by the baseline", b.baselineLimit
	p.argv = slices.Concat([]string{b.baseline}, p.argv[1:])
	return &result{program: p}
}

// measureBaseline allows for an older seqjoin that lacks a flag, or takes too long.
func (b *bench) measureBaseline(r *result) error {
	const usageError = 2
	if r.baseline == nil {
		return nil
	}
	err := b.measureAgain(r.baseline)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() == usageError {
		r.baseline.skipped, err = "refuses these flags", nil
	} else if errors.Is(err, context.DeadlineExceeded) {
		r.baseline.skipped, err = "over "+b.baselineLimit.String(), nil
	}
	return err
}

func compareWithBaselines(results []*result) error {
	for _, r := range results {
		if r.baseline == nil || r.baseline.skipped != "" {
			continue
		}
		r.baseline.noteRatio(r, "the line above")
		ratio := r.median() / r.baseline.median()
		r.want(ratio <= 1.05, "%.2f× the time of the baseline, goal at most 1.05×", ratio)
		switch same, err := sameBytes(r, r.baseline); {
		case err != nil:
			return err
		case same:
			r.baseline.note("the same bytes")
		default:
			r.baseline.note("other bytes")
		}
	}
	return nil
}
