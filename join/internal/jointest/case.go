package jointest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/job"
)

// A Case is a small random input with random settings.
type Case struct {
	job.Settings
	Sequences [][]byte

	percent, edits int // the threshold: one of them is negative
	coverPercent   int
}

// NewCase returns the case of a seed, with n sequences.
func NewCase(seed uint64, n int) (c Case, err error) {
	random := rand.New(rand.NewPCG(seed, 1))
	kind := random.IntN(4)
	letters := []synth.Letters{synth.Protein, synth.Nucleotide, "AT", "abcABC_,"}[kind]
	c.Alphabet = []fasta.Alphabet{fasta.Protein, fasta.Nucleotide, fasta.Nucleotide, fasta.Text}[kind]
	c.BothStrands = c.Alphabet == fasta.Nucleotide && random.IntN(2) == 0
	c.Sequences = Awkward(random, letters, n, []int{8, 40, 120, 260}[random.IntN(4)], c.BothStrands)
	c.Inputs, c.Seed, c.Threads = Sources(c.Sequences), seed, 1+random.IntN(4)
	c.Kernel = editdist.Kernels()[int(seed)%len(editdist.Kernels())]

	if random.IntN(2) == 0 {
		c.percent, c.edits = []int{0, 3, 10, 15, 15, 20, 29, 40, 55, 90}[random.IntN(10)], -1
		c.Threshold, err = job.Lambda(fmt.Sprintf("0.%02d", c.percent))
	} else {
		c.percent, c.edits = -1, []int{0, 1, 2, 3, 7, 20, 70}[random.IntN(7)]
		c.Threshold, err = job.MaxEdits(c.edits)
	}
	return c, err
}

// NewMeasureCase is NewCase under any measure that counts edits: global, Hamming
// or containment, and often with codes among the letters.
func NewMeasureCase(seed uint64, n int) (c Case, err error) {
	if c, err = NewCase(seed, n); err != nil {
		return c, err
	}
	random := rand.New(rand.NewPCG(seed, 2))
	switch random.IntN(5) {
	case 0:
		c.Hamming = true
		c.makeLengthsEqual(random)
	case 1, 2, 3:
		c.Contain, c.coverPercent = true, []int{0, 0, 0, 30, 80, 100}[random.IntN(6)]
		c.MinCover, err = job.MinCover(fmt.Sprintf("%d.%02d", c.coverPercent/100, c.coverPercent%100))
		c.addFragments(random)
	}
	if c.Alphabet != fasta.Text {
		c.Ambiguous = []job.Ambiguous{"", job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch}[random.IntN(4)]
	}
	if c.Ambiguous != "" {
		c.addCodes(random)
	}
	avoidPlaceholders(c.Sequences)
	c.Inputs = Sources(c.Sequences)
	return c, err
}

// makeLengthsEqual replaces every other sequence by an earlier one with substitutions.
func (c *Case) makeLengthsEqual(random *rand.Rand) {
	for i := 1; i < len(c.Sequences); i += 2 {
		next := slices.Clone(c.Sequences[random.IntN(i)])
		for range random.IntN(len(next)/4 + 2) {
			next[random.IntN(len(next))] = next[random.IntN(len(next))]
		}
		c.Sequences[i] = next
	}
}

// addFragments replaces some sequences by parts of others, by others turned round
// at a point, which keeps their length, and by others twice over.
func (c *Case) addFragments(random *rand.Rand) {
	for i := 0; i < len(c.Sequences); i += 1 + random.IntN(4) {
		from, other := c.Sequences[random.IntN(len(c.Sequences))], c.Sequences[random.IntN(len(c.Sequences))]
		start := random.IntN(len(from))
		switch part := from[start : start+1+random.IntN(len(from)-start)]; random.IntN(4) {
		case 0:
			c.Sequences[i] = slices.Concat(from[start/8:], from[:start/8])
		case 1:
			c.Sequences[i] = slices.Concat(part[len(part)/8:], other[:len(other)/2], part)
		default:
			c.Sequences[i] = part
		}
	}
}

// addCodes gives half of the sequences single codes or runs of them, and copies some of those.
func (c *Case) addCodes(random *rand.Rand) {
	codes := map[fasta.Alphabet]string{fasta.Nucleotide: "NNNRYSWKMBDHV", fasta.Protein: "XXBJZ"}[c.Alphabet]
	for i := 0; i < len(c.Sequences); i += 1 + random.IntN(3) {
		next := slices.Clone(c.Sequences[i])
		for range 1 + random.IntN(3) {
			start, code := random.IntN(len(next)), codes[random.IntN(len(codes))]
			for at := start; at < min(start+1+random.IntN(2)*random.IntN(30), len(next)); at++ {
				next[at] = code
			}
		}
		c.Sequences[i] = next
		if random.IntN(8) == 0 {
			c.Sequences[random.IntN(len(c.Sequences))] = next
		}
	}
}

// Basis returns the length of which the distance of two sequences is a share.
func (c *Case) Basis(i, j int) int {
	if c.Contain {
		return min(len(c.Sequences[i]), len(c.Sequences[j]))
	}
	return max(len(c.Sequences[i]), len(c.Sequences[j]))
}

// Similar compares two of the case's sequences by brute force. Under OneWay, i must lie in j.
func (c *Case) Similar(i, j int) (edits int, reverse, similar bool) {
	a, b := c.Sequences[i], c.Sequences[j]
	shorter, longer := min(len(a), len(b)), max(len(a), len(b))
	passes := func(edits int) bool { return edits <= c.edits || 100*edits <= c.percent*c.Basis(i, j) }
	if c.OneWay && len(a) > len(b) {
		return 0, false, false
	}
	if c.Hamming && shorter != longer || 100*shorter < c.coverPercent*longer || !c.Contain && !passes(longer-shorter) {
		return 0, false, false
	}
	edits, reverse = Measure(&c.Settings, a, b)
	return edits, reverse, passes(edits)
}

// Seeds returns how many of n seeds to try: fewer with -short, as under the race detector.
func Seeds(n uint64) uint64 {
	if testing.Short() {
		return (n + 3) / 4
	}
	return n
}
