package editdist

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"
)

// ambiguity is an equality, and letters to try it on.
type ambiguity struct {
	eq       *Equality
	alphabet string
}

// ambiguities returns both modes for nucleotides and for proteins, and some
// arbitrary meanings. Each comes with few codes, with many, and with foreign bytes.
func ambiguities() (all []ambiguity) {
	define := func(plain string, codes map[byte]string) (match, mismatch [256]uint32) {
		for i := range plain {
			mismatch[plain[i]] = 1 << i
		}
		match = mismatch
		for code, members := range codes {
			for i := range members {
				match[code] |= mismatch[members[i]]
			}
		}
		return match, mismatch
	}
	add := func(common, rare string, tables ...[256]uint32) {
		for _, meanings := range tables {
			eq := NewEquality(meanings)
			for _, alphabet := range []string{strings.Repeat(common, 4) + rare[:1], common + rare, common + common + rare + "*_@a\x81"} {
				all = append(all, ambiguity{eq, alphabet})
			}
		}
	}
	match, mismatch := define(dna, map[byte]string{'N': dna, 'R': "AG", 'Y': "CT", 'S': "CG", 'B': "CGT", 'a': "A"})
	add(dna, "NRYSB", match, mismatch)
	match, mismatch = define(protein+"UO*_", map[byte]string{'X': protein + "UO", 'B': "DN", 'Z': "EQ", 'J': "IL"})
	add(protein, "XBZJUO", match, mismatch)
	s := newSource(9, "")
	for letter := range match {
		match[letter] = s.Uint32() & s.Uint32() & s.Uint32() & s.Uint32()
	}
	add(protein, "XBZJUO", match)
	return all
}

func TestEqualityMatchesPlainAnswers(t *testing.T) {
	for i, ambiguity := range ambiguities() {
		s, eq := newSource(uint64(i), ambiguity.alphabet), ambiguity.eq
		pairs, windows, al := cases{eq: eq}, placeCases{eq: eq}, Aligner{Equality: eq}
		v := NewVerifier(Portable)
		v.Equality = eq
		for round := range rounds(160) {
			length := s.IntN([]int{10, 40, 100, 300}[round%4])
			a, b := s.relatives(length)
			distance := plainDistanceUnder(eq, a, b)
			pairs.add(a, b, distance, s.IntN(8), math.MaxInt)
			checkAlignment(t, &al, a, b, math.MaxInt)
			windows.add(s.window(length), s.IntN(8), math.MaxInt)
			if round%4 == 0 && len(a) > 0 && len(b) > 0 {
				checkStart(t, v, a, b)
			}
		}
		pairs.check(t, 7)
		windows.check(t, 7)
	}
}

// Were they foreign, the answers would be right but slow.
func TestCodingsCoverTheCommonCodes(t *testing.T) {
	for _, ambiguity := range ambiguities()[:12] {
		for letter := 'A'; letter <= 'Z'; letter++ {
			twoResidues := ambiguity.eq.coding == subsets && bits.OnesCount32(ambiguity.eq.meanings[letter]) == 2
			if !twoResidues && ambiguity.eq.codes.rows[letter-'@']&covered == 0 {
				t.Errorf("%c is foreign among %q", letter, ambiguity.alphabet)
			}
		}
	}
}

// checkMismatches tries each pair at the limits around its Hamming distance.
func checkMismatches(t *testing.T, eq *Equality, pairs []Pair) {
	t.Helper()
	var c cases
	for _, p := range pairs {
		if len(p.A) != len(p.B) {
			c.pairs, c.want = append(c.pairs, Pair{p.A, p.B, math.MaxInt}), append(c.want, -1)
			continue
		}
		differ := 0
		for i := range p.A {
			if !eq.Equal(p.A[i], p.B[i]) {
				differ++
			}
		}
		c.add(p.A, p.B, differ, -1, 0, math.MaxInt)
	}
	for _, kernel := range Kernels() {
		v := NewVerifier(kernel)
		v.Equality = eq
		got := slices.Repeat([]int{math.MinInt}, len(c.pairs))
		v.Mismatches(c.pairs, got)
		for i, p := range c.pairs {
			if got[i] != c.want[i] {
				t.Fatalf("%s: got %d, want %d at limit %d\n%q\n%q", kernel, got[i], c.want[i], p.Limit, p.A, p.B)
			}
		}
	}
}

func TestMismatchesMatchAPlainLoop(t *testing.T) {
	for i, ambiguity := range append(ambiguities(), ambiguity{nil, dna}, ambiguity{nil, allBytes()}) {
		s := newSource(uint64(i), ambiguity.alphabet)
		pairs := make([]Pair, 800)
		for n := range pairs {
			a := s.sequence(n % 140)
			pairs[n] = Pair{A: a, B: s.mutate(a, s.Float64()/2, 0.01)}
		}
		checkMismatches(t, ambiguity.eq, pairs)
	}
}
