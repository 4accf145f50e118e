package cluster

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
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
		return c.rankByCount(ctx)
	}
	return c.rankByOwnSize(ctx)
}

func (c *clustering) rankByLength(ctx context.Context) error {
	order := pipeline.NewSorter[[1]uint64](c.Pipeline, 1)
	defer order.Close()
	err := c.inTasks(ctx, func(worker int, first, end uint32) error {
		records := c.Store.RecordReader(worker)
		for number := max(first, c.given); number < end; number++ {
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
	return order.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[[1]uint64]) error {
		for i, entry := range part.Entries {
			c.ranks[uint32(entry[0])] = c.given + uint32(part.First) + uint32(i)
		}
		return nil
	})
}

func (c *clustering) rankByOwnSize(ctx context.Context) error {
	var unsized atomic.Int64
	order := c.newSizeOrder()
	defer order.Close()
	err := c.eachRecord(ctx, func(worker int, record *job.Record) error {
		if c.isFixed(uint32(record.Number)) {
			return nil
		}
		size, given := abundance(record)
		if !given {
			unsized.Add(1)
		}
		return order.add(worker, uint32(record.Number), size)
	})
	if err != nil {
		return err
	}
	if n := unsized.Load(); n > 0 {
		c.Warn(fmt.Sprintf("%d records have no ;size=N in their ID, and count as size 1; -sizes would count their copies", n))
	}
	return order.rank(ctx)
}

// A sizeOrder ranks records by falling size. Those of size 1, which are most of any
// reads, keep their order, so only the others are sorted.
type sizeOrder struct {
	*shuffle.Sorter[[2]uint64] // of how far the size is below the greatest, and the record
	c                          *clustering
	zeros                      atomic.Uint32
}

// beingSorted stands in for the rank of a record whose size is not 1.
const beingSorted = math.MaxUint32

func (c *clustering) newSizeOrder() *sizeOrder {
	return &sizeOrder{Sorter: pipeline.NewSorter[[2]uint64](c.Pipeline, 1), c: c}
}

// add must be called for each record that is not fixed.
func (o *sizeOrder) add(worker int, record uint32, size int64) error {
	if size == 1 {
		return nil
	}
	if size == 0 {
		o.zeros.Add(1)
	}
	o.c.ranks[record] = beingSorted
	return o.Add(worker, [2]uint64{uint64(math.MaxInt64 - size), uint64(record)})
}

// rank sets the ranks, and puts the sizes into the table of counts if there is one.
func (o *sizeOrder) rank(ctx context.Context) error {
	c := o.c
	place := func(record, rank uint32, size int64) {
		c.ranks[record] = rank
		if c.counts != nil {
			c.counts.values[rank].Store(size)
		}
	}
	eachOne := func(do func(task, record uint32)) error {
		return c.inTasks(ctx, func(_ int, first, end uint32) error {
			for record := max(first, c.given); record < end; record++ {
				if c.ranks[record] != beingSorted {
					do(first/recordsPerTask, record)
				}
			}
			return nil
		})
	}
	next := make([]paddedRank, c.Store.Records()/recordsPerTask+1) // by task: how many of size 1 it has, and then their next rank
	if err := eachOne(func(task, _ uint32) { next[task].rank++ }); err != nil {
		return err
	}
	firstOne, ones := c.given+uint32(o.Len())-o.zeros.Load(), uint32(0)
	for task := range next {
		next[task].rank, ones = firstOne+ones, ones+next[task].rank
	}
	err := eachOne(func(task, record uint32) {
		place(record, next[task].rank, 1)
		next[task].rank++
	})
	if err != nil {
		return err
	}
	return o.Parts(ctx, func(_ context.Context, _ int, part shuffle.Part[[2]uint64]) error {
		for i, entry := range part.Entries {
			rank, size := c.given+uint32(part.First)+uint32(i), math.MaxInt64-int64(entry[0])
			if size == 0 {
				rank += ones
			}
			place(uint32(entry[1]), rank, size)
		}
		return nil
	})
}

type paddedRank struct {
	rank uint32
	_    [60]byte // workers must not share a cache line
}

// abundance returns how many reads a record stands for, and whether it says so.
func abundance(record *job.Record) (size int64, given bool) {
	if record.Size < 0 {
		return 1, false
	}
	return record.Size, true
}
