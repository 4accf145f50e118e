package plan

import (
	"math"
	"sort"

	"seqjoin/join/internal/store"
)

const (
	// A sample of this many times the root of n sequences has 16 pairs for each of
	// the n. That shows one candidate a sequence, which is little beside its keys.
	specimensPerRoot = 4
	mostSpecimens    = 1 << 15
	specimenLetters  = 2 << 20
)

// A specimen is a sequence of a sample.
type specimen struct {
	letters []byte
	group   uint64
	record  uint32
}

// specimens are in the order of their view, and so of length.
type specimens []specimen

func sampleSpecimens(r store.Range) (specimens, error) {
	if r.Len() == 0 {
		return nil, nil
	}
	seqs, err := r.SampleSequences(min(int(specimensPerRoot*math.Sqrt(float64(r.Len()))), mostSpecimens, int(specimenLetters*int64(r.Len())/r.Letters())))
	if err != nil {
		return nil, err
	}
	total, n := 0, 0
	for ; n < len(seqs) && total+int(seqs[n].Length) <= 2*specimenLetters; n++ { // a genome may be among them
		total += int(seqs[n].Length)
	}
	letters, sample := make([][]byte, n), make(specimens, n)
	err = r.GatherLetters(0, letters, seqs[:n], make([]byte, total*oneIf(r.Spilled())))
	for i := range sample {
		sample[i] = specimen{letters[i], seqs[i].Group, seqs[i].Record}
	}
	return sample, err
}

// from returns the place of the first specimen of at least this length.
func (s specimens) from(length int) int {
	return sort.Search(len(s), func(i int) bool { return len(s[i].letters) >= length })
}

func (s specimens) lengths(shortest, longest int) specimens {
	return s[s.from(shortest):s.from(min(longest, math.MaxInt32-1)+1)]
}

// thinned returns at most so many, evenly spread.
func (s specimens) thinned(most int) specimens {
	if len(s) <= most {
		return s
	}
	few := make(specimens, most)
	for i := range few {
		few[i] = s[i*len(s)/most]
	}
	return few
}

func (s specimens) letters() (all [][]byte) {
	for i := range s {
		all = append(all, s[i].letters)
	}
	return all
}
