package plan

import (
	"maps"
	"math/rand/v2"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAPlanFindsTheSamePairsInAnyDivision(t *testing.T) {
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
		settings.Inputs, settings.Threshold = jointest.Sources(sequences), must(job.Lambda("0.25"))
		pipe := must(pipeline.New(settings, pipeline.Keep{}))
		all := must(pipe.Load(t.Context(), settings.Inputs, nil)).All()
		whole := Problem{Indexed: all, Probes: all, Self: true}
		p := must(New(pipe, measure.For(&pipe.Settings, measure.Options{}), whole))
		lax := must(p.cheapest(t.Context(), whole, menu{lossy: offer.Symmetric(), named: true, aim: offer.Aim{Miss: 0.1, Effort: leastEffort}}))

		find := func(plan *Plan, parts ...Problem) map[[2]uint32]int {
			found := map[[2]uint32]int{}
			for _, part := range parts {
				task := must(plan.For(t.Context(), part)).Task()
				task.Emit = func(_ int, a, b *store.Sequence, _ measure.Score) error {
					found[[2]uint32{min(a.Record, b.Record), max(a.Record, b.Record)}]++
					return nil
				}
				must(0, pipe.Join(t.Context(), task))
			}
			return found
		}
		want := find(lax, whole)
		if similar := find(must(p.Lossless(t.Context(), whole)), whole); len(want) == len(similar) {
			t.Fatalf("seed %d: the plan misses none of %d pairs", seed, len(similar))
		}
		var halves [2]store.Range
		for i := range halves {
			halves[i] = must(pipe.Store.Filter(t.Context(), all, func(seq *store.Sequence) bool { return int(seq.Record)%2 == i })).All()
		}
		for i, a := range halves {
			b := halves[1-i]
			got := find(lax, Problem{Indexed: a, Probes: a, Self: true}, Problem{Indexed: b, Probes: b, Self: true}, Problem{Indexed: a, Probes: b})
			if !maps.Equal(got, want) {
				t.Errorf("seed %d: %d pairs in halves, %d in the whole", seed, len(got), len(want))
			}
		}
		must(0, pipe.Close())
	}
}

// One query in a hundred is odd, and loses half of its partners.
func TestBoundsAllowForMissesThatComeTogether(t *testing.T) {
	const queries, keptPartners, oddShare, trials = 1500, 8, 0.01, 400
	random, low, lowIfIndependent := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range trials {
		var clumped, independent loss
		for range queries {
			odd, missed := random.Float64() < oddShare, 0.0
			for range keptPartners {
				share := 0.0
				if odd && random.IntN(2) == 0 {
					share = 1
				}
				independent.add(1, share, 1)
				missed += share / keptPartners
			}
			clumped.add(1, missed, keptPartners)
		}
		if _, most := clumped.bounds(); most < oddShare/2 {
			low++
		}
		if _, most := independent.bounds(); most < oddShare/2 {
			lowIfIndependent++
		}
	}
	if low > trials/40 || lowIfIndependent <= trials/20 {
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
