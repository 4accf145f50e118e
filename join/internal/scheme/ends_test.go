package scheme

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
)

func TestSequencesWithinTheLimitShareAnEndKey(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 30_000 {
		letters, edits := []synth.Letters{"AC", synth.Protein}[trial%2], random.IntN(2*MostDeletions+2)
		ends := EndsFor(edits, 4+random.IntN(8))
		a := letters.Random(random, ends[0].Letters+ends[1].Letters+random.IntN(3))
		b := letters.Mutate(random, a, edits)
		keyer := &endKeyer{ends: ends}
		ours, theirs := keyer.Keys(nil, a), keyer.Keys(nil, b)
		if !slices.ContainsFunc(ours, func(key index.Key) bool { return slices.Contains(theirs, key) }) {
			t.Fatalf("%s and %s are within %d edits and share no key of %v", a, b, edits, ends)
		}
		slices.Sort(ours)
		if n := len(ours); n > ends[0].Keys()+ends[1].Keys() || len(slices.Compact(ours)) != n {
			t.Fatalf("%s has too many keys of %v, or one twice", a, ends)
		}
	}
}
