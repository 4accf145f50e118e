package scheme

import "sync"

// A planner weighs many ways to cut segments, and listing the keys of each would take
// longer than a small search. So they are counted: the dropped segments form some
// gaps, which may lie in any of the places around the kept ones.

// MostSegmentEdits is the most for which segments serve. Beyond, a probe has too many keys.
const MostSegmentEdits = 7

// gapWays counts, by the number of gaps, the segments dropped and the shift that
// results, the ways to give each gap a size and a step. A shift of 0 is in the middle.
var gapWays = sync.OnceValue(func() *[MostSegmentEdits + 1][MostSegmentEdits + 1][2*MostSegmentEdits + 1]int {
	var ways [MostSegmentEdits + 1][MostSegmentEdits + 1][2*MostSegmentEdits + 1]int
	ways[0][0][MostSegmentEdits] = 1
	for gaps := range MostSegmentEdits {
		for dropped := range MostSegmentEdits {
			for shift := MostSegmentEdits - dropped; shift <= MostSegmentEdits+dropped; shift++ {
				for size := 1; dropped+size <= MostSegmentEdits; size++ {
					for step := -size; step <= size; step++ {
						ways[gaps+1][dropped+size][shift+step] += ways[gaps][dropped][shift]
					}
				}
			}
		}
	}
	return &ways
})

// RowKeys returns the number of a row's keys.
func (s *Segments) RowKeys() int { return binomial(len(s.Cuts)-1, s.Edits) }

// ProbeKeys returns the number of keys that a probe of this length offers.
func (s *Segments) ProbeKeys(length int) (keys int) {
	shift, kept := length-s.Length, len(s.Cuts)-1-s.Edits
	switch {
	case s.Unshifted && shift == 0:
		return s.RowKeys()
	case s.Unshifted, max(shift, -shift) > s.Edits:
		return 0
	}
	for gaps := 0; gaps <= min(s.Edits, kept+1); gaps++ {
		keys += binomial(kept+1, gaps) * gapWays()[gaps][s.Edits][MostSegmentEdits+shift]
	}
	return keys
}

func binomial(n, k int) int {
	ways := 1
	for i := range k {
		ways = ways * (n - i) / (i + 1)
	}
	return ways
}
