package join

import (
	"cmp"
	"fmt"
	"slices"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/job"
)

// A parameter is a method's setting, for checking.
type parameter struct {
	name        string
	value, most int
	methods     []Method
}

func (o *Options) parameters() []parameter {
	mrsf, minJoin, plsh := []Method{MRSF}, []Method{MinJoin}, []Method{PLSH}
	sketchBits := o.SketchBits
	if o.NoSketch {
		sketchBits = 1
	}
	return []parameter{
		{"q", o.Q, 64, []Method{MRSF, MinJoin}},
		{"slices", o.Slices, 16, mrsf},
		{"iterations", o.Iterations, 4096, mrsf},
		{"sketch-bits", sketchBits, 16384, mrsf},
		{"fmax", o.FMax, 1 << 31, mrsf},
		{"partitions", o.Partitions, 1 << 24, minJoin},
		{"repeats", o.Repeats, 64, minJoin},
		{"bands", o.Bands, 4096, plsh},
		{"rows", o.Rows, 64, plsh},
		{"min-bands", o.MinBands, 4096, plsh},
	}
}

// Check refuses options that cannot work for any input, and settles the method
// where the measure does. Run calls it too.
func (o *Options) Check() error {
	if err := o.checkMethod(); err != nil {
		return err
	}
	for _, p := range o.parameters() {
		switch {
		case p.value == 0:
		case !slices.Contains(p.methods, o.Method):
			return optionError(p.name, "-method %s does not use it: drop it, or give -method %s", o.Method, p.methods[0])
		case p.value < 0 || p.value > p.most:
			return optionError(p.name, "%d is out of range: give 1 to %d", p.value, p.most)
		}
	}
	switch {
	case o.Best < 0:
		return optionError("best", "must be 1 or more")
	case o.OneWay && len(o.Against) == 0:
		return optionError("one-way", "asks that a record of -in lie in one of -against: add -against, or drop this flag")
	case o.Audit < 0:
		return optionError("audit", "must be 1 or more")
	case (o.Shard != 0 || o.Shards != 0) && (o.Shard < 1 || o.Shard > o.Shards):
		return optionError("shard", "%d/%d is no share: give I/N with I from 1 to N", o.Shard, o.Shards)
	case o.Bands > 0 && o.MinBands > o.Bands:
		return optionError("min-bands", "no pair can agree in %d of %d bands: lower it, or raise -bands", o.MinBands, o.Bands)
	case max(o.Bands, o.MinBands)*o.Rows > lsh.MaxValues:
		return optionError("rows", "%d bands of %d rows are more than %d values: lower one of the two",
			max(o.Bands, o.MinBands), o.Rows, lsh.MaxValues)
	}
	return measure.Check(&o.Settings, measure.Options{K: o.K, Tokens: string(o.Tokens)})
}

func (o *Options) checkMethod() error {
	o.Method = cmp.Or(o.Method, Auto)
	jaccard := o.Threshold.Measure() == job.MeasureJaccard
	switch {
	case !slices.Contains([]Method{Auto, MRSF, MinJoin, SharedKmers, Seeds, Exact, PLSH}, o.Method):
		return optionError("method", "%q is unknown: give auto, mrsf, minjoin, kmers, seeds, exact or plsh", o.Method)
	case o.Threshold.Local() && o.Method != Auto && o.Method != Seeds && o.Method != Exact:
		return optionError("method", "%s knows no local alignment: with -local give seeds or exact", o.Method)
	case !o.Threshold.Local() && o.Method == Seeds:
		return optionError("method", "seeds is only for -local: add that, or give another method")
	case o.Recall == 1 && o.Method == Auto:
		o.Method = Exact
	case jaccard && o.Method == Auto:
		o.Method = PLSH
	case jaccard && o.Method != PLSH && o.Method != Exact:
		return optionError("method", "%s is for edit distance: with -jaccard give plsh or exact", o.Method)
	case o.Contain && o.Method == MRSF:
		return optionError("method", "mrsf signs whole sequences, and cannot find fragments: with -contain give exact, kmers or minjoin")
	case o.Recall == 1 && o.Method != Exact:
		return optionError("recall", "-method %s can miss a pair: for a recall of 1 give exact, or no method", o.Method)
	case !jaccard && o.Method == PLSH:
		return optionError("method", "plsh needs a threshold such as -jaccard 0.7")
	}
	return nil
}

func optionError(option, format string, args ...any) error {
	return &job.OptionError{Option: option, Problem: fmt.Sprintf(format, args...)}
}
