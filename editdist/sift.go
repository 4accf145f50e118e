package editdist

// At small limits most of a lane's time would go into seating the job. So the
// vector kernels first compare the first 32 letters with each diagonal of the
// band, in one instruction each. A letter that matches on none costs an edit,
// which refutes most unrelated sequences. For a pair of up to 31 letters these
// comparisons are all there is to know, and solveShort takes it from there.
//
// The loads may reach outside a sequence, but never onto a page that holds none
// of it, and what lies there changes no answer.
const (
	// maxSiftedLimit is the highest limit at which 32 letters refute most unrelated proteins.
	maxSiftedLimit = 7
	// sieveSize is how many items the assembly takes at a time; a shortSet then fits the first cache.
	sieveSize = 128
)

// shortSet has a slot for each short pair that is not refuted. Its layout is repeated in gen.
type shortSet struct {
	index       [sieveSize]uint32 // of the pair
	limit       [sieveSize]uint32
	start, goal [sieveSize]uint32 // which diagonals of the band hold the two corners
	length      [sieveSize]uint32 // of A
	edits       [sieveSize]int32
	matches     [maxSiftedLimit + 1][sieveSize]uint32 // by diagonal, a bit for each letter of A
}

// sieve takes the cheap items out of a batch of at most maxBatch. Its methods
// return the indexes of the rest, which last until the next call.
type sieve struct {
	short shortSet
	kept  [maxBatch]uint16
}

// pairs sets the edits of the short pairs, and leaves alone those of the refuted.
func (s *sieve) pairs(pairs []Pair, edits []int, eq *Equality) []uint16 {
	if eq != nil {
		return s.all(len(pairs))
	}
	return s.inParts(len(pairs), func(from, to int, kept *uint16) int {
		count, slots, widest := siftPairs(pairs[from:to], kept, &s.short)
		if slots > 0 {
			solveShort(&s.short, slots, widest)
		}
		edits := edits[from:to]
		for slot, i := range s.short.index[:slots] {
			edits[i] = int(s.short.edits[slot])
		}
		return count
	})
}

// windows drops the windows that it refutes.
func (s *sieve) windows(windows []Window, eq *Equality) []uint16 {
	if eq != nil {
		return s.all(len(windows))
	}
	return s.kept[:siftWindows(windows, &s.kept[0])]
}

// mismatches answers all pairs but those at the end of a page or with a foreign letter.
func (s *sieve) mismatches(pairs []Pair, edits []int, eq *Equality) []uint16 {
	return s.inParts(len(pairs), func(from, to int, kept *uint16) int {
		switch {
		case eq == nil:
			return mismatchesBytes(pairs[from:to], kept, &edits[from], nil)
		case eq.coding == sets:
			return mismatchesSets(pairs[from:to], kept, &edits[from], &eq.codes)
		default:
			return mismatchesSubsets(pairs[from:to], kept, &edits[from], &eq.codes)
		}
	})
}

// inParts calls sift for sieveSize items at a time, and joins the lists that it keeps.
func (s *sieve) inParts(items int, sift func(from, to int, kept *uint16) int) []uint16 {
	total := 0
	for from := 0; from < items; from += sieveSize {
		for range sift(from, min(from+sieveSize, items), &s.kept[total]) {
			s.kept[total] += uint16(from)
			total++
		}
	}
	return s.kept[:total]
}

func (s *sieve) all(items int) []uint16 {
	for i := range items {
		s.kept[i] = uint16(i)
	}
	return s.kept[:items]
}
