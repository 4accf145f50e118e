package cluster

import (
	"context"
	"fmt"
	"sync"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// The representatives do not depend on where the members go. So they are found as
// usual, and then each is offered to all members that it is similar to. That may be
// a representative which ranks after the member.

// nearestLocks are enough that 64 workers seldom want the same.
const nearestLocks = 1024

// A nearest moves members to the nearest representative that they are offered.
type nearest struct {
	*clustering
	distances *table[distance] // by rank, to the owner, plus 1 so that 0 is beyond any
	tied      *table[bool]     // by rank, for AssignUnique: another is as near as the owner
	locks     [nearestLocks]sync.Mutex
}

func (c *clustering) newNearest() (*nearest, error) {
	distances, err := newTable[distance](c)
	n := &nearest{clustering: c, distances: distances}
	if err != nil || c.options.Assign != AssignUnique {
		return n, err
	}
	if n.tied, err = newTable[bool](c); err != nil {
		distances.Free()
	}
	return n, err
}

func (n *nearest) free() {
	n.distances.Free()
	if n.tied != nil {
		n.tied.Free()
	}
}

func (n *nearest) offer(representative, member uint32, d distance) {
	lock, least := &n.locks[member%nearestLocks], &n.distances.values[member]
	lock.Lock()
	defer lock.Unlock()
	held, owner := *least-1, n.owners[member].Load()
	if n.tied != nil && (d < held || d == held && representative != owner) {
		n.tied.values[member] = d == held || n.tied.values[representative]
	}
	if d < held || d == held && representative < owner {
		*least = d + 1
		n.owners[member].Store(representative)
	}
}

// closeShare of the threshold holds most reads' errors, and leaves few candidates.
const closeShare = 1.0 / 3

// offerNearest has l offer the sequences of side b their similar representatives of side a.
// A read is often far closer to one than the threshold asks, and then the others cannot
// matter. So if a sample shows that of most, a search for close ones goes first.
func (n *nearest) offerNearest(ctx context.Context, f finder, s sides, l linker) (err error) {
	// Only a lambda is in the unit of distances. And a search that can miss pairs must miss
	// the same ones however the work is divided.
	if n.Settings.Threshold.Measure() != job.MeasureLambda || !n.Stats.Complete || s.empty() {
		return n.linkBy(ctx, f, s, l)
	}
	near := n.Settings
	near.Threshold, err = job.Lambda(fmt.Sprintf("%.6f", closeShare*near.Threshold.Value()))
	if err != nil {
		return err
	}
	nearFinder, err := n.lossless(n.brief(&near), s)
	if err != nil {
		return err
	}
	d, err := n.estimate(ctx, nearFinder, s, n.allowance(nearFinder, s, 1))
	if err != nil {
		return err
	}
	if d.similar < float64(s.b.Len())/2 {
		return n.linkBy(ctx, f, s, l)
	}
	if err := n.linkBy(ctx, nearFinder, s, l); err != nil {
		return err
	}
	return n.withPart(ctx, s.b, n.unplaced, func(rest store.Range) error { return n.linkBy(ctx, f, sides{a: s.a, b: rest}, l) })
}

// greedyToNearest is greedy for AssignNearest.
func (c *clustering) greedyToNearest(ctx context.Context, withFixed finder) error {
	if c.fixed.Len() == 0 { // where all pairs are listed anyway, one search does
		head, err := c.nextHead(ctx, c.finder, within(c.inputs), 0)
		if err != nil {
			return err
		}
		if head == 0 {
			return c.clusterByPairs(ctx, func(l linker) error {
				l.step = job.StepFilter
				return c.link(ctx, within(c.inputs), l)
			})
		}
	}
	n, err := c.newNearest()
	if err != nil {
		return err
	}
	defer n.free()
	offer := linker{distance: c.measure.Distance, link: func(_ int, representative, member uint32, d distance) error {
		n.offer(representative, member, d)
		return nil
	}}
	if err := c.linkBy(ctx, withFixed, sides{a: c.fixed, b: c.inputs}, offer); err != nil {
		return err
	}
	if err := c.settleRest(ctx); err != nil {
		return err
	}
	return c.withParts(ctx, within(c.inputs), c.unplaced, c.placed, func(s sides) error { return c.link(ctx, s, offer) })
}
