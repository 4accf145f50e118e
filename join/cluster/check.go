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
	case o.Threshold.Measure() == job.MeasureJaccard:
		return &job.OptionError{Option: "jaccard", Problem: "clustering is by edit distance: join by -jaccard first, and give the result as -pairs"}
	}
	for _, option := range []struct {
		name            string
		given, isMaxMin bool
	}{
		{string(o.Threshold.Measure()), o.Threshold.Measure() != "", false},
		{"pairs", len(o.Pairs) > 0, false},
		{"epsilon", o.Epsilon != 0, true},
		{"k", o.K != 0, true},
		{"hashes", o.Hashes != 0, true},
		{"sketch", o.Sketch != "", true},
		{"hash", o.Hash != "", true},
	} {
		if option.given && option.isMaxMin != (o.Method == MaxMin) {
			return &job.OptionError{Option: option.name, Problem: fmt.Sprintf("-method %s does not use it: drop it, or change the method", o.Method)}
		}
	}
	if o.Method == MaxMin {
		return o.checkMaxMin()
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
