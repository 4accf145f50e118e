package cli

import (
	"strconv"

	"seqjoin/join/job"
)

const defaultSeed = 1

// thresholdOption is a flag that sets the threshold, and excludes the others that do.
func (f *jobFlags) thresholdOption(name, argument, usage string, parse func(string) (job.Threshold, error)) *option {
	return valueOption(&f.settings.Threshold, name, argument, usage, func(value string) (job.Threshold, error) {
		if f.thresholdFlag != "" && f.thresholdFlag != name {
			return job.Threshold{}, badOption(name, "excludes -%s: give one threshold", f.thresholdFlag)
		}
		f.thresholdFlag, f.thresholdText = name, value
		return parse(value)
	})
}

// editOptions say which sequences are similar by their edits.
func (f *jobFlags) editOptions() []*option {
	s := &f.settings
	return []*option{
		f.thresholdOption("lambda", "X", "similar when edits <= X * longer length", job.Lambda).withDefault("0.15"),
		f.thresholdOption("identity", "X", "the same as -lambda 1-X; 0.9 is 90%", job.Identity),
		f.thresholdOption("max-edits", "K", "similar when edits <= K", parseMaxEdits),
		switchOption(&s.Contain, "contain", "find the shorter sequence inside the longer; -lambda and -identity are then of the shorter length"),
		valueOption(&s.MinCover, "min-cover", "X", "with -contain: the shorter has at least X of the longer's length", job.MinCover).withDefault("0"),
		switchOption(&s.Hamming, "hamming", "substitutions only, between equal lengths"),
		f.strandOption(),
		choiceOption(&s.Ambiguous, "ambiguous", "a code such as N or X equals itself, whatever it can stand for, or nothing",
			job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch).withDefault(string(job.AmbiguousLiteral)),
	}
}

func recallOption(dst *float64) *option {
	return valueOption(dst, "recall", "X", "find at least this share of the similar pairs; lower is faster, 1 is lossless", parseRecall)
}

func seedOption(dst *uint64) *option {
	*dst = defaultSeed
	return valueOption(dst, "seed", "N", "seed of all randomness", parseSeed).withDefault(strconv.Itoa(defaultSeed))
}

func outOption(dst *string) *option {
	return fileOption(dst, "out", "where to write; compressed if the name ends in .gz or .zst").
		withAlias("o").withDefault("standard output")
}

// jobFlags are those that run and cluster share.
type jobFlags struct {
	input                        inputFlags
	settings                     job.Settings
	thresholdFlag, thresholdText string // as they were given

	out, stats, report, cpuProfile string
	header, quiet                  bool
}

func (f *jobFlags) outputOptions() []*option {
	return []*option{
		outOption(&f.out),
		switchOption(&f.header, "header", "start with a row of column names"),
		fileOption(&f.stats, "stats", "write the run's figures as JSON"),
		fileOption(&f.report, "report", "write one self-contained HTML page with plots"),
		switchOption(&f.quiet, "quiet", "no progress or summary; warnings stay"),
	}
}

func (f *jobFlags) hiddenGroup() optionGroup {
	return optionGroup{options: []*option{fileOption(&f.cpuProfile, "cpuprofile", "write a CPU profile")}}
}

// checkHeader takes the format's row of column names, or "" if it has none.
func (f *jobFlags) checkHeader(names, format string) error {
	if f.header && names == "" {
		return badOption("header", "-format %s has no header row: drop one of the two", format)
	}
	return nil
}
