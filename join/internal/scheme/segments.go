package scheme

import (
	"seqjoin/join/internal/index"
)

// Segments is a lossless scheme for rows of one length and a few edits, k.
//
// Removing the same number of letters from the start of two sequences, or from
// their end, never raises their distance. So only a window of the row matters,
// which can leave out constant flanks even where those have errors. The window is
// cut into more than k segments, and each way to drop k of them is a key: the
// hash of the segments that are kept.
//
// Take an alignment of the two windows with at most k edits. Each edit drops the
// segment that it lies in or, if that is gone already, the nearest one that is not.
// Drop any others until k are gone. Now the kept segments are intact in the probe,
// and no gap of g dropped segments holds more than g edits. So across such a gap,
// the shift from row to probe changes by g at most. It starts at 0 and ends at the
// difference in length. A probe offers a key for every choice of segments with
// every such series of shifts, and therefore has one of the row's.
//
// This holds for any window and any cuts. They decide only the speed: a key tells
// the rows apart when each segment has an equal part of what varies among them.
type Segments struct {
	Length int   // of the rows
	Cuts   []int // rising: where each segment starts, and where the last one ends
	Edits  int   // fewer than there are segments

	// The probes' lengths, which differ from Length by no more than Edits.
	ShortestProbe, LongestProbe int
	// Unshifted says that all edits are substitutions.
	Unshifted bool
}

// A run is the kept segments from first up to end, which lie shift letters to the right in the probe.
type run struct{ first, end, shift int }

// eachKey calls do with the runs of each key of a sequence of this length.
func (s *Segments) eachKey(length int, unshifted bool, do func(runs []run)) {
	segments, lastShift := len(s.Cuts)-1, length-s.Length
	var extend func(runs []run, first, shift, drops int)
	extend = func(runs []run, first, shift, drops int) {
		switch {
		case max(lastShift-shift, shift-lastShift) > drops:
			return
		case drops == 0 && first == segments:
			do(runs)
			return
		case drops == 0:
			do(append(runs, run{first, segments, shift}))
			return
		}
		// Only the first gap can come before any segment is kept.
		for end := first + oneIf(first > 0); end+drops <= segments; end++ {
			longer := runs
			if end > first {
				longer = append(longer, run{first, end, shift})
			}
			for gap := 1; gap <= drops; gap++ {
				reach := gap * oneIf(!unshifted)
				for step := -reach; step <= reach; step++ {
					extend(longer, end+gap, shift+step, drops-gap)
				}
			}
		}
	}
	extend(make([]run, 0, s.Edits+1), 0, 0, s.Edits)
}

// Scheme returns the scheme, which suits rows of its one length only.
func (s *Segments) Scheme() Scheme {
	row, probes := s.formula(s.Length, true), make([]*formula, s.LongestProbe-s.ShortestProbe+1)
	mostProbeKeys := 0
	for i := range probes {
		probes[i] = s.formula(s.ShortestProbe+i, s.Unshifted)
		mostProbeKeys = max(mostProbeKeys, probes[i].keys)
	}
	return Scheme{
		Filter:       index.AnyKey{},
		MaxKeys:      func(int) int { return row.keys },
		CheapKeys:    true,
		MaxProbeKeys: mostProbeKeys,
		Keyers:       plain(func() Keyer { return &segmentKeyer{row: row, probes: probes, shortest: s.ShortestProbe} }),
	}
}

type segmentKeyer struct {
	row      *formula
	probes   []*formula // by length, from shortest
	shortest int
	sums     []uint64
}

func (k *segmentKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	return k.row.apply(dst, letters, &k.sums)
}

func (k *segmentKeyer) ProbeKeys(dst []index.Key, letters []byte) []index.Key {
	return k.probes[len(letters)-k.shortest].apply(dst, letters, &k.sums)
}
