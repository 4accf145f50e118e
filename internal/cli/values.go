package cli

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"seqjoin/internal/output"
	"seqjoin/join/job"
)

var (
	decimalSyntax = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	sizeSyntax    = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(?:([KMGT])(?:I?B)?|B)?$`)
)

func parseInt(value string, least int) (int, error) {
	n, err := strconv.Atoi(value)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s is out of range", value)
	case err != nil:
		return 0, fmt.Errorf("%q is not a whole number: write it in digits alone", value)
	case n < least:
		return 0, fmt.Errorf("%s is too small: give %d or more", value, least)
	}
	return n, nil
}

func parseSeed(value string) (uint64, error) {
	seed, err := strconv.ParseUint(value, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 to 2^64 - 1", value)
	}
	return seed, nil
}

// parseDecimal takes a finite number of 0 or more.
func parseDecimal(value string) (float64, error) {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || !decimalSyntax.MatchString(value) {
		return 0, fmt.Errorf("%q is not a decimal number of 0 or more: write it with a point, such as 0.5", value)
	}
	return x, nil
}

// parseShare takes a number from 0 to 1.
func parseShare(value string) (float64, error) {
	x, err := parseDecimal(value)
	if err == nil && x > 1 {
		return 0, fmt.Errorf("%s is above 1: give a share, such as 0.1 for 10%%", value)
	}
	return x, err
}

func parseRecall(value string) (float64, error) {
	recall, err := parseShare(value)
	if err == nil && recall == 0 {
		return 0, errors.New("0 would ask for no pair: give a share such as 0.99")
	}
	return recall, err
}

func parseMaxEdits(value string) (job.Threshold, error) {
	edits, err := parseInt(value, 0)
	if err != nil {
		return job.Threshold{}, err
	}
	return job.MaxEdits(edits)
}

// parseMemory takes bytes, or a number of K, M, G or T in powers of 1024.
func parseMemory(value string) (int64, error) {
	parts := sizeSyntax.FindStringSubmatch(strings.ToUpper(value))
	if parts == nil {
		return 0, fmt.Errorf("%q is not a size: write it as 512M or 8G", value)
	}
	size, err := strconv.ParseFloat(parts[1], 64)
	if unit := parts[2]; unit != "" {
		size = math.Ldexp(size, 10*(1+strings.Index("KMGT", unit)))
	}
	switch {
	case err != nil || size > 1<<60:
		return 0, fmt.Errorf("%s is out of range", value)
	case size < job.MinMemory:
		return 0, fmt.Errorf("%s is below the least of %s: give a size with its unit, such as 512M or 8G",
			value, output.Bytes(job.MinMemory))
	}
	return int64(size), nil
}

// A shard is share number index, from 1, of count.
type shard struct{ index, count int }

func parseShard(value string) (shard, error) {
	left, right, _ := strings.Cut(value, "/")
	index, indexErr := parseInt(left, 1)
	count, countErr := parseInt(right, index)
	if indexErr != nil || countErr != nil {
		return shard{}, fmt.Errorf("%q is not I/N with I from 1 to N: write it as 1/8", value)
	}
	return shard{index, count}, nil
}

func parseName(value string) (string, error) {
	if value == "" {
		return "", errors.New("the name is empty: is a shell variable unset?")
	}
	return value, nil
}

func parsePath(value string) (string, error) {
	if len(value) > 1 && value[0] == '-' {
		return "", fmt.Errorf("%s looks like a flag: give a name before it, or write ./%[1]s", value)
	}
	return parseName(value)
}
