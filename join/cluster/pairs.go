package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"seqjoin/fasta"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// A table of pairs may come straight from a join, or by way of R, pandas or a
// spreadsheet, and several may have been concatenated. One worker reads up to the
// first row of a pair, which settles what the columns are (pairs_columns.go). Then
// all workers take blocks of rows, find their records (pairs_rows.go), and link
// those that are similar under this clustering's settings (pairs_measure.go).

// usePairs clusters by the pairs of tables instead of a search.
func (c *clustering) usePairs(ctx context.Context) error {
	defer c.Time(job.StepFilter)()
	ids, err := newIDTable(ctx, c.Store, c.Workers())
	defer ids.close()
	if err != nil {
		return err
	}
	readers := make([]*pairReader, c.Workers())
	readAll := func(l linker) error {
		for worker := range readers {
			readers[worker] = c.newPairReader(worker, ids, l)
		}
		for _, source := range c.options.Pairs {
			if err := c.readPairs(ctx, source, readers); err != nil {
				return err
			}
		}
		c.warnOfLeftOut(readers)
		return nil
	}
	if c.options.Method == Components {
		return readAll(c.connector())
	}
	return c.clusterByPairs(ctx, readAll)
}

// A pairTable is what the top of one table has shown.
type pairTable struct {
	header  []string     // if it has one
	columns *pairColumns // nil until the first pair
}

func (c *clustering) readPairs(ctx context.Context, source fasta.Source, readers []*pairReader) (err error) {
	table, first := new(pairTable), readers[0]
	for _, r := range readers {
		r.pairTable = table
	}
	rows := fasta.NewTableReader(source, first.startsTable, fasta.Options{Memory: c.Settings.Memory / 8, Warn: c.Warn})
	defer func() { err = cmp.Or(first.storeErr, ctx.Err(), rows.Err(), err, rows.Close()) }()
	readWhile := func(ctx context.Context, r *pairReader, more func() bool) error {
		defer context.AfterFunc(ctx, func() { _ = rows.Close() })()
		for visit := r.addRow; more() && ctx.Err() == nil; {
			if err := rows.Read(&r.batch, visit); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	if err := readWhile(ctx, first, func() bool { return table.columns == nil }); err != nil {
		return err
	}
	if table.columns == nil {
		c.Warn(source.Name + " has no pairs")
		return nil
	}
	return work.Group(ctx, len(readers), func(ctx context.Context, worker int) error {
		return readWhile(ctx, readers[worker], func() bool { return true })
	})
}

func (c *clustering) warnOfLeftOut(readers []*pairReader) {
	var short, apart int64
	for _, r := range readers {
		short, apart = short+r.short, apart+r.apart
	}
	if short > 0 {
		c.Warn(fmt.Sprintf("left out %d of the pairs, for naming a record that -min-length skipped", short))
	}
	if apart > 0 {
		c.Warn(fmt.Sprintf("left out %d of the pairs, for joining records that differ in a -group-column", apart))
	}
}
