// Package seeds is the filter for local alignment of proteins. A pair passes if it has a hit that
// survives three tests, each dearer than the one before and given to far fewer:
//
//  1. The two share a seed: four letters under a spaced shape (seeds.go).
//  2. The seed and the 16 letters on either side score well without gaps (flanks.go).
//  3. The diagonals around it weigh enough for proteins of these lengths (waterman.Band).
//
// Copies always pass. The filter is not lossless. Whether it passes a pair depends on the two
// proteins and the setting alone: not on the block, on which of the two is indexed, or on the
// kernel. So a search may be divided in any way, and a sample of pairs shows what it misses.
//
// table.go stores the seeds of a block, and match.go and weigh.go take probes through the tests.
package seeds

import (
	"context"
	"math/bits"
	"slices"

	"seqjoin/editdist"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
)

// A Filter is one setting of the three tests.
type Filter struct {
	// Densities are the seeds that a protein keeps for each letter, by its length. The
	// last is for all longer ones too. They are above 0.
	Densities []float64
	// LeastFlanked is what a seed must score together with its flanks.
	LeastFlanked int
	// LeastWeight returns what a band must weigh for a pair of these lengths.
	LeastWeight func(shorter, longer int) int
	// LeastRatio of the shorter length to the longer may be 0.
	LeastRatio float64
}

func (f *Filter) density(length int) float64 { return f.Densities[min(length, len(f.Densities)-1)] }

// fits tells whether two lengths are near enough.
func (f *Filter) fits(shorter, longer int) bool {
	return float64(shorter) >= f.LeastRatio*float64(longer)
}

// chanceScore returns what the best gapless piece of a diagonal seldom exceeds by chance.
// That is about 2 more for each doubling of its length.
func chanceScore(shorter int) int { return 2 + 2*bits.Len(uint(shorter)) }

// bandOf returns the middle of the band that a hit is weighed by. Nearby hits share one.
// It rounds alike on both sides of 0.
func bandOf(diagonal int) int {
	return (diagonal + bandStep/2 + diagonal>>63*bandStep) / bandStep * bandStep
}

const bandStep = 16

// MostKeys returns the most seeds that a protein has.
func (f *Filter) MostKeys(length int) int { return length * ShapesFor(f.density(length)) }

// Probing implements index.Filter.
func (*Filter) Probing() index.Probing { return index.ByOwnKeys }

// Bytes implements index.Filter.
func (f *Filter) Bytes(rows, keys, _ int) int {
	const alignment = 64 // of each slice
	building := keys + (rows+1)*(2*flankLetters+16) + 3*alignment
	tables := ShapesFor(slices.Max(f.Densities)) * (4*buckets*(slabsFor(keys)+1) + groupBytes + 3*alignment)
	return building + tables + keys*postingBytes
}

// Build implements index.Filter.
func (f *Filter) Build(ctx context.Context, site *index.Site, block *index.Block) (index.Index, error) {
	x := &blockIndex{Filter: f, kernel: site.Kernel, letters: block.Letters, group: block.Group}
	return x, x.build(ctx, site, block)
}

// A blockIndex is a block as the filter has prepared it.
type blockIndex struct {
	*Filter
	kernel  editdist.Kernel
	letters offheap.Lists[byte]
	group   func(row int) uint64
	slabs   []int    // the first row of each, and the end
	tables  []table  // by shape, as far as any row has seeds
	wholes  []uint64 // the wholeKey of each row, in order
}

// Match implements index.Index.
func (x *blockIndex) Match(worker int, probe *index.Probe, found index.Found) error {
	return x.MatchPortion(worker, []index.Probe{*probe}, func(_ int, rows []uint32) error { return found(rows, nil) })
}

// MatchPortion implements index.PortionIndex.
func (x *blockIndex) MatchPortion(_ int, probes []index.Probe, found func(place int, rows []uint32) error) (err error) {
	m := borrowMatcher(x)
	defer m.giveBack()
	for next := 0; next < len(probes) && err == nil; {
		if next = m.fill(probes, next); len(m.probes) > 0 {
			m.match()
			err = m.report(found)
		}
	}
	return err
}
