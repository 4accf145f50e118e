package seeds

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/waterman"
	"seqjoin/join/internal/work"
)

// A plainProtein has what the three tests need, without an index.
type plainProtein struct {
	letters, classes []byte
	places           [len(shapes)]map[uint16][]int // of its seeds, by bucket
}

func newPlainProtein(f *Filter, letters []byte) *plainProtein {
	p := &plainProtein{letters: letters, classes: make([]byte, len(letters)+2*flankLetters)}
	writeClasses(p.classes, letters)
	for i, shape := range shapes {
		p.places[i] = map[uint16][]int{}
		for _, s := range new(seeder).appendSeeds(nil, p.classes[flankLetters:][:len(letters)], shape, rankLimit(f.density(len(letters)), i)) {
			p.places[i][s.bucket()] = append(p.places[i][s.bucket()], int(s.place()))
		}
	}
	return p
}

func flanked(a, b *plainProtein, sh shape, x, y int) (score int) {
	pair := func(at int) int { return int(classScores[a.classes[x+at]][b.classes[y+at]]) }
	for _, start := range []int{0, flankLetters + sh.span()} {
		flank := 0
		for i := range flankLetters {
			flank += pair(start + i)
		}
		score += max(flank, 0)
	}
	return score + pair(flankLetters) + pair(flankLetters+sh[0]) + pair(flankLetters+sh[1]) + pair(flankLetters+sh[2])
}

func passes(f *Filter, band *waterman.Band, a, b *plainProtein) bool {
	shorter, longer := min(len(a.letters), len(b.letters)), max(len(a.letters), len(b.letters))
	if !f.fits(shorter, longer) {
		return false
	}
	band.SetProbe(a.letters)
	for i, shape := range shapes {
		for bucket, places := range a.places[i] {
			for _, y := range b.places[i][bucket] {
				for _, x := range places {
					if flanked(a, b, shape, x, y) >= f.LeastFlanked && band.Weight(b.letters, bandOf(x-y), chanceScore(shorter)) >= f.LeastWeight(shorter, longer) {
						return true
					}
				}
			}
		}
	}
	return bytes.Equal(a.letters, b.letters)
}

func buildIndex(t *testing.T, f *Filter, kernel editdist.Kernel, rows [][]byte) index.Index {
	block := &index.Block{LeftOut: make([]bool, len(rows))}
	for _, letters := range rows {
		start := len(block.Letters.Values)
		block.Letters.Values, block.MostKeys = append(block.Letters.Values, letters...), block.MostKeys+f.MostKeys(len(letters))
		block.Letters.Spans = append(block.Letters.Spans, offheap.Span{Start: start, End: start + len(letters)})
	}
	arena := offheap.NewArena(f.Bytes(len(rows), block.MostKeys, 2))
	t.Cleanup(arena.Free)
	x, err := f.Build(t.Context(), &index.Site{Pool: work.NewPool(2), Arena: arena, Kernel: kernel}, block)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// The plain tests take the row first and the index the probe, so this also shows that the order does not matter.
func TestIndexPassesWhatThePlainTestsDo(t *testing.T) {
	defer func(old int) { slabKeys = old }(slabKeys)
	slabKeys = 1 << 14
	var passing, failing int
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 1))
		f := &Filter{
			Densities: []float64{1, 0.3 + 8*random.Float64()}, LeastFlanked: 20 + random.IntN(40), LeastRatio: 0.6 * float64(seed%2),
			LeastWeight: func(shorter, longer int) int { return 20 + shorter/8 + longer/8 },
		}
		rows := [][]byte{[]byte("MK"), []byte("MK"), bytes.Repeat([]byte("GPA"), 40), bytes.Repeat([]byte("Q"), 90)}
		for len(rows) < 60 {
			next := (synth.Protein + "XB*").Random(random, 4+random.IntN(400))
			if old := rows[2+random.IntN(len(rows)-2)]; random.IntN(4) > 0 {
				next = synth.Protein.Mutate(random, slices.Concat(next[:len(next)/16], old), len(old)/3)
			}
			rows = append(rows, next)
		}
		if seed == 0 { // a bucket that takes several lookups
			for range 2 * lookupPostings {
				rows = append(rows, slices.Concat(synth.Protein.Random(random, 12), []byte("WCHWC"), synth.Protein.Random(random, 12)))
			}
		}
		slices.SortStableFunc(rows, func(a, b []byte) int { return len(a) - len(b) })
		var plain []*plainProtein
		for _, letters := range rows {
			plain = append(plain, newPlainProtein(f, letters))
		}
		band := waterman.NewBand(editdist.Kernels()[len(editdist.Kernels())-1])
		var probes []index.Probe
		want := map[int][]uint32{}
		for place := range 20 {
			probe, first := random.IntN(len(rows)), uint32(random.IntN(len(rows)/2))
			among := index.Rows{First: first, End: uint32(len(rows) - random.IntN(len(rows)/4))}
			probes = append(probes, index.Probe{Letters: rows[probe], Rows: among})
			for row := among.First; row < among.End; row++ {
				if passes(f, band, plain[row], plain[probe]) {
					want[place] = append(want[place], row)
				}
			}
			passing, failing = passing+len(want[place]), failing+among.Len()-len(want[place])
		}
		for _, kernel := range editdist.Kernels() {
			got := map[int][]uint32{}
			err := buildIndex(t, f, kernel, rows).(index.PortionIndex).MatchPortion(0, probes, func(place int, found []uint32) error {
				got[place] = append(got[place], found...)
				return nil
			})
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d, %s: got %v, want %v; %v", seed, kernel, got, want, err)
			}
		}
	}
	if passing < 50 || failing < 50 {
		t.Errorf("%d pairs pass and %d fail", passing, failing)
	}
}

func TestAProteinKeepsSeedsByItsDensity(t *testing.T) {
	var usual synth.Letters
	for _, class := range classes[1:] {
		usual += synth.Letters(bytes.Repeat([]byte(class.letters[:1]), int(10*class.percent)))
	}
	random := rand.New(rand.NewPCG(2, 2))
	for _, c := range []struct {
		letters        synth.Letters
		density, wants float64
	}{{usual, 0.2, 0.2}, {usual, 2, 2}, {usual, 8, 8}, {"ASTEKIL", 0.2, 0.05}, {"Q", 8, 0.01}} {
		const length = 800
		kept := 0
		for _, places := range newPlainProtein(&Filter{Densities: []float64{c.density}}, c.letters.Random(random, length)).places {
			kept += len(places)
		}
		if math.Abs(float64(kept)/length/c.wants-1) > 0.4 {
			t.Errorf("%.10s at %v: %d seeds", c.letters, c.density, kept)
		}
	}
}
