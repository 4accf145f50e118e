package cluster

import (
	"cmp"
	"fmt"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/job"
)

const (
	defaultEpsilon = 0.95
	maxHashes      = 4096
	carterWegman   = "carter-wegman"
	multiplyShift  = "multiply-shift"
)

// Check refuses options that cannot work, whatever the input. Run calls it too.
func (o Options) Check() error {
	if err := o.complete(); err != nil {
		return err
	}
	return o.Settings.Check()
}

// complete refuses options that cannot work, and fills in the defaults.
func (o *Options) complete() error {
	const noSearch = "with -pairs there is no search: give it to the run that makes the table, or drop -pairs"
	o.Method = cmp.Or(o.Method, Greedy)
	if o.Method == MaxMin {
		o.Order = cmp.Or(o.Order, ByInput)
	}
	o.Order = cmp.Or(o.Order, ByLength)
	switch {
	case !slices.Contains([]Method{Greedy, Components, MaxMin}, o.Method):
		return &job.OptionError{Option: "method", Problem: fmt.Sprintf("%q is unknown: give greedy, components or maxmin", o.Method)}
	case !slices.Contains([]Order{ByLength, ByInput, BySize}, o.Order):
		return &job.OptionError{Option: "order", Problem: fmt.Sprintf("%q is unknown: give length, input or size", o.Order)}
	case !slices.Contains([]Assignment{"", AssignFirst, AssignNearest}, o.Assign):
		return &job.OptionError{Option: "assign", Problem: fmt.Sprintf("%q is unknown: give first or nearest", o.Assign)}
	case o.MinSize < 0:
		return &job.OptionError{Option: "min-size", Problem: "must be 1 or more"}
	case o.Audit < 0:
		return &job.OptionError{Option: "audit", Problem: "must be 1 or more"}
	case len(o.Pairs) > 0 && o.Recall != 0:
		return &job.OptionError{Option: "recall", Problem: noSearch}
	case len(o.Pairs) > 0 && o.Audit != 0:
		return &job.OptionError{Option: "audit", Problem: noSearch}
	case o.Threshold.Measure() == job.MeasureJaccard:
		return &job.OptionError{Option: "jaccard", Problem: "clustering is by edit distance: join by -jaccard first, and give the result as -pairs"}
	}
	if err := o.checkUse(); err != nil {
		return err
	}
	if o.Method == MaxMin {
		return o.checkMaxMin()
	}
	return nil
}

// checkUse refuses an option that the method has no use for.
func (o *Options) checkUse() error {
	type limit struct {
		methods []Method
		reason  string // why the others have no use for it
	}
	var (
		edits    = limit{[]Method{Greedy, Components}, "it compares sketches, and counts no edits"}
		greedy   = limit{[]Method{Greedy}, "only greedy measures each member against its representative"}
		sketches = limit{[]Method{MaxMin}, "it makes no sketches"}
	)
	for _, option := range []struct {
		name  string
		given bool
		limit
	}{
		{string(o.Threshold.Measure()), o.Threshold.Measure() != "", edits},
		{"pairs", len(o.Pairs) > 0, edits},
		{"contain", o.Contain, edits},
		{"hamming", o.Hamming, edits},
		{"ambiguous", cmp.Or(o.Ambiguous, job.AmbiguousLiteral) != job.AmbiguousLiteral, edits},
		{"recall", o.Recall != 0, edits},
		{"audit", o.Audit != 0, edits},
		{"fixed", len(o.Fixed) > 0, greedy},
		{"assign", o.Assign != "", greedy},
		{"epsilon", o.Epsilon != 0, sketches},
		{"k", o.K != 0, sketches},
		{"hashes", o.Hashes != 0, sketches},
		{"sketch", o.Sketch != "", sketches},
		{"hash", o.Hash != "", sketches},
	} {
		if option.given && !slices.Contains(option.methods, o.Method) {
			return &job.OptionError{Option: option.name, Problem: fmt.Sprintf(
				"-method %s does not use it: drop it, or change the method (%s)", o.Method, option.reason)}
		}
	}
	return nil
}

// checkMaxMin also fills in epsilon, the sketch and the hash.
func (o *Options) checkMaxMin() error {
	o.Epsilon, o.Sketch, o.Hash = cmp.Or(o.Epsilon, defaultEpsilon), cmp.Or(o.Sketch, string(measure.SketchMM)), cmp.Or(o.Hash, carterWegman)
	switch kind := measure.SketchKind(o.Sketch); {
	case !(o.Epsilon > 0 && o.Epsilon <= 1):
		return &job.OptionError{Option: "epsilon", Problem: fmt.Sprintf("%v is outside (0, 1]: give a share such as 0.95", o.Epsilon)}
	case kind != measure.SketchMM && kind != measure.SketchHalf && kind != measure.SketchMin:
		return &job.OptionError{Option: "sketch", Problem: fmt.Sprintf("%q is unknown: give mm, half or min", o.Sketch)}
	case o.Hash != carterWegman && o.Hash != multiplyShift:
		return &job.OptionError{Option: "hash", Problem: fmt.Sprintf("%q is unknown: give %s or %s", o.Hash, carterWegman, multiplyShift)}
	case o.K < 0:
		return &job.OptionError{Option: "k", Problem: "must be 1 or more"}
	case o.Hashes < 0 || o.Hashes > maxHashes:
		return &job.OptionError{Option: "hashes", Problem: fmt.Sprintf("must be from 1 to %d", maxHashes)}
	case kind == measure.SketchHalf && o.Hashes%2 != 0:
		return &job.OptionError{Option: "hashes", Problem: fmt.Sprintf("-sketch half takes two values from each function: give an even number, such as %d", o.Hashes+1)}
	}
	return nil
}
