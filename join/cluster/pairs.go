package cluster

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pairtable"
	"seqjoin/join/job"
)

// usePairs clusters by the pairs of tables instead of a search.
func (c *clustering) usePairs(ctx context.Context) error {
	defer c.Time(job.StepFilter)()
	find := func(l linker) error { return c.linkTables(ctx, l) }
	if c.options.Method.goesByCounts() { // which keep copies together, whatever the ratio of their counts
		if err := c.placeCopies(ctx); err != nil {
			return err
		}
	}
	switch {
	case c.options.Method == Components:
		return find(c.connector())
	case c.options.Method == Directional:
		return c.directional(ctx, find)
	case c.options.Method == Unoise:
		return c.unoiseByTables(ctx)
	case c.options.hasReferences():
		return c.toReferences(ctx, func(_ *nearest, l linker) error { return find(l) })
	}
	return c.clusterByPairs(ctx, find)
}

// linkTables links the similar pairs of Options.Pairs, the earlier rank first.
func (c *clustering) linkTables(ctx context.Context, l linker) error {
	return c.readTables(ctx, func(worker int, earlier, later uint32, score measure.Score, lengthA, lengthB int) error {
		var d distance
		if l.distance != nil {
			d = distance(l.distance(score, lengthA, lengthB))
		}
		return l.link(worker, earlier, later, d)
	})
}

func (c *clustering) readTables(ctx context.Context, do func(worker int, earlier, later uint32, score measure.Score, lengthA, lengthB int) error) error {
	tables := pairtable.Tables{Sources: c.options.Pairs, Measure: c.measure, Wanted: c.options.wantedOfPairs()}
	return tables.Read(ctx, c.Pipeline, func(worker int, a, b *job.Record, score measure.Score) error {
		x, y := c.ranks[a.Number], c.ranks[b.Number]
		return do(worker, min(x, y), max(x, y), score, a.Length, b.Length)
	})
}

func (o *Options) wantedOfPairs() measure.Wanted {
	wanted := measure.Wanted{Threshold: o.Threshold.Measure() != ""}
	if o.Method == Unoise {
		wanted.Distance = "method unoise"
	} else if o.needsDistances() {
		wanted.Distance = "assign " + string(o.Assign)
	}
	return wanted
}

func (o *Options) pairsNeedLetters() bool {
	return len(o.Pairs) > 0 && measure.For(&o.Settings, measure.Options{}).RowsNeedLetters(o.wantedOfPairs())
}
