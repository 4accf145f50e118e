package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/plan"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A finder says which pairs are similar, and how to search any sides for them.
type finder struct {
	measure measure.Measure
	plan    func(context.Context, plan.Problem) (*plan.Plan, error)
}

// A distance orders the partners of a sequence: less is nearer.
type distance uint64

// A linker hears of similar pairs by their ranks. The first is of side a, or
// within one range the earlier. Under OneWay it is the one in which the other lies,
// and between two sides only the pairs count in which that is of side a.
type linker struct {
	known func(x, y uint32) bool // if set, spares a candidate its verification; in either order
	link  func(worker int, x, y uint32, d distance) error
	// distance, if set, turns a pair's score into what link hears. Otherwise that is 0.
	distance func(score measure.Score, lengthA, lengthB int) uint64
	step     job.Step // under which to report progress, if any
}

// link finds the similar pairs of the sides, with c.finder.
func (c *clustering) link(ctx context.Context, s sides, l linker) error {
	return c.linkBy(ctx, c.finder, s, l)
}

func (c *clustering) linkBy(ctx context.Context, f finder, s sides, l linker) error {
	s = s.trimmed(f.measure)
	if s.empty() {
		return nil
	}
	task, err := c.task(ctx, f, s)
	if err != nil {
		return err
	}
	batches, full := make([]linkBatch, c.Workers()), linksPerBatch
	if l.known != nil {
		task.Skip = func(probe, indexed *store.Sequence) bool { return l.known(c.rank(probe), c.rank(indexed)) }
		full = 1 // a link that waits spares nothing
	}
	swapped, earlierFirst := s.swapped(), s.self
	if c.Settings.OneWay && s.self {
		swapped, earlierFirst = true, false // the indexed one lies in the probe
	}
	task.Step, task.Unscored = l.step, l.distance == nil
	task.Emit = func(worker int, probe, indexed *store.Sequence, score measure.Score) error {
		found := foundPair{x: indexed.Record, y: probe.Record}
		if swapped {
			found.x, found.y = found.y, found.x
		}
		if l.distance != nil {
			found.distance = distance(l.distance(score, int(probe.Length), int(indexed.Length)))
		}
		b := &batches[worker]
		b.pairs = append(b.pairs, found)
		if len(b.pairs) < full {
			return nil
		}
		return c.flush(worker, b, earlierFirst, l)
	}
	err = c.Join(ctx, task)
	for worker := 0; worker < len(batches) && err == nil; worker++ {
		err = c.flush(worker, &batches[worker], earlierFirst, l)
	}
	return err
}

// A pair's ranks and owners are seldom in the cache. Those of a batch are fetched
// side by side, where one pair at a time would wait for each in turn.
const linksPerBatch = 128

// A linkBatch holds the pairs that one worker has found and not yet linked.
type linkBatch struct {
	pairs []foundPair
	_     [64]byte // workers must not share a cache line
}

type foundPair struct {
	x, y uint32 // records, and then their ranks
	distance
}

func (c *clustering) flush(worker int, b *linkBatch, earlierFirst bool, l linker) error {
	pairs := b.pairs
	b.pairs = pairs[:0]
	for i := range pairs {
		pairs[i].x, pairs[i].y = c.ranks[pairs[i].x], c.ranks[pairs[i].y]
	}
	for _, p := range pairs {
		c.owners[p.x].Load()
		c.owners[p.y].Load()
	}
	for _, p := range pairs {
		if earlierFirst {
			p.x, p.y = min(p.x, p.y), max(p.x, p.y)
		}
		if err := l.link(worker, p.x, p.y, p.distance); err != nil {
			return err
		}
	}
	return nil
}

func (c *clustering) problem(s sides) plan.Problem {
	problem := plan.Problem{Indexed: s.a, Probes: s.b, Self: s.self}
	if c.Settings.OneWay && !s.self {
		problem.Way = offer.ProbesInside
	}
	if s.swapped() {
		return problem.Swapped()
	}
	return problem
}

func (c *clustering) task(ctx context.Context, f finder, s sides) (*pipeline.Task, error) {
	part, err := f.plan(ctx, c.problem(s))
	if err != nil {
		return nil, err
	}
	return part.Task(), nil
}
