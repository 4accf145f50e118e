// Package waterman aligns proteins locally, by the method of Smith and Waterman, with
// BLOSUM62 and gaps that cost 11 and 1 a letter. It answers three questions, each at its
// own price:
//
//   - A Band tells in a fraction of a microsecond whether some diagonals look promising.
//   - A Screen tells which of many proteins can reach a score with one other.
//   - An Aligner finds the best alignment of one pair.
//
// Letters are A to Z and '*'. No answer depends on the kernel, or on which protein is first.
package waterman

import (
	"math"
	"strings"
)

// MostLetters is the length of the longest protein that may be aligned. The longest
// known has about 45,000 letters, and a place fits 16 bits.
const MostLetters = 60_000

// gapOpen is what a gap costs besides 1 for each of its letters.
const gapOpen = 11

// The Karlin–Altschul parameters of these scores; kappa is 0.041. Products with them are
// rounded by a conversion, so that no processor fuses them with the sum that follows.
const lambda, logKappa = 0.267, -3.1941832122778293

// Bits returns the bit score of a raw score.
func Bits(score int) float64 { return (float64(lambda*float64(score)) - logKappa) / math.Ln2 }

// LeastScore returns the lowest positive score that has at least these bits.
func LeastScore(bits float64) int {
	return int(min(max(math.Ceil((float64(bits*math.Ln2)+logKappa)/lambda), 1), math.MaxInt32))
}

const blosumLetters = "ARNDCQEGHILKMFPSTWYVBZX*"

// blosum62 is the matrix of Henikoff and Henikoff (1992), in its classic form of 24 letters.
var blosum62 = [len(blosumLetters)][len(blosumLetters)]int8{
	{4, -1, -2, -2, 0, -1, -1, 0, -2, -1, -1, -1, -1, -2, -1, 1, 0, -3, -2, 0, -2, -1, 0, -4},
	{-1, 5, 0, -2, -3, 1, 0, -2, 0, -3, -2, 2, -1, -3, -2, -1, -1, -3, -2, -3, -1, 0, -1, -4},
	{-2, 0, 6, 1, -3, 0, 0, 0, 1, -3, -3, 0, -2, -3, -2, 1, 0, -4, -2, -3, 3, 0, -1, -4},
	{-2, -2, 1, 6, -3, 0, 2, -1, -1, -3, -4, -1, -3, -3, -1, 0, -1, -4, -3, -3, 4, 1, -1, -4},
	{0, -3, -3, -3, 9, -3, -4, -3, -3, -1, -1, -3, -1, -2, -3, -1, -1, -2, -2, -1, -3, -3, -2, -4},
	{-1, 1, 0, 0, -3, 5, 2, -2, 0, -3, -2, 1, 0, -3, -1, 0, -1, -2, -1, -2, 0, 3, -1, -4},
	{-1, 0, 0, 2, -4, 2, 5, -2, 0, -3, -3, 1, -2, -3, -1, 0, -1, -3, -2, -2, 1, 4, -1, -4},
	{0, -2, 0, -1, -3, -2, -2, 6, -2, -4, -4, -2, -3, -3, -2, 0, -2, -2, -3, -3, -1, -2, -1, -4},
	{-2, 0, 1, -1, -3, 0, 0, -2, 8, -3, -3, -1, -2, -1, -2, -1, -2, -2, 2, -3, 0, 0, -1, -4},
	{-1, -3, -3, -3, -1, -3, -3, -4, -3, 4, 2, -3, 1, 0, -3, -2, -1, -3, -1, 3, -3, -3, -1, -4},
	{-1, -2, -3, -4, -1, -2, -3, -4, -3, 2, 4, -2, 2, 0, -3, -2, -1, -2, -1, 1, -4, -3, -1, -4},
	{-1, 2, 0, -1, -3, 1, 1, -2, -1, -3, -2, 5, -1, -3, -1, 0, -1, -3, -2, -2, 0, 1, -1, -4},
	{-1, -1, -2, -3, -1, 0, -2, -3, -2, 1, 2, -1, 5, 0, -2, -1, -1, -1, -1, 1, -3, -1, -1, -4},
	{-2, -3, -3, -3, -2, -3, -3, -3, -1, 0, 0, -3, 0, 6, -4, -2, -2, 1, 3, -1, -3, -3, -1, -4},
	{-1, -2, -2, -1, -3, -1, -1, -2, -2, -3, -3, -1, -2, -4, 7, -1, -1, -4, -3, -2, -2, -1, -2, -4},
	{1, -1, 1, 0, -1, 0, 0, 0, -1, -2, -2, 0, -1, -2, -1, 4, 1, -3, -2, -2, 0, 0, 0, -4},
	{0, -1, 0, -1, -1, -1, -1, -2, -2, -1, -1, -1, -1, -2, -1, 1, 5, -2, -2, 0, -1, -1, 0, -4},
	{-3, -3, -4, -4, -2, -2, -3, -2, -2, -3, -2, -3, -1, 1, -4, -3, -2, 11, 2, -3, -4, -3, -2, -4},
	{-2, -2, -2, -3, -2, -1, -2, -3, 2, -1, -1, -2, -1, 3, -3, -2, -2, 2, 7, -1, -3, -2, -1, -4},
	{0, -3, -3, -3, -1, -2, -2, -3, -3, 3, 1, -2, 1, -1, -2, -2, 0, -3, -1, 4, -3, -2, -1, -4},
	{-2, -1, 3, 4, -3, 0, 1, -1, 0, -3, -4, 0, -3, -3, -2, 0, -1, -4, -3, -3, 4, 1, -1, -4},
	{-1, 0, 0, 1, -3, 3, 4, -2, 0, -3, -3, 1, -1, -3, -1, 0, -1, -3, -2, -2, 1, 4, -1, -4},
	{0, -1, -1, -1, -2, -1, -1, -1, -1, -1, -1, -1, -1, -1, -2, 0, 0, -2, -1, -1, -1, -1, -1, -4},
	{-4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, -4, 1},
}

// padding fills a vector beyond the end of a protein. It scores the worst with everything.
const padding, worstScore = 'A' - 1, -4

// A letter's code is 0 for '*', 1 for padding, and from 2 for A to Z: one saturating subtraction.
const codeZero, codes = padding - 1, 'Z' - padding + 2

func code(letter byte) int { return int(max(letter, codeZero)-codeZero) % len(scoreRow{}) }

// A scoreRow holds one letter's scores, by the code of the other.
type scoreRow [32]int8

// In a gapped alignment a cell holds its score plus its row and its column. A longer gap then
// costs nothing more, which saves two of nine instructions, and a step along a diagonal earns 2.
const diagonalStep = 2

var plainScores, steppedScores = scoreRows(0), scoreRows(diagonalStep)

func scoreRows(plus int8) (rows [len(scoreRow{})]scoreRow) {
	place := func(code int) int {
		if code == 0 {
			return strings.IndexByte(blosumLetters, '*')
		} else if at := strings.IndexByte(blosumLetters, byte(code+codeZero)); at >= 0 {
			return at
		}
		return strings.IndexByte(blosumLetters, 'X')
	}
	for a := range rows {
		for b := range rows[a] {
			rows[a][b] = blosum62[place(a)][place(b)] + plus
			if a == code(padding) || b == code(padding) {
				rows[a][b] = worstScore + plus
			}
		}
	}
	return rows
}

// Score returns what it scores to align two letters.
func Score(a, b byte) int { return int(plainScores[code(a)][code(b)]) }

// MostScore returns a score that no alignment of this protein exceeds.
func MostScore(letters []byte) (most int) {
	for _, letter := range letters {
		most += int(mostByLetter[letter])
	}
	return most
}

// CanReach tells whether MostScore is at least this score.
func CanReach(letters []byte, score int) bool {
	for i := 0; i < len(letters) && score > 0; i++ {
		score -= int(mostByLetter[letters[i]])
	}
	return score <= 0
}

var mostByLetter = func() (most [256]int8) {
	for letter := range most {
		for _, score := range plainScores[code(byte(letter))] {
			most[letter] = max(most[letter], score)
		}
	}
	return most
}()
