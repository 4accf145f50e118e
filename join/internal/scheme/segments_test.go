package scheme

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
)

// substitute changes up to the given number of letters.
func substitute(random *rand.Rand, letters synth.Letters, a []byte, edits int) []byte {
	b := slices.Clone(a)
	for range edits {
		b[random.IntN(len(b))] = letters[random.IntN(len(letters))]
	}
	return b
}

// edit makes edits one after another, near each other as often as not, so that they crowd a segment.
func edit(random *rand.Rand, letters synth.Letters, a []byte, edits int) []byte {
	b, at := slices.Clone(a), 0
	for i := range edits {
		at = min(at, len(b))
		if i == 0 || random.IntN(2) == 0 {
			at = random.IntN(len(b) + 1)
		}
		removed, added := oneIf(at < len(b) && random.IntN(3) > 0), random.IntN(2)
		b = slices.Replace(b, at, at+removed, letters.Random(random, added)...)
	}
	return b
}

func TestSegmentsMissNothingWhateverTheCuts(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 1500 {
		letters, edits := []synth.Letters{"AC", synth.Protein}[trial%2], random.IntN(5)
		segments := edits + 1 + random.IntN(4)
		length := segments + random.IntN(1+random.IntN(50))
		cuts := random.Perm(length + 1)[:segments+1]
		slices.Sort(cuts)
		s := Segments{Length: length, Cuts: cuts, Edits: edits, ShortestProbe: length - edits, LongestProbe: length + edits}
		mutate := edit
		if trial%3 == 0 {
			s.Unshifted, s.ShortestProbe, s.LongestProbe, mutate = true, length, length, substitute
		}
		scheme := s.Scheme()
		keyer := scheme.Trial()
		for range 30 {
			a := letters.Random(random, length)
			b := mutate(random, letters, a, edits)
			ours, theirs := keyer.RowKeys(nil, a), keyer.ProbeKeys(nil, b)
			if !slices.ContainsFunc(ours, func(key index.Key) bool {
				return slices.ContainsFunc(theirs, func(other index.Key) bool { return key.Matches(other, 0) })
			}) {
				t.Fatalf("%s and %s share no key of %+v", a, b, s)
			}
			if len(ours) != scheme.MaxKeys(length) || len(theirs) > scheme.MaxProbeKeys {
				t.Fatalf("%d and %d keys of %+v", len(ours), len(theirs), s)
			}
			// The histogram keeps a probe's keys, and a block takes the row's from among them.
			asRow := slices.DeleteFunc(slices.Clone(theirs), func(key index.Key) bool { return key&index.ProbeOnly != 0 })
			if len(b) == length && (!slices.Equal(asRow, keyer.RowKeys(nil, b)) || !slices.Equal(asRow, theirs[:len(asRow)])) || len(b) != length && len(asRow) > 0 {
				t.Fatalf("the keys of %s as a probe do not start with those as a row of %+v", b, s)
			}
		}
	}
}

func TestSegmentsTellApartWhatDiffersInTooMany(t *testing.T) {
	s := Segments{Length: 20, Cuts: []int{2, 3, 13, 16, 19}, Edits: 2, ShortestProbe: 20, LongestProbe: 20, Unshifted: true}
	for probe, want := range map[string]bool{
		"..cdefghijklmnopqrs.": true, "ab...........nopqrst": true,
		"ab.defghijk.mno.qrst": false, "abcdefghijkl.n.pqr.t": false,
	} {
		if got := meets(t, s.Scheme(), []byte("abcdefghijklmnopqrst"), []byte(probe), 0); got != want {
			t.Errorf("%s: met is %v", probe, got)
		}
	}
}

func TestCountedKeysAreThoseListed(t *testing.T) {
	const length = 40
	for edits := range 5 {
		for kept := 1; kept <= 5; kept++ {
			for _, unshifted := range []bool{false, true} {
				s := Segments{Length: length, Cuts: make([]int, edits+kept+1), Edits: edits, Unshifted: unshifted}
				for probe := length - edits - 1; probe <= length+edits+1; probe++ {
					listed := 0
					s.eachKey(probe, unshifted, func([]run) { listed++ })
					if s.ProbeKeys(probe) != listed || unshifted && probe == length && s.RowKeys() != listed {
						t.Errorf("%+v, probe of %d: counted %d, listed %d", s, probe, s.ProbeKeys(probe), listed)
					}
				}
			}
		}
	}
}

func TestColumnsMissNothingWhateverTheirParameters(t *testing.T) {
	random, strangersMet := rand.New(rand.NewPCG(2, 2)), 0
	const trials = 400
	for range trials {
		q, edits := 1+random.IntN(12), random.IntN(30)
		count := edits + 1 + random.IntN(20)
		a := synth.Protein.Random(random, q*(edits+1)+random.IntN(200))
		s := Columns{Hashing: testHashing, Q: q, Count: func(int) int { return count }, Edits: func(int) int { return edits }}.Scheme()
		if b := substitute(random, synth.Protein, a, edits); !meets(t, s, a, b, 0) {
			t.Fatalf("%s and %s are within %d substitutions, and %d chunks of %d miss it", a, b, edits, count, q)
		}
		strangersMet += oneIf(meets(t, s, a, synth.Protein.Random(random, len(a)), 0))
	}
	if strangersMet > trials/10 {
		t.Errorf("%d of %d strangers are candidates too", strangersMet, trials)
	}
}
