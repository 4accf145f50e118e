package join_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// within tells whether the given edits are enough, by trying them all. N equals any letter.
func within(a, b []byte, edits int) bool {
	for len(a) > 0 && len(b) > 0 && (a[0] == b[0] || a[0] == 'N' || b[0] == 'N') {
		a, b = a[1:], b[1:]
	}
	if len(a) == 0 || len(b) == 0 || edits == 0 || max(len(a)-len(b), len(b)-len(a)) > edits {
		return len(a)+len(b) <= edits
	}
	return within(a[1:], b[1:], edits-1) || within(a[1:], b, edits-1) || within(a, b[1:], edits-1)
}

// flanked returns random middles between two flanks, of which the first is cut short
// by less than stagger. Every third is a near copy of an earlier one, flanks and all.
func flanked(random *rand.Rand, letters synth.Letters, n, flank, middle, stagger int) (sequences [][]byte) {
	left, right := letters.Random(random, flank+stagger), letters.Random(random, flank)
	for i := range n {
		next := slices.Concat(left[random.IntN(stagger):], letters.Random(random, middle), right)
		if i%3 == 2 {
			next = letters.Mutate(random, sequences[random.IntN(i)], random.IntN(4))
		}
		sequences = append(sequences, next)
	}
	return sequences
}

func TestShortKeysAreBruteForce(t *testing.T) {
	const n = 1500
	segmented := 0
	seeds := jointest.Seeds(12)
	for seed := range seeds {
		random, edits := rand.New(rand.NewPCG(seed, 3)), 1+int(seed%3)
		c := &groupedCase{split: []int{0, 0, n / 4, 3 * n / 4}[seed%4], groups: 1 + random.IntN(4)/3}
		c.Case = must(jointest.CaseAt(edits))
		letters := synth.Protein
		c.Alphabet, c.Hamming = fasta.Protein, random.IntN(4) == 0
		if random.IntN(2) == 0 {
			letters, c.Alphabet, c.BothStrands = synth.Nucleotide, fasta.Nucleotide, random.IntN(2) == 0
		}
		c.Sequences = flanked(random, letters, n, 4+random.IntN(6), 3+2*edits+random.IntN(6), 1+random.IntN(2))
		for i := 0; c.Alphabet == fasta.Nucleotide && i < n; i += 1 + random.IntN(20) {
			c.Sequences[i], c.Ambiguous = jointest.ReverseComplement(c.Sequences[i]), []job.Ambiguous{"", job.AmbiguousMatch, job.AmbiguousMismatch}[seed/4%3]
			if near := c.Sequences[random.IntN(n)]; i%4 == 0 {
				near[random.IntN(len(near))] = 'N'
			}
		}
		reversed := map[*byte][]byte{}
		for _, letters := range c.Sequences {
			reversed[&letters[0]] = jointest.ReverseComplement(letters)
		}
		want := c.pairs(func(a, b []byte) bool {
			return within(a, b, edits) || c.BothStrands && within(reversed[&a[0]], b, edits)
		})
		options := c.options()
		options.Method, options.Threads = join.Auto, 1+random.IntN(3)
		restore := func() {}
		if seed%5 < 2 { // in many blocks, and so with a histogram
			restore = jointest.Starve()
		}
		got, stats := run(t, options)
		restore()
		if !slices.Equal(got, want) || !stats.Complete {
			t.Fatalf("seed %d: got %d rows, want %d; first difference %s", seed, len(got), len(want), firstDifference(got, want))
		}
		if uses(stats, "segments") {
			segmented++
		}
	}
	if segmented < int(seeds)/2 {
		t.Errorf("only %d of %d cases were keyed by segments", segmented, seeds)
	}
}

func TestSharedStretchesMakeFewCandidates(t *testing.T) {
	const n = 6000
	for _, shape := range []struct {
		letters                       synth.Letters
		flank, middle, stagger, edits int
		hamming                       bool
	}{
		{synth.Protein, 5, 5, 3, 1, false},
		{synth.Nucleotide, 30, 22, 1, 2, false},
		{synth.Nucleotide, 30, 22, 1, 3, true},
		{synth.Nucleotide, 30, 22, 8, 3, false},
		{synth.Nucleotide, 100, 90, 40, 9, false},
	} {
		sequences := flanked(rand.New(rand.NewPCG(1, 1)), shape.letters, n, shape.flank, shape.middle, shape.stagger)
		_, stats := run(t, join.Options{Settings: job.Settings{Inputs: jointest.Sources(sequences), Threshold: must(job.MaxEdits(shape.edits)), Hamming: shape.hamming}})
		if !stats.Complete || stats.Candidates > 60*n {
			t.Errorf("%+v: %d candidates, with %v", shape, stats.Candidates, stats.Parameters)
		}
	}
}

// The profile's sample then has probes that are longer than any of the problem's own.
func TestAuditOfAShardOfShortSequences(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var sequences [][]byte
	for middle := 2; middle < 12; middle++ {
		sequences = append(sequences, flanked(random, synth.Protein, 700, 4, middle, 1)...)
	}
	options := join.Options{Settings: lambda("0.24", sequences), Method: join.Exact, Shards: 4, Audit: len(sequences)}
	for options.Shard = 1; options.Shard <= options.Shards; options.Shard++ {
		if rows, stats := run(t, options); len(rows) == 0 || stats.Audit.TruePairs != int64(2*len(rows)) {
			t.Errorf("shard %d has %d rows, and its audit %+v", options.Shard, len(rows), stats.Audit)
		}
	}
}
