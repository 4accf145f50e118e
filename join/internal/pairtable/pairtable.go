// Package pairtable reads back the tables of pairs that a join writes.
//
// A table may come straight from a join, or by way of R, pandas or a spreadsheet, and
// several may have been concatenated. One worker reads up to the first row of a pair,
// which settles what the columns are (columns.go). Then all workers take blocks of
// rows, find their records (rows.go, ids.go), and ask the measure for their scores.
package pairtable

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// Tables are tables of pairs, and what a job wants of them.
type Tables struct {
	Sources []fasta.Source
	Measure measure.Reported
	Wanted  measure.Wanted
}

// An Emit takes a similar pair of two records, which are valid during the call.
type Emit func(worker int, a, b *job.Record, score measure.Score) error

// Read calls emit with the similar pairs among a pipeline's records, on all workers.
func (t *Tables) Read(ctx context.Context, p *pipeline.Pipeline, emit Emit) error {
	ids, err := newIDTable(ctx, p.Store, p.Workers())
	defer ids.close()
	if err != nil {
		return err
	}
	readers := make([]*pairReader, p.Workers())
	for worker := range readers {
		readers[worker] = t.newPairReader(p, worker, ids, emit)
	}
	for _, source := range t.Sources {
		if err := readTable(ctx, p, source, readers); err != nil {
			return err
		}
	}
	warnOfLeftOut(p, readers)
	return nil
}

// A pairTable is what the top of one table has shown.
type pairTable struct {
	header  []string     // if it has one
	columns *pairColumns // nil until the first pair
}

func readTable(ctx context.Context, p *pipeline.Pipeline, source fasta.Source, readers []*pairReader) (err error) {
	table, first := new(pairTable), readers[0]
	for _, r := range readers {
		r.pairTable, r.scores = table, nil
	}
	rows := fasta.NewTableReader(source, first.startsTable, fasta.Options{Memory: p.Settings.Memory / 8, Warn: p.Warn})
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
		p.Warn(source.Name + " has no pairs")
		return nil
	}
	return work.Group(ctx, len(readers), func(ctx context.Context, worker int) error {
		return readWhile(ctx, readers[worker], func() bool { return true })
	})
}

func warnOfLeftOut(p *pipeline.Pipeline, readers []*pairReader) {
	var short, apart int64
	for _, r := range readers {
		short, apart = short+r.short, apart+r.apart
	}
	if short > 0 {
		p.Warn(fmt.Sprintf("left out %d of the pairs, for naming a record that -min-length skipped", short))
	}
	if apart > 0 {
		p.Warn(fmt.Sprintf("left out %d of the pairs, for joining records that differ in a -group-column", apart))
	}
}
