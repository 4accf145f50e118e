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
	if c.options.Method == Components {
		return c.linkTables(ctx, c.connector())
	}
	return c.clusterByPairs(ctx, func(l linker) error { return c.linkTables(ctx, l) })
}

// linkTables links the similar pairs of Options.Pairs, the earlier rank first.
func (c *clustering) linkTables(ctx context.Context, l linker) error {
	tables := pairtable.Tables{Sources: c.options.Pairs, Measure: c.measure, Wanted: c.options.wantedOfPairs()}
	return tables.Read(ctx, c.Pipeline, func(worker int, a, b *job.Record, score measure.Score) error {
		var d distance
		if l.distance != nil {
			d = distance(l.distance(score, a.Length, b.Length))
		}
		x, y := c.ranks[a.Number], c.ranks[b.Number]
		return l.link(worker, min(x, y), max(x, y), d)
	})
}

func (o *Options) wantedOfPairs() measure.Wanted {
	wanted := measure.Wanted{Threshold: o.Threshold.Measure() != ""}
	if o.Assign == AssignNearest {
		wanted.Distance = "assign nearest"
	}
	return wanted
}

func (o *Options) pairsNeedLetters() bool {
	return len(o.Pairs) > 0 && measure.For(&o.Settings, measure.Options{}).RowsNeedLetters(o.wantedOfPairs())
}
