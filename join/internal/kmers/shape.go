package kmers

import (
	"slices"
	"strings"
)

// A Shape says which letters of a stretch make up a k-mer: those at its 1s. It
// reads the same from both ends, so that it suits both strands.
type Shape string

// MostLetters is the largest k.
const MostLetters = 24

// Solid returns the shape of k letters in a row, which insertions and deletions spoil least.
func Solid(k int) Shape { return Shape(strings.Repeat("1", k)) }

// Spaced returns a shape of k letters that skips about every third. Such k-mers
// overlap less, so their number varies less from pair to pair, and in a gene some
// pass over all the third bases, which change most.
func Spaced(k int) Shape {
	var half []byte
	for letters := 1; letters <= k/2; letters++ {
		half = append(half, '1')
		if letters%2 == 0 {
			half = append(half, '0')
		}
	}
	mirrored := slices.Clone(half)
	slices.Reverse(mirrored)
	whole := string(half) + strings.Repeat("1", k%2) + string(mirrored)
	return Shape(strings.Replace(whole, "00", "0", 1))
}

// K returns the number of letters.
func (s Shape) K() int { return strings.Count(string(s), "1") }

const lanes = 8 // k-mers or postings in a vector

// A quartet is up to four letters of a shape, which are hashed as one word.
type quartet struct {
	start int64 // of the first in the shape
	// picks has four bytes for each of eight successive k-mers: the offsets of the
	// letters from the first k-mer's start, or noLetter.
	picks [4 * lanes]uint8
}

const noLetter = 0x80 // for which a byte shuffle gives zero

func (s Shape) quartets() (quartets []quartet) {
	var offsets []int
	for offset := range s {
		if s[offset] == '1' {
			offsets = append(offsets, offset)
		}
	}
	for four := range slices.Chunk(offsets, 4) {
		q := quartet{start: int64(four[0])}
		for i := range q.picks {
			q.picks[i] = noLetter
			if i%4 < len(four) {
				q.picks[i] = uint8(i/4 + four[i%4] - four[0])
			}
		}
		quartets = append(quartets, q)
	}
	return quartets
}
