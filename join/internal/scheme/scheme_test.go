package scheme

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/lsh"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/tokens"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// meets tells whether a scheme makes the indexed sequence a candidate of the probe.
func meets(t *testing.T, s Scheme, indexed, probe []byte, reach int) (met bool) {
	t.Helper()
	newKeyer, err := s.Keyers(store.Range{})
	if err != nil {
		t.Fatal(err)
	}
	keyer := newKeyer()
	keys := keyer.Keys(nil, indexed)
	if len(keys) > s.MaxKeys(len(indexed)) {
		t.Fatalf("%s has %d keys, over the most of %d", indexed, len(keys), s.MaxKeys(len(indexed)))
	}
	block := &index.Block{
		Letters: offheap.Lists[byte]{Values: indexed, Spans: []offheap.Span{{End: len(indexed)}}},
		Keys:    offheap.Lists[index.Key]{Values: append(keys, make([]index.Key, index.KeySlack)...), Spans: []offheap.Span{{End: len(keys)}}},
		LeftOut: []bool{false},
	}
	testSite.Arena.Reset()
	x, err := s.Filter.Build(t.Context(), testSite, block)
	if err != nil {
		t.Fatal(err)
	}
	asked := &index.Probe{Letters: probe, Rows: index.Rows{End: 1}, Reach: reach}
	if s.Filter.Probing() == index.ByKeys {
		asked.Keys = keyer.Keys(nil, probe)
	}
	err = x.Match(0, asked, func([]uint32, []index.Diagonals) error {
		met = true
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return met
}

var (
	testHashing = Hashing{Seed: 1, Kernel: editdist.Portable}
	testSite    = &index.Site{Pool: work.NewPool(1), Arena: offheap.NewArena(4 << 20), Kernel: editdist.Portable, Scratch: make([]index.Scratch, 1)}
)

func TestChunksMissNothingWhateverTheirParameters(t *testing.T) {
	random, strangersMet := rand.New(rand.NewPCG(1, 1)), 0
	const trials = 600
	for trial := range trials {
		mode := []job.Ambiguous{job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch}[trial%3]
		a := synth.Nucleotide.Random(random, 20+random.IntN(200))
		edits, count := random.IntN(8), 1+random.IntN(40)
		b := synth.Nucleotide.Mutate(random, a, edits)
		for range random.IntN(4) {
			letters := [][]byte{a, b}[random.IntN(2)]
			start := random.IntN(len(letters))
			masked := copy(letters[start:], strings.Repeat("N", 1+random.IntN(9)))
			edits += masked * oneIf(mode != job.AmbiguousMatch)
		}
		c := Chunks{
			Hashing: testHashing, Q: 4 + random.IntN(9), Codes: measure.NewCodes(fasta.Nucleotide, mode),
			Count: func(int) int { return count }, Edits: func(int) int { return edits },
		}
		if !meets(t, c.Whole(), a, b, edits) {
			t.Fatalf("%s and %s are within %d edits (%s), and %d chunks of %d miss it", a, b, edits, mode, count, c.Q)
		}
		outer := slices.Concat(synth.Nucleotide.Random(random, random.IntN(5000)), b, synth.Nucleotide.Random(random, random.IntN(9)))
		if !meets(t, c.Contained(len(a)), a, outer, 0) {
			t.Fatalf("%s lies in %s within %d edits (%s), and %d chunks of %d miss it", a, outer, edits, mode, count, c.Q)
		}
		strangersMet += oneIf(meets(t, c.Whole(), a, synth.Nucleotide.Random(random, len(a)), edits))
	}
	if strangersMet > trials/2 {
		t.Errorf("%d of %d strangers are candidates too", strangersMet, trials)
	}
}

// Each chunk is shifted as far as it can be, across any border of a round.
func TestNoShiftedChunkIsLost(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for length := 40; length < 2400; length += 1 + length/40 {
		const edits = 4
		a := synth.Protein.Random(random, length)
		whole := Chunks{
			Hashing: testHashing, Q: 6, Codes: measure.NewCodes(fasta.Protein, ""),
			Count: func(int) int { return 20 }, Edits: func(int) int { return edits },
		}.Whole()
		filter := whole.Filter.(index.SharedGrams)
		filter.Needed = index.Always(min(20, length/6)) // every chunk
		whole.Filter = filter
		for _, b := range [][]byte{slices.Concat(a, []byte("WWWW")), slices.Concat([]byte("WWWW"), a)} {
			if !meets(t, whole, a, b, edits) {
				t.Fatalf("at %d letters a shifted chunk is lost", length)
			}
		}
	}
}

func TestPrefixesOfSimilarSetsMeet(t *testing.T) {
	random, similar := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 60 {
		threshold, err := job.Jaccard([]string{"0.3", "0.6", "0.9"}[trial%3])
		if err != nil {
			t.Fatal(err)
		}
		m := measure.NewJaccard(&job.Settings{Threshold: threshold, Kernel: editdist.Portable}, 3)
		a := synth.Protein.Random(random, 10+random.IntN(150))
		b := synth.Protein.Mutate(random, a, random.IntN(len(a)/8+1))
		sides := map[string]int{}
		for side, letters := range [][]byte{a, b} {
			for i := range len(letters) - 2 {
				sides[string(letters[i:i+3])] |= 1 << side
			}
		}
		shared := 0
		for _, in := range sides {
			shared += oneIf(in == 3)
		}
		if shared < threshold.Shared(len(sides)) {
			continue
		}
		similar++
		if !meets(t, Prefix(m, 1+random.IntN(20)), a, b, 0) {
			t.Fatalf("%s and %s share %d of %d tokens, and do not meet", a, b, shared, len(sides))
		}
	}
	if similar < 20 {
		t.Errorf("only %d pairs were similar", similar)
	}
}

func TestSketchesWithinTheSlackShareEnoughBands(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 200 {
		m := &measure.MaxMin{Kind: []measure.SketchKind{measure.SketchMM, measure.SketchMin}[trial%2], Hashes: 20 + random.IntN(30), Epsilon: 0.85}
		a := synth.Protein.Random(random, m.SketchBytes())
		b, placeBytes := slices.Clone(a), m.Choices()*measure.ValueBytes
		for i, place := range random.Perm(m.Hashes) {
			switch values := b[place*placeBytes:][:placeBytes]; {
			case i < m.Slack():
				clear(values)
			case m.Kind == measure.SketchMM: // one of the two is enough
				values[random.IntN(placeBytes)]++
			}
		}
		rows := 1 + random.IntN(m.Hashes/(m.Slack()+1))
		if s := Bands(m, m.Hashes/rows, rows); !meets(t, s, a, b, 0) || meets(t, s, a, make([]byte, len(a)), 0) {
			t.Fatalf("%+v in bands of %d rows: a similar pair does not meet, or a stranger does", m, rows)
		}
	}
}

func TestSampledSchemesMeetRelativesAndNotStrangers(t *testing.T) {
	const trials, length, edits = 100, 400, 20
	mrsf := MRSF{Hashing: testHashing, Q: 6, Slices: 2, Iterations: 64, Shared: 1}.Scheme()
	for name, s := range map[string]Scheme{
		"mrsf":         mrsf,
		"minjoin":      MinJoin{Hashing: testHashing, Q: 3, Radius: 5, Repeats: 1, ShortestPiece: 8, Shared: 2}.Scheme(),
		"personalized": PLSH(tokens.Kind{K: 4, Kernel: editdist.Portable}, lsh.Setting{Bands: 64, Rows: 3, MinBands: 2}),
	} {
		random, relatives, strangers := rand.New(rand.NewPCG(4, 4)), 0, 0
		for range trials {
			a := synth.Protein.Random(random, length)
			relatives += oneIf(meets(t, s, a, synth.Protein.Mutate(random, a, edits), edits))
			strangers += oneIf(meets(t, s, a, synth.Protein.Random(random, length), edits))
		}
		if relatives < trials || strangers > 0 {
			t.Errorf("%s meets %d relatives and %d strangers of %d", name, relatives, strangers, trials)
		}
	}
}
