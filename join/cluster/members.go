package cluster

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// A rootEntry puts a record with its cluster.
//
//	word 0   the representative's rank (32) | 0 for that one, or else the record's number plus 1 (32)
//	word 1   the record's number
type rootEntry [2]uint64

func (e rootEntry) root() uint32 { return uint32(e[0] >> 32) }
func (e rootEntry) leads() bool  { return uint32(e[0]) == 0 }

// A memberEntry is all that a Member has besides its two records.
//
//	word 0   Cluster (32) | Index (32)
//	word 1   the number of the record (32) | that of the representative (32)
//	word 2   Size
//	word 3   Total
type memberEntry [4]uint64

func (e memberEntry) index() uint32          { return uint32(e[0]) }
func (e memberEntry) record() uint32         { return uint32(e[1] >> 32) }
func (e memberEntry) representative() uint32 { return uint32(e[1]) }

// A listing turns the forest into members.
type listing struct {
	*clustering
	members *shuffle.Sorter[memberEntry]

	// By the representative's rank:
	sizes  []uint32
	totals []atomic.Int64 // nil without Sizes
}

// listMembers lists the members of the clusters that are large enough, cluster by cluster.
func (c *clustering) listMembers(ctx context.Context, result *Result) error {
	defer c.Time(job.StepWrite)()
	l := listing{clustering: c}
	if c.options.Sizes {
		totals, err := newTable[atomic.Int64](c)
		if err != nil {
			return err
		}
		defer totals.Free()
		l.totals = totals.values
		if err := l.sumAbundances(ctx); err != nil {
			return err
		}
	}
	byRoot := pipeline.NewSorter[rootEntry](c.Pipeline, 2)
	defer byRoot.Close()
	err := c.inTasks(ctx, func(worker int, first, end uint32) (err error) {
		for record := first; record < end && err == nil; record++ {
			root, place := c.root(c.ranks[record]), record+1
			if root == c.ranks[record] {
				place = 0
			}
			c.ranks[record] = 0 // the table is free to hold the sizes
			err = byRoot.Add(worker, rootEntry{uint64(root)<<32 | uint64(place), uint64(record)})
		}
		return err
	})
	if l.sizes, c.ranks = c.ranks, nil; err == nil {
		err = l.countSizes(ctx)
	}
	if err != nil {
		return err
	}
	result.members = pipeline.NewSorter[memberEntry](c.Pipeline, 2)
	l.members = result.members
	return l.number(ctx, byRoot)
}

// A tally adds to the counts of clusters. It gathers what goes to one cluster several
// times running, or else all workers would wait for each other at a large one.
type tally struct {
	root  uint32
	count int64
	store func(root uint32, count int64)
}

func (t *tally) add(root uint32, count int64) {
	if root != t.root {
		t.flush()
	}
	t.root, t.count = root, t.count+count
}

func (t *tally) flush() {
	if t.count != 0 {
		t.store(t.root, t.count)
	}
	t.count = 0
}

func (l *listing) countSizes(ctx context.Context) error {
	return l.inTasks(ctx, func(_ int, first, end uint32) error {
		t := tally{store: func(root uint32, count int64) { atomic.AddUint32(&l.sizes[root], uint32(count)) }}
		for rank := first; rank < end; rank++ {
			t.add(l.root(rank), 1)
		}
		t.flush()
		return nil
	})
}

// sumAbundances fails if the sum over all records wraps. Otherwise no other sum can.
func (l *listing) sumAbundances(ctx context.Context) error {
	tooLarge := fmt.Errorf("the abundances add up to more than %d: check the input's sizes, or drop -sizes", int64(math.MaxInt64))
	var all atomic.Int64
	err := l.inTasks(ctx, func(worker int, first, end uint32) error {
		t := tally{store: func(root uint32, count int64) { l.totals[root].Add(count) }}
		defer t.flush()
		var (
			record job.Record
			sum    int64
		)
		records := l.Store.BriefRecordReader(worker)
		for number := first; number < end; number++ {
			if err := records.Read(&record, number); err != nil {
				return err
			}
			size, _ := abundance(&record)
			if sum += size; sum < 0 {
				return tooLarge
			}
			t.add(l.root(l.ranks[number]), size)
		}
		if all.Add(sum) < 0 {
			return tooLarge
		}
		return nil
	})
	l.Stats.Abundance = all.Load()
	return err
}

func (l *listing) total(root uint32) int64 {
	if l.totals == nil {
		return int64(l.sizes[root])
	}
	return l.totals[root].Load()
}

func (l *listing) keeps(root uint32) bool { return l.total(root) >= l.options.MinSize }

// A cursor is where the listing stands after an entry.
type cursor struct{ clusters, index, representative uint64 }

// number gives the clusters and members their numbers. The parts take turns only to
// learn where they start.
func (l *listing) number(ctx context.Context, byRoot *shuffle.Sorter[rootEntry]) error {
	var (
		turns work.Turns
		next  cursor
	)
	err := byRoot.Parts(ctx, func(ctx context.Context, worker int, part shuffle.Part[rootEntry]) error {
		var own, at cursor // own starts from nothing
		var leftOut job.Stats
		for _, e := range part.Entries {
			if l.advance(&own, e); e.leads() && !l.keeps(e.root()) {
				leftOut.Clusters, leftOut.Records = leftOut.Clusters+1, leftOut.Records+int64(l.sizes[e.root()])
				leftOut.Abundance += l.total(e.root())
			}
		}
		err := turns.Take(ctx, part.Number, func() error {
			if at = next; own.index == uint64(len(part.Entries)) { // no cluster starts here
				own.index, own.representative = at.index+own.index, at.representative
			}
			next = cursor{at.clusters + own.clusters, own.index, own.representative}
			l.Stats.LeftOutClusters += leftOut.Clusters
			l.Stats.LeftOutRecords += leftOut.Records
			l.Stats.LeftOutAbundance += leftOut.Abundance
			return nil
		})
		for i := 0; i < len(part.Entries) && err == nil; i++ {
			e := part.Entries[i]
			if l.advance(&at, e); l.keeps(e.root()) {
				err = l.members.Add(worker, memberEntry{
					(at.clusters-1)<<32 | at.index, e[1]<<32 | at.representative, uint64(l.sizes[e.root()]), uint64(l.total(e.root())),
				})
			}
		}
		return err
	})
	l.Stats.Clusters = int64(next.clusters)
	return err
}

func (l *listing) advance(c *cursor, e rootEntry) {
	if c.index++; !e.leads() {
		return
	}
	if c.index, c.representative = 0, e[1]; l.keeps(e.root()) {
		c.clusters++
	}
}
