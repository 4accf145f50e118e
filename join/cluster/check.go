package cluster

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/job"
)

const (
	defaultEpsilon = 0.95
	maxHashes      = 4096
	carterWegman   = "carter-wegman"
	multiplyShift  = "multiply-shift"

	// Those of UMI-tools and of UNOISE3.
	defaultRatio, defaultAlpha, defaultMinCount = 2, 2, 8
)

// Check refuses options that cannot work, whatever the input. Run calls it too.
func (o Options) Check() error {
	_, err := o.Completed()
	return err
}

// Completed is Check, and also returns the options with what their method implies.
func (o Options) Completed() (Options, error) {
	if err := o.complete(); err != nil {
		return o, err
	}
	return o, o.Settings.Check()
}

// complete refuses options that cannot work, and fills in the defaults.
func (o *Options) complete() error {
	const noSearch = "with -pairs there is no search: give it to the run that makes the table, or drop -pairs"
	o.Method = cmp.Or(o.Method, Greedy)
	switch {
	case o.Method.goesByCounts():
		o.Order = cmp.Or(o.Order, BySize)
	case o.Method == MaxMin, o.hasReferences():
		o.Order = cmp.Or(o.Order, ByInput)
	}
	o.Order = cmp.Or(o.Order, ByLength)
	switch {
	case !slices.Contains([]Method{Greedy, Components, MaxMin, Directional, Unoise}, o.Method):
		return &job.OptionError{Option: "method", Problem: fmt.Sprintf("%q is unknown: give greedy, components, directional, unoise or maxmin", o.Method)}
	case !slices.Contains([]Order{ByLength, ByInput, BySize}, o.Order):
		return &job.OptionError{Option: "order", Problem: fmt.Sprintf("%q is unknown: give length, input or size", o.Order)}
	case !slices.Contains([]Assignment{"", AssignFirst, AssignNearest, AssignUnique}, o.Assign):
		return &job.OptionError{Option: "assign", Problem: fmt.Sprintf("%q is unknown: give first, nearest or unique", o.Assign)}
	case o.MinSize < 0:
		return &job.OptionError{Option: "min-size", Problem: "must be 1 or more"}
	case o.Audit < 0:
		return &job.OptionError{Option: "audit", Problem: "must be 1 or more"}
	case len(o.Pairs) > 0 && o.Recall != 0:
		return &job.OptionError{Option: "recall", Problem: noSearch}
	case len(o.Pairs) > 0 && o.Audit != 0:
		return &job.OptionError{Option: "audit", Problem: noSearch}
	}
	if err := cmp.Or(measure.Check(&o.Settings, o.ofMeasure), o.checkUse(), o.checkOneWay()); err != nil {
		return err
	}
	switch {
	case o.Method == MaxMin:
		return o.checkMaxMin()
	case o.Method.goesByCounts():
		return o.checkCounts()
	}
	return o.checkReferences()
}

// checkUse refuses an option that the method has no use for.
func (o *Options) checkUse() error {
	type limit struct {
		methods []Method
		reason  string // why the others have no use for it
	}
	var (
		edits       = limit{[]Method{Greedy, Components, Directional, Unoise}, "it compares sketches, and counts no edits"}
		audited     = limit{[]Method{Greedy, Components}, "an audit counts similar pairs that were left apart, which it does on purpose"}
		directional = limit{[]Method{Directional}, "it is the ratio of counts for directional"}
		unoise      = limit{[]Method{Unoise}, "it belongs to the rule of unoise"}
		greedy      = limit{[]Method{Greedy}, "only greedy takes given representatives, and has a choice among several"}
		sketches    = limit{[]Method{MaxMin}, "it makes no sketches"}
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
		{"audit", o.Audit != 0, audited},
		{"ratio", o.Ratio != 0, directional},
		{"alpha", o.Alpha != 0, unoise},
		{"min-count", o.MinCount != 0, unoise},
		{"reference", o.hasReferences(), greedy},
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

// checkCounts also fills in what the methods that go by counts imply.
func (o *Options) checkCounts() (err error) {
	o.Sizes = true
	_, byEdits := measure.For(&o.Settings, measure.Options{}).(measure.ByEdits)
	unset := byEdits && o.Threshold.Measure() == "" && len(o.Pairs) == 0
	if o.Method == Directional {
		o.Ratio = cmp.Or(o.Ratio, defaultRatio)
		if unset {
			o.Threshold, err = job.MaxEdits(1)
			o.Hamming = o.Hamming || !o.Contain
		}
	} else {
		o.Alpha, o.MinCount = cmp.Or(o.Alpha, defaultAlpha), cmp.Or(o.MinCount, defaultMinCount)
		if unset {
			o.Threshold, err = job.Identity("0.97")
		}
	}
	switch {
	case o.Method == Unoise && !byEdits:
		return &job.OptionError{Option: "method", Problem: "unoise goes by a pair's edits, which this measure does not count: use directional"}
	case o.Order != BySize:
		return &job.OptionError{Option: "order", Problem: fmt.Sprintf("-method %s takes sequences by falling count: drop it", o.Method)}
	case o.Method == Directional && !(o.Ratio >= 1 && o.Ratio <= math.MaxFloat64):
		return &job.OptionError{Option: "ratio", Problem: fmt.Sprintf("%v is not 1 or more: give how many times as common a sequence must be as its error, such as 2", o.Ratio)}
	case !(o.Alpha >= 0 && o.Alpha <= math.MaxFloat64):
		return &job.OptionError{Option: "alpha", Problem: fmt.Sprintf("%v is not above 0: give a number such as 2", o.Alpha)}
	case o.MinCount < 0:
		return &job.OptionError{Option: "min-count", Problem: "must be 1 or more"}
	}
	return err
}

// checkReferences also fills in their assignment.
func (o *Options) checkReferences() error {
	switch {
	case !o.hasReferences() && o.Assign == AssignUnique:
		return &job.OptionError{Option: "assign", Problem: "unique leaves some records without a cluster, which only -reference allows: add that, or give nearest"}
	case !o.hasReferences():
		return nil
	case len(o.Fixed) > 0:
		return &job.OptionError{Option: "fixed", Problem: "the records of -reference are the only representatives: drop one of the two"}
	case o.Audit != 0:
		return &job.OptionError{Option: "audit", Problem: "it looks for similar representatives, and those of -reference are given: drop it, or use run -against -best 1 -audit"}
	}
	o.Assign = cmp.Or(o.Assign, AssignNearest)
	return nil
}

func (o *Options) hasReferences() bool { return len(o.References) > 0 }

// MayLeaveUnmatched tells whether a record can end in no cluster.
func (o Options) MayLeaveUnmatched() bool { return o.hasReferences() || o.Method == Unoise }

// UsesAbundances tells whether they bear on the clusters, or are asked for with them.
func (o Options) UsesAbundances() bool {
	return o.sumsAbundances() || o.Order == BySize || o.KeepSamples
}

func (o *Options) sumsAbundances() bool { return o.Sizes || o.Totals }

// needsDistances tells whether members go to the nearest of several representatives.
func (o *Options) needsDistances() bool {
	return o.Assign == AssignNearest || o.Assign == AssignUnique || o.Method == Unoise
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
