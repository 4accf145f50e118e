package plan

import (
	"maps"
	"math/rand/v2"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

func TestARecipeFindsTheSamePairsInAnyDivision(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for seed := range jointest.Seeds(4) {
		random := rand.New(rand.NewPCG(seed, 1))
		settings := job.Settings{Alphabet: fasta.Nucleotide, BothStrands: seed%2 == 0, Contain: seed%3 == 2, Seed: seed, Threads: 1}
		sequences := jointest.Awkward(random, synth.Nucleotide, 250, 400, settings.BothStrands)
		if seed%4 == 1 {
			settings.Ambiguous = job.AmbiguousMatch
			for i := 0; i < len(sequences); i += 5 {
				sequences[i] = append([]byte("N"), sequences[i]...)
			}
		}
		settings.Inputs = jointest.Sources(sequences)
		settings.Threshold, _ = job.Lambda("0.25")
		pipe, err := pipeline.New(settings, pipeline.Keep{})
		check(err)
		view, err := pipe.Load(t.Context(), settings.Inputs, nil)
		check(err)
		whole := Problem{Indexed: view.All(), Probes: view.All(), Self: true, Settings: &pipe.Settings}
		whole.Profile, err = NewProfile(t.Context(), pipe, view.All())
		check(err)
		p := NewPlanner(measure.ForEdits(&pipe.Settings), whole)
		lax := p.newCalibration(pipe, 0.8).recipe(kmers.Spaced, fewestEdits)

		find := func(r *Recipe, problems ...[2]store.Range) map[[2]uint32]int {
			found := map[[2]uint32]int{}
			for _, sides := range problems {
				part := whole
				part.Indexed, part.Probes, part.Self = sides[0], sides[1], sides[0] == sides[1]
				task := part.Task(r.Plan(part))
				task.Emit = func(_ int, a, b *store.Sequence, _ measure.Score) error {
					found[[2]uint32{min(a.Record, b.Record), max(a.Record, b.Record)}]++
					return nil
				}
				check(pipe.Join(t.Context(), task))
			}
			return found
		}
		all := [2]store.Range{view.All(), view.All()}
		want := find(lax, all)
		if similar := find(&Recipe{measure: p.Measure}, all); len(want) == len(similar) {
			t.Fatalf("seed %d: the recipe misses none of %d pairs", seed, len(similar))
		}
		var halves [2]store.Range
		for i := range halves {
			half, err := pipe.Store.Filter(t.Context(), view.All(), func(seq *store.Sequence) bool { return int(seq.Record)%2 == i })
			check(err)
			halves[i] = half.All()
		}
		for i, a := range halves {
			b := halves[1-i]
			if got := find(lax, [2]store.Range{a, a}, [2]store.Range{b, b}, [2]store.Range{a, b}); !maps.Equal(got, want) {
				t.Errorf("seed %d: %d pairs in halves, %d in the whole", seed, len(got), len(want))
			}
		}
		check(pipe.Close())
	}
}

// In each family, some odd sequences lose half of their pairs.
func TestBoundsAllowForMissesThatComeTogether(t *testing.T) {
	const families, size, oddShare, sampled, trials = 400, 60, 0.01, 0.25, 100
	random, low, lowIfIndependent := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range trials {
		from := testimony{shares: [2]float64{sampled, sampled}}
		var missed []bool
		for family := range uint32(families) {
			var odd []bool
			for range size {
				if random.Float64() >= sampled {
					continue
				}
				isOdd, own := random.Float64() < oddShare, uint32(len(odd))
				for other, otherOdd := range odd {
					from.witnesses = append(from.witnesses, witness{
						indexed: member{number: 2 * (family*size + own)}, probe: member{number: 2 * (family*size + uint32(other))},
					})
					missed = append(missed, (isOdd || otherOdd) && random.IntN(2) == 0)
				}
				odd = append(odd, isOdd)
			}
		}
		v, truth := from.judge(missed), (1-squared(1-oddShare))/2
		_, most := v.bounds()
		low += oneIf(most < truth*v.pairs)
		v.clump = 1
		_, most = v.bounds()
		lowIfIndependent += oneIf(most < truth*v.pairs)
	}
	if low > trials/20 || lowIfIndependent <= trials/20 {
		t.Errorf("the bound was too low in %d of %d trials, and in %d for independent pairs", low, trials, lowIfIndependent)
	}
}

func TestSpokenTimes(t *testing.T) {
	for seconds, want := range map[float64]string{0.2: "1 s", 17.4: "17 s", 113: "110 s", 213: "4 minutes", 9000: "3 hours", 1e7: "120 days"} {
		if got := spoken(seconds); got != want {
			t.Errorf("%v seconds: %q, want %q", seconds, got, want)
		}
	}
}
