package editdist

import (
	"math"
	"testing"
)

// family adds cases in which one sequence meets many relatives.
func (s source) family(c *cases, probe []byte, size int) {
	for range size {
		b := s.relative(probe)
		if s.IntN(2) == 0 {
			b = s.mutate(b, s.Float64(), s.Float64())
		}
		c.add(probe, b, plainDistance(probe, b), len(probe)/2, s.IntN(len(probe)+99), math.MaxInt)
	}
}

func TestCohortsMatchPlainDistance(t *testing.T) {
	for seed := range rounds(180) {
		s := newSource(uint64(seed), alphabets[seed%len(alphabets)])
		var c cases
		s.family(&c, s.sequence(1+s.IntN([]int{40, 200, 400, 700}[seed%4])), 12)
		c.check(t, 13)
	}
}

// With all lanes alike, no other lane keeps a diagonal in the band that one has wrongly dropped.
func TestCohortsKeepTheEdgeOfTheBand(t *testing.T) {
	for seed := range rounds(400) {
		s := newSource(uint64(seed), []string{dna, protein}[seed%2])
		a, b := s.relatives(150 + s.IntN(500))
		var one, c cases
		one.add(a, b, plainDistance(a, b))
		for i := range len(one.pairs) * maxLanes {
			c.pairs, c.want = append(c.pairs, one.pairs[i/maxLanes]), append(c.want, one.want[i/maxLanes])
		}
		c.check(t)
	}
}
