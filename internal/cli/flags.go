package cli

import (
	"strconv"

	"seqjoin/join/job"
)

// jobFlags are those that run and cluster share.
type jobFlags struct {
	input                        inputFlags
	settings                     job.Settings
	others                       []*[]string // the files of the flags whose records -in is compared with
	thresholdFlag, thresholdText string      // as they were given

	out, stats, report, cpuProfile string
	header, quiet                  bool
}

const defaultSeed = 1

func recallOption(dst *float64) *option {
	return valueOption(dst, "recall", "X", "find at least this share of the similar pairs; lower is faster, 1 is lossless", parseRecall)
}

func seedOption(dst *uint64) *option {
	*dst = defaultSeed
	return valueOption(dst, "seed", "N", "seed of all randomness", parseSeed).withDefault(strconv.Itoa(defaultSeed))
}
