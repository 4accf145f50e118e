package cli

import (
	"cmp"

	"seqjoin/join/job"
)

const defaultMinBits, defaultCoverage = "50", "0.8"

// localGroup says which proteins are similar by their best local alignment. It must
// follow editOptions in a command, since -local gives -identity another meaning.
func (f *jobFlags) localGroup() optionGroup {
	var local bool
	s, on := &f.settings, switchOption(&local, "local", "compare proteins by their best local alignment (Smith-Waterman, BLOSUM62); "+
		"-identity is then over its columns, and -contain covers only the shorter")
	minBits := valueOption(&s.Threshold, "min-bits", "B", "least bit score", decimalThreshold(job.MinBits)).withDefault(defaultMinBits)
	eValue := valueOption(&s.Threshold, "evalue", "E", "in place of -min-bits: greatest e-value", decimalThreshold(job.EValue))
	coverage := valueOption(&s.Coverage, "coverage", "X", "the alignment spans at least X of each; 0 finds shared domains", job.Coverage).withDefault(defaultCoverage)

	parseSwitch, parseMinBits, parseCoverage := on.parse, minBits.parse, coverage.parse
	on.parse = func(value string) error {
		if err := parseSwitch(value); err != nil || !local || f.thresholdFlag == "local" {
			return err
		}
		if minBits.given() && eValue.given() {
			return badOption("evalue", "excludes -min-bits: give one of the two")
		}
		return cmp.Or(f.takeThresholdForLocal(), parseMinBits(defaultMinBits), parseCoverage(defaultCoverage))
	}
	for _, o := range []*option{minBits, eValue, coverage} {
		parse := o.parse
		o.parse = func(value string) error {
			if !local {
				return badOption(o.name, "is only for -local: add that, or drop this flag")
			}
			return parse(value)
		}
	}
	return optionGroup{"Similarity by local alignment", []*option{on, minBits, eValue, coverage}}
}

// takeThresholdForLocal keeps an -identity, and refuses any other threshold.
func (f *jobFlags) takeThresholdForLocal() (err error) {
	switch f.thresholdFlag {
	case "":
	case "identity":
		f.settings.MinIdentity, err = job.MinIdentity(f.thresholdText)
	default:
		return badOption("local", "excludes -%s: bound it by -identity, -coverage, -min-bits or -evalue", f.thresholdFlag)
	}
	f.thresholdFlag = "local"
	return err
}

func decimalThreshold(of func(float64) (job.Threshold, error)) func(string) (job.Threshold, error) {
	return func(value string) (job.Threshold, error) {
		x, err := parseDecimal(value)
		if err != nil {
			return job.Threshold{}, err
		}
		return of(x)
	}
}
