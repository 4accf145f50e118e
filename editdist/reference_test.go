package editdist

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const (
	dna     = "ACGT"
	protein = "ACDEFGHIKLMNPQRSTVWY"
)

// alphabets include letters that differ only in the bits that lanes do not compare.
var alphabets = []string{"A", "AC", dna, protein, "@A_", dna + dna + dna + "N@U", "Aa!\x01\x81\xc1", protein + protein + "acd*", allBytes()}

func allBytes() string {
	letters := make([]byte, 256)
	for i := range letters {
		letters[i] = byte(i)
	}
	return string(letters)
}

// rounds returns how many random cases to try.
func rounds(full int) int {
	if testing.Short() {
		return full/5 + 1
	}
	return full
}

// skipLong leaves tests of long sequences out of a short run.
func skipLong(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("long sequences")
	}
}

// plainDistance is the textbook dynamic program that everything is compared with.
func plainDistance(a, b []byte) int { return plainDistanceUnder(nil, a, b) }

func plainDistanceUnder(eq *Equality, a, b []byte) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i, x := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j, y := range b {
			if !eq.Equal(x, y) {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// source makes seeded sequences over an alphabet.
type source struct {
	*rand.Rand
	alphabet string
}

func newSource(seed uint64, alphabet string) source {
	return source{rand.New(rand.NewPCG(seed, 0)), alphabet}
}

func (s source) letter() byte { return s.alphabet[s.IntN(len(s.alphabet))] }

func (s source) sequence(length int) []byte {
	letters := make([]byte, length)
	for i := range letters {
		letters[i] = s.letter()
	}
	return letters
}

// mutate edits each letter with the given probability; gapShare of the edits are gaps.
func (s source) mutate(a []byte, rate, gapShare float64) []byte {
	b := make([]byte, 0, len(a))
	for _, letter := range a {
		switch {
		case s.Float64() >= rate:
			b = append(b, letter)
		case s.Float64() >= gapShare:
			b = append(b, s.letter())
		case s.IntN(2) == 0:
			b = append(b, s.letter(), letter)
		}
	}
	return b
}

// relatives returns a sequence and a relative, in either order.
func (s source) relatives(length int) (a, b []byte) {
	a = s.sequence(length)
	b = s.relative(a)
	if s.IntN(2) == 0 {
		return b, a
	}
	return a, b
}

// relative returns a copy changed in one of several ways. Shifts and long gaps
// put the best path on the edge of the band.
func (s source) relative(a []byte) (b []byte) {
	b = s.mutate(a, s.Float64()*s.Float64()/2, s.Float64())
	cut := s.IntN(len(b)/3 + 1)
	switch s.IntN(8) {
	case 0:
		b = slices.Concat(b[cut:], s.sequence(cut))
	case 1:
		b = slices.Concat(s.sequence(cut), b[:len(b)-cut])
	case 2:
		b = slices.Insert(b, s.IntN(len(b)+1), s.sequence(cut)...)
	case 3:
		b = s.sequence(s.IntN(len(a) + 2))
	}
	return b
}
