package cluster

import (
	"context"
	"fmt"
	"math"
	"sort"
	"sync/atomic"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A record's abundance is how many reads it stands for. A sequence's count is the sum of
// the abundances of its copies.

// count returns that of the sequence with this rank, for the methods that go by counts.
func (c *clustering) count(rank uint32) int64 { return c.counts.values[rank].Load() }

// firstRarerThan returns the earliest rank whose count is below least, or the number of ranks.
func (c *clustering) firstRarerThan(least int64) uint32 {
	return uint32(sort.Search(c.Store.Records(), func(rank int) bool { return c.count(uint32(rank)) < least }))
}

// dropCounts frees their table for another.
func (c *clustering) dropCounts() {
	if c.counts != nil {
		c.counts.Free()
	}
	c.counts = nil
}

// rankByCount ranks each record by its sequence's count, and keeps those if the method needs them.
func (c *clustering) rankByCount(ctx context.Context) (err error) {
	c.counts, err = newTable[atomic.Int64](c)
	if err != nil {
		return err
	}
	counts := c.counts.values // by record, until all are ranked
	if err := c.sumAbundances(ctx, counts, func(record uint32) uint32 { return record }); err != nil {
		return err
	}
	for _, step := range [...]func(first, other *atomic.Int64){
		func(first, other *atomic.Int64) { first.Add(other.Load()) },
		func(first, other *atomic.Int64) { other.Store(first.Load()) },
	} {
		err := c.eachCopy(ctx, func(seq *store.Sequence, record uint32) {
			if first := seq.FirstAlike(); record != first {
				step(&counts[first], &counts[record])
			}
		})
		if err != nil {
			return err
		}
	}
	order := c.newSizeOrder()
	defer order.Close()
	err = c.inTasks(ctx, func(worker int, first, end uint32) (err error) {
		for record := max(first, c.given); record < end && err == nil; record++ {
			err = order.add(worker, record, counts[record].Load())
		}
		return err
	})
	if err != nil {
		return err
	}
	if !c.options.Method.goesByCounts() {
		c.dropCounts()
	}
	return order.rank(ctx)
}

// sumAbundances adds each record's to the sum at its place, and sets Stats.Abundance.
// It fails if the sum over all records wraps. Otherwise no other sum can.
func (c *clustering) sumAbundances(ctx context.Context, sums []atomic.Int64, placeOf func(record uint32) uint32) error {
	tooLarge := fmt.Errorf("the abundances add up to more than %d: check the input's sizes, or drop -sizes", int64(math.MaxInt64))
	var (
		all   atomic.Int64
		sized atomic.Bool
	)
	err := c.inTasks(ctx, func(worker int, first, end uint32) error {
		a := adder{store: func(place uint32, size int64) { sums[place].Add(size) }}
		defer a.flush()
		var (
			record job.Record
			sum    int64
		)
		records := c.Store.BriefRecordReader(worker)
		for number := max(first, uint32(c.Stats.References)); number < end; number++ {
			if err := records.Read(&record, number); err != nil {
				return err
			}
			size, _ := abundance(&record)
			if size != 1 && !sized.Load() {
				sized.Store(true)
			}
			sum += size
			if sum < 0 {
				return tooLarge
			}
			a.add(placeOf(number), size)
		}
		if all.Add(sum) < 0 {
			return tooLarge
		}
		return nil
	})
	c.Stats.Abundance, c.singleReads = all.Load(), !sized.Load()
	return err
}

// An adder adds to the places of a table. It gathers what goes to one place several
// times running, or else all workers would wait for each other at a large cluster.
type adder struct {
	place uint32
	sum   int64
	store func(place uint32, sum int64)
}

func (a *adder) add(place uint32, more int64) {
	if place != a.place {
		a.flush()
	}
	a.place, a.sum = place, a.sum+more
}

func (a *adder) flush() {
	if a.sum != 0 {
		a.store(a.place, a.sum)
	}
	a.sum = 0
}
