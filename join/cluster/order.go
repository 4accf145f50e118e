package cluster

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"seqjoin/internal/annotation"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// rankRecords puts the records in order, each in a cluster of its own.
func (c *clustering) rankRecords(ctx context.Context) error {
	defer c.Time(job.StepRead)()
	err := c.inTasks(ctx, func(_ int, first, end uint32) error {
		for number := first; number < end; number++ {
			c.ranks[number] = number
			c.owners[number].Store(number)
		}
		return nil
	})
	switch {
	case err != nil || c.options.Order == ByInput:
		return err
	case c.options.Order == ByLength:
		return c.rankByLength(ctx)
	case c.options.Sizes:
		return c.rankBySumOfCopies(ctx)
	}
	return c.rankByOwnSize(ctx)
}

func (c *clustering) rankByLength(ctx context.Context) error {
	order := pipeline.NewSorter[[1]uint64](c.Pipeline, 1)
	defer order.Close()
	err := c.inTasks(ctx, func(worker int, first, end uint32) error {
		records := c.Store.RecordReader(worker)
		for number := max(first, uint32(c.Stats.Fixed)); number < end; number++ {
			length, err := records.Length(number)
			if err == nil {
				err = order.Add(worker, [1]uint64{uint64(^uint32(length))<<32 | uint64(number)})
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return rankInOrder(ctx, c, order)
}

// rankInOrder ranks all records but the fixed, from entries whose last 32 bits are their numbers.
func rankInOrder[E shuffle.Entry](ctx context.Context, c *clustering, order *shuffle.Sorter[E]) error {
	return order.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[E]) error {
		for i, entry := range part.Entries {
			c.ranks[uint32(entry[len(entry)-1])] = uint32(c.Stats.Fixed+part.First) + uint32(i)
		}
		return nil
	})
}

// rankBySize ranks by falling size. It calls size for each record that is not fixed.
func (c *clustering) rankBySize(ctx context.Context, size func(*job.Record) int64) error {
	order := pipeline.NewSorter[[2]uint64](c.Pipeline, 1)
	defer order.Close()
	err := c.eachRecord(ctx, func(worker int, record *job.Record) error {
		if c.isFixed(uint32(record.Number)) {
			return nil
		}
		return order.Add(worker, [2]uint64{uint64(math.MaxInt64 - size(record)), uint64(record.Number)})
	})
	if err != nil {
		return err
	}
	return rankInOrder(ctx, c, order)
}

func (c *clustering) rankByOwnSize(ctx context.Context) error {
	var unsized atomic.Int64
	err := c.rankBySize(ctx, func(record *job.Record) int64 {
		size, given := abundance(record)
		if !given {
			unsized.Add(1)
		}
		return size
	})
	if n := unsized.Load(); n > 0 && err == nil {
		c.Warn(fmt.Sprintf("%d records have no ;size=N in their ID, and count as size 1; -sizes would count their copies", n))
	}
	return err
}

// rankBySumOfCopies gives each record the size of all that have its letters. Should
// a sum wrap, listMembers fails the job.
func (c *clustering) rankBySumOfCopies(ctx context.Context) error {
	table, err := newTable[atomic.Int64](c)
	if err != nil {
		return err
	}
	defer table.Free()
	sizes := table.values
	err = c.eachRecord(ctx, func(_ int, record *job.Record) error {
		size, _ := abundance(record)
		sizes[record.Number].Store(size)
		return nil
	})
	for _, step := range [...]func(first, other *atomic.Int64){
		func(first, other *atomic.Int64) { first.Add(other.Load()) },
		func(first, other *atomic.Int64) { other.Store(first.Load()) },
	} {
		if err != nil {
			return err
		}
		err = c.eachCopy(ctx, func(seq *store.Sequence, record uint32) {
			if first := seq.FirstAlike(); record != first {
				step(&sizes[first], &sizes[record])
			}
		})
	}
	if err != nil {
		return err
	}
	return c.rankBySize(ctx, func(record *job.Record) int64 { return sizes[record.Number].Load() })
}

// abundance returns how many reads a record stands for, and whether it says so.
func abundance(record *job.Record) (size int64, given bool) {
	if size = record.Size; size < 0 {
		size = annotation.Size(record.ID)
	}
	if size < 0 {
		return 1, false
	}
	return size, true
}
