package cluster

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// bytesPerAudited hold its place in the sample, and its entry in a map of the flawed.
const bytesPerAudited = 64

// audit searches losslessly around a sample, for pairs that the clusters should not leave apart.
func (c *clustering) audit(ctx context.Context) error {
	var found job.ClusterAudit
	err := c.Apart(job.StepAudit, func() error {
		if c.options.Method == Components {
			return c.auditAmong(ctx, &found, c.inputs, c.connector().known)
		}
		return c.withPart(ctx, c.inputs, c.unplaced, func(representatives store.Range) error {
			return c.auditAmong(ctx, &found, representatives, func(x, y uint32) bool { return x == y })
		})
	})
	c.Stats.ClusterAudit = &found
	return err
}

func (c *clustering) auditAmong(ctx context.Context, found *job.ClusterAudit, population store.Range, known func(x, y uint32) bool) error {
	sample, err := c.draw(ctx, population, c.options.Audit)
	if err != nil {
		return err
	}
	defer sample.Close()
	lossless, err := c.lossless(c.brief(&c.Settings), within(population))
	if err != nil {
		return err
	}
	var mu sync.Mutex
	flawed := map[uint32]bool{}
	count := linker{known: known, link: func(_ int, other, sampled uint32, _ distance) error {
		if c.options.Method == Greedy && sampled < other { // it is the other that is redundant
			return nil
		}
		mu.Lock()
		defer mu.Unlock()
		flawed[sampled] = true
		found.Pairs++
		return nil
	}}
	for _, others := range [...]store.Range{c.fixed, population} {
		if err := c.linkBy(ctx, lossless, sides{a: others, b: sample.All()}, count); err != nil {
			return err
		}
		count.step = job.StepAudit
	}
	found.Sampled, found.Population, found.Flawed = int64(sample.All().Len()), int64(population.Len()), int64(len(flawed))
	return nil
}

// draw returns n sequences of r, or all. It takes one at random from each of n
// equal parts, so that short and long ones get their share.
func (c *clustering) draw(ctx context.Context, r store.Range, n int) (*store.View, error) {
	random := rand.New(rand.NewPCG(c.Settings.Seed, 0))
	positions := make([]int, min(n, r.Len()))
	for i := range positions {
		first, end := i*r.Len()/len(positions), (i+1)*r.Len()/len(positions)
		positions[i] = r.Start + first + random.IntN(end-first)
	}
	return c.Store.Relist(ctx, r, func(portion *store.Portion) error {
		first, _ := slices.BinarySearch(positions, portion.Start)
		end, _ := slices.BinarySearch(positions, portion.End)
		for i, position := range positions[first:end] {
			portion.Sequences[i] = portion.Sequences[position-portion.Start]
		}
		portion.Sequences = portion.Sequences[:end-first]
		return nil
	})
}
