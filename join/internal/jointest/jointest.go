// Package jointest gives the tests of joins and clusterings their inputs, and
// answers that owe nothing to the code under test.
package jointest

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
)

// Sources returns the sequences as one FASTA input, with their places as IDs.
func Sources(sequences [][]byte) []fasta.Source {
	var text []byte
	for i, letters := range sequences {
		text = fmt.Appendf(text, ">%d\n%s\n", i, letters)
	}
	return Text(string(text))
}

// avoidPlaceholders changes the one random sequence that a reader would skip: R's NA.
func avoidPlaceholders(sequences [][]byte) {
	for i, letters := range sequences {
		if string(letters) == "NA" {
			sequences[i] = []byte("AN")
		}
	}
}

// Text returns one input with this content.
func Text(content string) []fasta.Source {
	return []fasta.Source{{Name: "test", Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(content)), nil }}}
}

// Generate returns the letters of a synthetic data set.
func Generate(options synth.Options) (sequences [][]byte) {
	for _, record := range synth.Records(options) {
		sequences = append(sequences, record.Letters)
	}
	return sequences
}

// Awkward returns n sequences from one letter up to longest: strangers, copies,
// near copies, fragments and tandem repeats, and reverse complements if asked.
func Awkward(random *rand.Rand, letters synth.Letters, n, longest int, reversed bool) (sequences [][]byte) {
	for len(sequences) < n {
		next := letters.Random(random, 1+random.IntN(1+random.IntN(longest)))
		if kind := random.IntN(8); kind == 0 {
			next = bytes.Repeat(next[:min(len(next), 1+random.IntN(5))], len(next))[:len(next)]
		} else if kind > 1 && len(sequences) > 0 {
			next = sequences[random.IntN(len(sequences))]
			if kind == 2 {
				next = next[random.IntN(len(next)/4+1):]
			} else if kind > 3 {
				next = letters.Mutate(random, next, random.IntN(len(next)/4+3))
			}
		}
		if reversed && random.IntN(3) == 0 {
			next = ReverseComplement(next)
		}
		if len(next) > 0 {
			sequences = append(sequences, next)
		}
	}
	avoidPlaceholders(sequences)
	return sequences
}

// FamilyAndCouples returns one large family of close proteins, and couples that differ in
// some substitutions. Those spare a couple's start, as real ones spare a conserved stretch.
// Each half of the list has half of the family, and one of each couple.
func FamilyAndCouples(random *rand.Rand, family, couples, length, substitutions int) [][]byte {
	var halves [2][][]byte
	founder := synth.Protein.Random(random, length)
	for i := range family {
		halves[i%2] = append(halves[i%2], synth.Protein.Mutate(random, founder, 4))
	}
	for range couples {
		first := synth.Protein.Random(random, length)
		second, spared := bytes.Clone(first), length/16
		for _, at := range random.Perm(length - spared)[:substitutions] {
			second[spared+at] = synth.Protein.Random(random, 1)[0]
		}
		halves[0], halves[1] = append(halves[0], first), append(halves[1], second)
	}
	return append(halves[0], halves[1]...)
}
