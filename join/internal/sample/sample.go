// Package sample draws the sequences on which a search is planned, and says what
// they show of the input: how varied its letters are, and how much its sequences share.
//
// A sample is spread evenly over the distinct sequences in order of length, so each
// is as likely to be in it as any other. It depends on the letters alone: not on the
// memory, the shard or the order of the records.
package sample

import (
	"math"
	"sort"

	"seqjoin/editdist"
	"seqjoin/join/internal/store"
)

const (
	// Four times the root of n sequences have 16 pairs for each of the n. That shows
	// one candidate a sequence, which costs little beside the sequence's keys.
	sequencesPerRoot = 4
	// Letters are counted well on the least, and the most fit any budget.
	leastSequences, mostSequences = 512, 1 << 15
	mostLetters                   = 2 << 20
)

// A Sequence is one of a sample.
type Sequence struct {
	Letters []byte // cut off at mostLetters
	Group   uint64
	Record  uint32
}

// Sequences are in order of length.
type Sequences []Sequence

// A Sample is some sequences of each side of a join, and what they show.
type Sample struct {
	Indexed, Probes Sequences // the same in a self join

	SameGroup   float64 // the chance that two sequences are in one group
	LetterMatch float64 // the chance that two letters are equal
	LongRuns    bool    // some sequence is masked with a run of one letter

	shared [len(measuredGrams)]float64
}

// Draw samples the two sides of a join. The figures are those of the probes, which are the larger.
func Draw(indexed, probes store.Range, kernel editdist.Kernel) (_ *Sample, err error) {
	s := new(Sample)
	if s.Probes, err = draw(probes); err != nil {
		return nil, err
	}
	s.Indexed = s.Probes
	if indexed != probes {
		if s.Indexed, err = draw(indexed); err != nil {
			return nil, err
		}
	}
	s.SameGroup = sameGroup(s.Probes)
	s.measureLetters(kernel)
	return s, nil
}

func draw(r store.Range) (Sequences, error) {
	wanted := int(sequencesPerRoot * math.Sqrt(float64(r.Len())))
	letters, err := r.Sample(min(max(wanted, leastSequences), mostSequences), mostLetters)
	if err != nil {
		return nil, err
	}
	entries, err := r.SampleSequences(len(letters))
	sequences := make(Sequences, len(entries))
	for i, entry := range entries {
		sequences[i] = Sequence{letters[i], entry.Group, entry.Record}
	}
	return sequences, err
}

func sameGroup(s Sequences) float64 {
	sizes, pairs := map[uint64]int{}, 1 // a sample cannot show that there is none
	for i := range s {
		pairs += sizes[s[i].Group]
		sizes[s[i].Group]++
	}
	return float64(pairs) / float64(len(s)*(len(s)-1)/2+1)
}

// From returns the place of the first sequence of at least this length.
func (s Sequences) From(length int) int {
	return sort.Search(len(s), func(i int) bool { return len(s[i].Letters) >= length })
}

// Lengths returns the sequences from the shortest to the longest length.
func (s Sequences) Lengths(shortest, longest int) Sequences {
	s = s[s.From(shortest):]
	return s[:s.From(longest+1)]
}

// Thinned returns at most n of them, evenly spread.
func (s Sequences) Thinned(n int) Sequences {
	if len(s) <= n {
		return s
	}
	few := make(Sequences, n)
	for i := range few {
		few[i] = s[(2*i+1)*len(s)/(2*n)]
	}
	return few
}

// Within returns as many of them as have about this many letters, evenly spread.
func (s Sequences) Within(letters int) Sequences {
	return s.Thinned(max(letters*len(s)/max(s.Size(), 1), 1))
}

// Size returns the number of their letters.
func (s Sequences) Size() (letters int) {
	for i := range s {
		letters += len(s[i].Letters)
	}
	return letters
}

// Letters returns those of each sequence.
func (s Sequences) Letters() [][]byte {
	all := make([][]byte, len(s))
	for i := range s {
		all[i] = s[i].Letters
	}
	return all
}
