package cluster

import (
	"context"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

// A search is dense if it would verify many candidates for each sequence, and then
// it pays to divide it. A sample tells. The answer decides only how the work is
// divided, never the clusters.

// A search that verifies fewer letters for each worker, about 4 ms of work, is over
// before all of them have started. Tests lower this, to divide small inputs.
var leastLetters = 3 << 20

const (
	// A sample is large enough to show so many of the candidates that are allowed.
	candidatesShown = 512
	// On the densest data even that sample has millions of pairs, so a first glance
	// takes so many sequences. It is believed if it shows one similar pair for every two.
	glanced = 96
)

// A density is how many candidates a search is expected to verify, and how many
// of them to find similar.
type density struct{ candidates, similar float64 }

// allowance returns how many candidates a search of the sides may have. That is so
// many for each sequence, but fewer if the edits take several words of a kernel.
func (c *clustering) allowance(f finder, s sides, each float64) float64 {
	const (
		editsPerWord = 64
		startLetters = 64 // a verification takes as long to start as to go through so many
	)
	length, words := int(s.a.Letters()+s.b.Letters())/max(s.a.Len()+s.b.Len(), 1), 1
	if m, ok := f.measure.(measure.ByEdits); ok {
		words += m.Threshold().Edits(length) / editsPerWord
	}
	return (each*s.sequences() + float64(leastLetters*c.Workers()/(startLetters+length))) / float64(words)
}

// estimate returns the density of the sides, or none where it cannot exceed the allowance.
func (c *clustering) estimate(ctx context.Context, f finder, s sides, allowance float64) (density, error) {
	if s.pairs() <= allowance {
		return density{}, nil
	}
	share := math.Sqrt(candidatesShown / allowance)
	if glance := glanced / math.Sqrt(2*s.pairs()); 4*glance < share {
		d, err := c.sample(ctx, f, s, glance)
		if err != nil || d.similar*glance*glance >= glanced/2 {
			return d, err
		}
	}
	return c.sample(ctx, f, s, share)
}

// sample estimates a density from this share of the sequences.
func (c *clustering) sample(ctx context.Context, f finder, s sides, share float64) (d density, err error) {
	var similar atomic.Int64
	search := func(sample sides) error {
		verified := c.Stats.Verified
		err := c.linkBy(ctx, f, sample, linker{link: func(int, uint32, uint32, distance) error {
			similar.Add(1)
			return nil
		}})
		d = density{float64(c.Stats.Verified-verified) / (share * share), float64(similar.Load()) / (share * share)}
		return err
	}
	drawn := func(rank uint32) bool { return lot(rank) < share }
	if s.self {
		err = c.withPart(ctx, s.a, drawn, func(r store.Range) error { return search(within(r)) })
	} else {
		err = c.withParts(ctx, s, drawn, drawn, search)
	}
	return d, err
}

// lot returns a number from 0 up to 1 that looks random. The ranks with a lot below
// some share are a sample of that size.
func lot(rank uint32) float64 { return float64(minhash.Mix(uint64(rank)+1)>>11) / (1 << 53) }
