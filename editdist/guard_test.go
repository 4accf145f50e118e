//go:build unix

package editdist

import (
	"slices"
	"testing"

	"seqjoin/internal/guardpage"
)

func TestKernelsReadOnlyTheirPages(t *testing.T) {
	pageA, pageB := guardpage.New(t), guardpage.New(t)
	all := ambiguities()
	for _, ambiguity := range []ambiguity{{nil, protein}, {nil, dna}, all[0], all[6]} {
		s, eq := newSource(6, ambiguity.alphabet), ambiguity.eq
		al := Aligner{Equality: eq}
		for length := range 200 {
			x, y := s.relatives(length)
			distance, first := plainDistanceUnder(eq, x, y), s.IntN(len(y)+9)-8
			pairs, windows := cases{eq: eq}, placeCases{eq: eq}
			var sameLength []Pair
			for i, a := range pageA.AtBothEnds(x) {
				for j, b := range pageB.AtBothEnds(y) {
					pairs.add(a, b, distance, 3, length)
					replay(t, eq, a, b, al.Align(a, b, distance), distance)
					windows.add(Window{Inner: a, Outer: b, First: -4, Last: 4}, 3)
					windows.add(Window{Inner: a, Outer: b, First: first, Last: first + 6}, 3)
					n := min(len(a), len(b))
					sameLength = append(sameLength, Pair{A: a[i*(len(a)-n):][:n], B: b[j*(len(b)-n):][:n]})
				}
			}
			pairs.check(t, 3)
			windows.check(t, 3)
			checkMismatches(t, eq, sameLength)
		}
	}
}

func TestCohortsReadOnlyTheirSlices(t *testing.T) {
	pageA, pageB := guardpage.New(t), guardpage.New(t)
	s := newSource(13, protein)
	for length := range 100 {
		x, y := s.sequence(100+length), s.sequence(1+2*length)
		if length%2 == 0 {
			x, y = y, x
		}
		distance := plainDistance(x, y)
		var c cases
		for _, a := range pageA.AtBothEnds(x) {
			for _, b := range slices.Repeat(pageB.AtBothEnds(y), 3) {
				c.add(a, b, distance)
			}
		}
		c.check(t)
	}
}
