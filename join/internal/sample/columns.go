package sample

import (
	"math"
	"math/bits"
	"slices"
)

// How much a column varies must be judged among the sequences that agree just
// before it. Otherwise an adapter that lies at eight different offsets would look
// as varied as a barcode, though it holds three bits in all.

const (
	// Sequences are compared in teams, each with all others of its team at once, as the bits of a word.
	teamSize, mostTeams = 64, 8
	leastOfOneLength    = 16 // with fewer, those of the nearest lengths stand in
	// A context is so long that about one pair in 24 agrees in it by chance.
	contextRarity = 24
)

// agreements count the pairs of one column.
type agreements struct{ all, agree, inContext, agreeInContext int }

// Information returns, for each column of the sequences of one length, how much
// its letter tells beyond those before it: minus the log of the chance that two agree.
func (s *Sample) Information(length int) []float64 {
	const priorPairs = 8 // with fewer that agree in the context, the column alone says more
	near := s.Probes.near(length)
	if len(s.Indexed) > 0 && len(s.Probes) > 0 && &s.Indexed[0] != &s.Probes[0] {
		near = slices.Concat(near, s.Indexed.near(length))
	}
	columns := make([]agreements, length)
	for team := range slices.Chunk(near, teamSize) {
		team.countAgreements(columns, s.GramsToTell(contextRarity))
	}
	information := make([]float64, length)
	for i, c := range columns {
		alone := (float64(c.agree) + s.LetterMatch) / float64(c.all+1)
		information[i] = -math.Log((float64(c.agreeInContext) + priorPairs*alone) / float64(c.inContext+priorPairs))
	}
	return information
}

// near returns some sequences of about this length.
func (s Sequences) near(length int) Sequences {
	if same := s.Lengths(length, length); len(same) >= leastOfOneLength {
		return same.Thinned(mostTeams * teamSize)
	}
	first := min(s.From(length), max(len(s)-teamSize, 0))
	return s[first:min(first+teamSize, len(s))]
}

// countAgreements adds the pairs of a team to the columns, with a context of n columns before each.
func (s Sequences) countAgreements(columns []agreements, n int) {
	var peers [teamSize]uint64 // the earlier members in each one's group
	for i := range s {
		columns = columns[:min(len(columns), len(s[i].Letters))]
		for j := range i {
			if s[i].Group == s[j].Group {
				peers[i] |= 1 << j
			}
		}
	}
	agreed := slices.Repeat([][teamSize]uint64{peers}, n) // with whom each member did in the last columns
	for column := range columns {
		var holders [256]uint64 // the members so far that have each letter
		c := &columns[column]
		for i := range s {
			letter, inContext := s[i].Letters[column], peers[i]
			for before := range agreed {
				inContext &= agreed[before][i]
			}
			c.all += i
			c.agree += bits.OnesCount64(holders[letter])
			c.inContext += bits.OnesCount64(inContext)
			c.agreeInContext += bits.OnesCount64(inContext & holders[letter])
			agreed[column%n][i] = holders[letter]
			holders[letter] |= 1 << i
		}
	}
}
