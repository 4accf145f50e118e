package output

import (
	"maps"
	"math"
	"slices"
	"sort"
	"strconv"

	"seqjoin/internal/columns"
)

const (
	maxBins   = 40
	maxLabels = 8
)

// A histogram is one plot of the report.
type histogram struct {
	Title, Axis string
	Top         string // the count at the top of the plot
	Bins        []bin
}

type bin struct {
	Height float64 // in percent of the plot
	Label  string  // where the bin starts; "" where labels would crowd
	Detail string
}

// A scale says how to plot counts by value.
type scale struct {
	title, axis, noun string
	shares            bool // values are in steps of 1/columns.ShareSteps
	doubling          bool // each bin is twice as wide as the last
}

// plot bins counts, which must not be empty.
func (s scale) plot(counts map[int]int64) histogram {
	values := slices.Sorted(maps.Keys(counts))
	edges := evenEdges(values[0], values[len(values)-1])
	if s.doubling {
		edges = doublingEdges(values[0], values[len(values)-1])
	}
	totals := make([]int64, len(edges)-1)
	for _, value := range values {
		totals[sort.SearchInts(edges, value+1)-1] += counts[value]
	}

	top := roundUp(int(slices.Max(totals)))
	h := histogram{Title: s.title, Axis: s.axis, Top: counted(int64(top), s.noun)}
	labelEvery := roundUp((len(totals) + maxLabels - 1) / maxLabels)
	firstBin := edges[0] / (edges[1] - edges[0]) // counted from 0, so that labels are round
	for i, total := range totals {
		b := bin{Height: 100 * float64(total) / float64(top), Detail: s.format(edges[i])}
		if (firstBin+i)%labelEvery == 0 {
			b.Label = b.Detail
		}
		if last := edges[i+1] - 1; last > edges[i] {
			b.Detail += " to " + s.format(last)
		}
		b.Detail += ": " + counted(total, s.noun)
		h.Bins = append(h.Bins, b)
	}
	return h
}

func (s scale) format(value int) string {
	if s.shares {
		return strconv.FormatFloat(float64(value)/columns.ShareSteps, 'f', -1, 64)
	}
	return Count(value)
}

// evenEdges returns the edges of bins of one round width that cover least to most.
func evenEdges(least, most int) []int {
	width := roundUp((most-least)/maxBins + 1)
	edges := []int{least - least%width}
	for edge := edges[0]; edge <= most; edge += width {
		edges = append(edges, edge+width)
	}
	return edges
}

// doublingEdges returns the powers of two that cover least, which is positive, to most.
func doublingEdges(least, most int) []int {
	edges := []int{1 << int(math.Log2(float64(least)))}
	for edge := edges[0]; edge <= most; edge *= 2 {
		edges = append(edges, 2*edge)
	}
	return edges
}

// roundUp returns the first of 1, 2, 5, 10, 20, 50 and so on that is at least n.
func roundUp(n int) int {
	for power := 1; ; power *= 10 {
		for _, digit := range []int{1, 2, 5} {
			if digit*power >= n {
				return digit * power
			}
		}
	}
}
