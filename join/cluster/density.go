package cluster

import (
	"context"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

// A search is dense if it would verify many candidates for each sequence, and then
// it pays to divide it. A sample tells. The answer decides only how the work is
// divided, never the clusters.

// allowanceScale is lowered by tests, to divide small inputs.
var allowanceScale = 1.0

const (
	// A search that verifies fewer letters for each worker, about 4 ms of work, is over
	// before all of them have started.
	leastLetters = 3 << 20
	// A sample is large enough to show candidatesShown of those that are allowed. But
	// with a share over largestSample of the sequences it would cost too much of the search.
	candidatesShown, largestSample = 256, 0.25
	// On the densest data even that sample has millions of pairs, so a first glance
	// takes only this many sequences. It is believed if it shows one similar pair for every two.
	glanced = 96
)

// A density is how many candidates a search is expected to verify, and how many
// of them to find similar.
type density struct{ candidates, similar float64 }

// allowance returns how many candidates a search of the sides may have. That is a
// given number for each sequence, but fewer if the edits take several words of a kernel.
func (c *clustering) allowance(f finder, s sides, each float64) float64 {
	const (
		editsPerWord = 64
		mostWords    = 4  // beyond, dividing would go on until no pair is left
		startLetters = 64 // a verification takes as long to start as to go through these
	)
	length, words := int(s.a.Letters()+s.b.Letters())/max(s.a.Len()+s.b.Len(), 1), 1
	if m, ok := f.measure.(measure.ByEdits); ok {
		words += m.Threshold().Edits(length) / editsPerWord
	}
	least := leastLetters * c.Workers() / ((startLetters + length) * words)
	return allowanceScale * (each*s.sequences()/float64(min(words, mostWords)) + float64(least))
}

// estimate returns the density of the sides, or none where it cannot exceed the allowance.
func (c *clustering) estimate(ctx context.Context, f finder, s sides, allowance float64) (density, error) {
	if s.pairs() <= allowance {
		return density{}, nil
	}
	// A sample's own plan would have weak filters, and so far more candidates than the search will.
	whole, err := f.plan(ctx, c.problem(s))
	if err != nil {
		return density{}, err
	}
	share := min(math.Sqrt(candidatesShown/allowance), largestSample)
	if glance := glanced / math.Sqrt(2*s.pairs()); 4*glance < share {
		d, err := c.sample(ctx, f, whole, s, glance)
		if err != nil || d.similar*glance*glance >= glanced/2 {
			return d, err
		}
	}
	return c.sample(ctx, f, whole, s, share)
}

// sample estimates a density from this share of the sequences.
func (c *clustering) sample(ctx context.Context, f finder, whole *plan.Plan, s sides, share float64) (d density, err error) {
	var similar atomic.Int64
	count := func() error {
		similar.Add(1)
		return nil
	}
	search := func(sample sides) (err error) {
		if sample.trimmed(f.measure).swapped() == s.swapped() { // or else the whole plan does not fit
			f.plan = func(_ context.Context, part plan.Problem) (*plan.Plan, error) { return whole.Unchanged(part), nil }
		}
		verified := c.Stats.Verified
		if f.isLazy() { // most of its candidates are similar
			err = c.eachCandidate(ctx, f, sample, "", func(int, *store.Sequence, *store.Sequence) error { return count() })
		} else {
			err = c.linkBy(ctx, f, sample, linker{link: func(int, uint32, uint32, distance) error { return count() }})
		}
		d = density{float64(c.Stats.Verified-verified) / (share * share), float64(similar.Load()) / (share * share)}
		return err
	}
	err = c.withSample(ctx, s.a, share, func(a store.Range) error {
		if s.self {
			return search(within(a))
		}
		return c.withSample(ctx, s.b, share, func(b store.Range) error { return search(sides{a: a, b: b}) })
	})
	return d, err
}

// withSample calls do with about this share of r.
func (c *clustering) withSample(ctx context.Context, r store.Range, share float64, do func(store.Range) error) error {
	view, err := c.Store.Filter(ctx, r, func(seq *store.Sequence) bool { return lot(seq.Record) < share })
	if err != nil {
		return err
	}
	defer view.Close()
	return do(view.All())
}

// eachSampled calls do with the ranks of n sequences that are spread evenly over r,
// which has at least n. It holds few at a time, since n may be nearly all.
func (c *clustering) eachSampled(r store.Range, n int, do func(rank uint32)) error {
	const atOnce = 1024
	position := func(i int) int { return r.Start + int(uint64(i)*uint64(r.Len())/uint64(n)) }
	for first := 0; first < n; first += atOnce {
		end := min(first+atOnce, n)
		sample, err := r.Slice(position(first), position(end)).SampleSequences(end - first)
		if err != nil {
			return err
		}
		for i := range sample {
			do(c.rank(&sample[i]))
		}
	}
	return nil
}

// lot returns a number from 0 up to 1 that looks random. The records, or the ranks,
// with a lot below some share are a sample of that size.
func lot(n uint32) float64 { return float64(int64(minhash.Mix(uint64(n)+1)>>11)) / (1 << 53) }
