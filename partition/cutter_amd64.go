package partition

import (
	"math/bits"
	"slices"

	"seqjoin/editdist"
)

// Anchors skips ahead from one low hash to the next, and mispredicts a branch at each.
// Here the least of every window comes from a few passes without any: each pass doubles
// the window. The AVX-512 kernel uses the AVX2 code too.
//
// The kernels work on whole vectors, and so on up to lanes − 1 values beyond n.

const lanes = 8

//go:noescape
func rankAVX2(ranks *int32, hashes *uint64, n int)

//go:noescape
func lesserAVX2(dst, a, b *int32, n int)

// markLeastAVX2 sets a bit for each rank that is below the values beside it in both left and right.
//
//go:noescape
func markLeastAVX2(marks *uint64, ranks, left, right *int32, n int)

func (c *Cutter) appendAnchors(dst []int) []int {
	n, radius := len(c.hashes), c.radius
	inner := n - 2*radius // the places with a whole radius on both sides
	if c.kernel == editdist.Portable || radius == 0 || inner <= 0 {
		return c.appendPortableAnchors(dst)
	}
	c.hashes = slices.Grow(c.hashes, lanes)
	c.ranks, c.marks = slices.Grow(c.ranks[:0], 2*(n+lanes))[:2*(n+lanes)], slices.Grow(c.marks[:0], inner/64+1)[:(inner+63)/64]
	ranks, windows := c.ranks[:n+lanes], c.ranks[n+lanes:]
	rankAVX2(&ranks[0], &c.hashes[0], n)
	least := ranks // of the window from each place on
	for window := 1; window < radius; {
		more := min(window, radius-window)
		window += more
		lesserAVX2(&windows[0], &least[0], &least[more], n-window+1)
		least = windows
	}
	markLeastAVX2(&c.marks[0], &ranks[radius], &least[0], &least[radius+1], inner)
	c.marks[len(c.marks)-1] &= ^uint64(0) >> (uint(-inner) % 64)
	for i, marks := range c.marks {
		for ; marks != 0; marks &= marks - 1 {
			dst = append(dst, radius+64*i+bits.TrailingZeros64(marks))
		}
	}
	return dst
}
