package index

import (
	"context"

	"seqjoin/join/internal/offheap"
)

// Putting each key straight into a large table would be a cache miss for each. So a
// table is built in two rounds: the keys are dealt into partitions by the top byte of
// their hashes, and then each partition fills its own part of the table, within the cache.

const (
	partitionBits = 8
	partitions    = 1 << partitionBits
)

// partitioned are the postings of a block after the first round.
type partitioned struct {
	postings    []posting
	secondBytes []uint8
	bounds      [partitions + 1]uint32
	tasks       int
}

// onePartition has its postings in order of row.
type onePartition struct {
	number      int
	first       uint32 // the place of its first posting among all
	postings    []posting
	secondBytes []uint8 // of each one's hash, since the tag lacks it
}

// partitionedBytes allows for the alignment of a table's slices too.
func partitionedBytes(keys int) int { return 9*keys + 1<<10 }

// share returns a task's part of some items.
func share(task, tasks, items int) (first, end int) {
	return task * items / tasks, (task + 1) * items / tasks
}

func partitionKeys(ctx context.Context, site *Site, keys *offheap.Lists[Key]) (*partitioned, error) {
	const tasksPerWorker, leastKeys = 4, 1 << 14 // level workers, and tasks worth starting
	tasks := min(tasksPerWorker*site.Pool.Workers(), len(keys.Values)/leastKeys+1)
	cursors := make([][partitions]uint32, tasks)
	err := site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		counts := &cursors[task]
		for row, end := share(task, tasks, keys.Len()); row < end; row++ {
			for _, key := range keys.At(row) {
				counts[key>>(64-partitionBits)]++
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	var bounds [partitions + 1]uint32
	for p := range partitions {
		bounds[p+1] = bounds[p]
		for i := range cursors {
			cursors[i][p], bounds[p+1] = bounds[p+1], bounds[p+1]+cursors[i][p]
		}
	}
	total := int(bounds[partitions])
	postings, secondBytes := offheap.Take[posting](site.Arena, total), offheap.Take[uint8](site.Arena, total)
	if err := site.Arena.Prepare(ctx, site.Pool, offheap.BytesOf(postings)); err != nil {
		return nil, err
	}
	err = site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		next := &cursors[task]
		for row, end := share(task, tasks, keys.Len()); row < end; row++ {
			for _, key := range keys.At(row) {
				at := &next[key>>(64-partitionBits)]
				postings[*at], secondBytes[*at] = posting(key<<positionShift|key&tagMask)|posting(row), uint8(key>>48)
				*at++
			}
		}
		return nil
	})
	return &partitioned{postings, secondBytes, bounds, tasks}, err
}

// each is the second round.
func (p *partitioned) each(ctx context.Context, site *Site, fill func(onePartition)) error {
	return site.Pool.Each(ctx, p.tasks, func(_ context.Context, _, task int) error {
		for number, end := share(task, p.tasks, partitions); number < end; number++ {
			from, to := p.bounds[number], p.bounds[number+1]
			fill(onePartition{number, from, p.postings[from:to], p.secondBytes[from:to]})
		}
		return nil
	})
}
