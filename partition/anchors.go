// Package partition cuts sequences into pieces that survive edits.
package partition

import "slices"

// Radius returns the radius that gives a sequence about the wanted number of
// anchors among its q-grams.
func Radius(grams, anchors int) int { return max(grams-anchors, 0) / (2*anchors + 2) }

// Anchors appends the positions whose hash is strictly the least within the
// radius on both sides (MinJoin: Zhang and Zhang 2019). An anchor depends only on
// the letters near it, so similar sequences are mostly cut in the same places.
func Anchors(dst []int, hashes []uint64, radius int) []int {
	// Invariant: no anchor before i is left to report.
	for i := radius; i < len(hashes)-radius; {
		hash, right := hashes[i], hashes[i+1:i+1+radius]
		// The last least hash to the right rules out everything before it.
		least, skip := hash, 0
		for j, other := range right {
			if other <= least {
				least, skip = other, j+1
			}
		}
		if skip > 0 {
			i += skip
			continue
		}
		if radius == 0 || hash < slices.Min(hashes[i-radius:i]) {
			dst = append(dst, i)
		}
		i += radius + 1
	}
	return dst
}
