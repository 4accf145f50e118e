package cluster

import (
	"context"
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
//	word 2   Sequences (32) | Size (32)
//	word 3   the cluster's abundance, where that is summed; or else its records
type memberEntry [4]uint64

func (e memberEntry) index() uint32          { return uint32(e[0]) }
func (e memberEntry) record() uint32         { return uint32(e[1] >> 32) }
func (e memberEntry) representative() uint32 { return uint32(e[1]) }
func (e memberEntry) size() int64            { return int64(uint32(e[2])) }
func (e memberEntry) sequences() int64       { return int64(e[2] >> 32) }
func (e memberEntry) abundance() int64       { return int64(e[3]) }

// A result has two sorters at a time: its members, and what they are made from or into.
const resultSorters = 2

// A listing turns the forest into members.
type listing struct {
	*clustering
	members *shuffle.Sorter[memberEntry]

	// By the representative's rank:
	sizes      []uint32
	abundances []atomic.Int64  // nil if they are not wanted, or the same as the records
	sequences  []atomic.Uint32 // nil without Totals
}

// listMembers lists the members of the clusters that are large enough, cluster by cluster.
func (c *clustering) listMembers(ctx context.Context, result *Result) error {
	defer c.Time(job.StepWrite)()
	l := listing{clustering: c}
	if c.options.sumsAbundances() && !c.singleReads {
		abundances, err := newTable[atomic.Int64](c)
		if err != nil {
			return err
		}
		defer abundances.Free()
		l.abundances = abundances.values
		if err := c.sumAbundances(ctx, l.abundances, func(record uint32) uint32 { return c.root(c.ranks[record]) }); err != nil {
			return err
		}
	}
	if c.options.Totals {
		sequences, err := newTable[atomic.Uint32](c)
		if err != nil {
			return err
		}
		defer sequences.Free()
		l.sequences = sequences.values
		if err := l.countSequences(ctx); err != nil {
			return err
		}
	}
	if err := l.listUnmatched(ctx, result); err != nil {
		return err
	}
	byRoot := pipeline.NewSorter[rootEntry](c.Pipeline, resultSorters)
	defer byRoot.Close()
	if err := l.sortByRoot(ctx, byRoot); err != nil {
		return err
	}
	if err := l.countSizes(ctx); err != nil {
		return err
	}
	result.members = pipeline.NewSorter[memberEntry](c.Pipeline, resultSorters)
	l.members = result.members
	return l.number(ctx, byRoot)
}

// sortByRoot is the last use of the ranks, and leaves their table to the sizes.
func (l *listing) sortByRoot(ctx context.Context, byRoot *shuffle.Sorter[rootEntry]) error {
	defer func() { l.sizes, l.ranks = l.ranks, nil }()
	return l.inTasks(ctx, func(worker int, first, end uint32) (err error) {
		for record := first; record < end && err == nil; record++ {
			root, place := l.root(l.ranks[record]), record+1
			if root == l.ranks[record] {
				place = 0
			}
			l.ranks[record] = 0
			if l.mayRepresent(root) {
				err = byRoot.Add(worker, rootEntry{uint64(root)<<32 | uint64(place), uint64(record)})
			}
		}
		return err
	})
}

func (l *listing) countSizes(ctx context.Context) error {
	return l.inTasks(ctx, func(_ int, first, end uint32) error {
		a := adder{store: func(root uint32, count int64) { atomic.AddUint32(&l.sizes[root], uint32(count)) }}
		for rank := first; rank < end; rank++ {
			a.add(l.root(rank), 1)
		}
		a.flush()
		return nil
	})
}

// records returns those of a cluster that count, which a reference does not.
func (l *listing) records(root uint32) int64 {
	if l.Stats.References > 0 {
		return int64(l.sizes[root]) - 1
	}
	return int64(l.sizes[root])
}

func (l *listing) abundance(root uint32) int64 {
	if l.abundances == nil {
		return l.records(root)
	}
	return l.abundances[root].Load()
}

func (l *listing) total(root uint32) int64 {
	if l.options.Sizes {
		return l.abundance(root)
	}
	return l.records(root)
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
			l.advance(&own, e)
			if e.leads() && !l.keeps(e.root()) {
				leftOut.Clusters, leftOut.Records = leftOut.Clusters+1, leftOut.Records+l.records(e.root())
				leftOut.Abundance += l.total(e.root())
			}
		}
		err := turns.Take(ctx, part.Number, func() error {
			at = next
			if own.index == uint64(len(part.Entries)) { // no cluster starts here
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
			l.advance(&at, e)
			if l.keeps(e.root()) {
				err = l.members.Add(worker, l.entry(&at, e))
			}
		}
		return err
	})
	l.Stats.Clusters = int64(next.clusters)
	return err
}

func (l *listing) entry(at *cursor, e rootEntry) memberEntry {
	counts := uint64(l.sizes[e.root()])
	if l.sequences != nil {
		counts |= uint64(l.sequences[e.root()].Load()) << 32
	}
	return memberEntry{(at.clusters-1)<<32 | at.index, e[1]<<32 | at.representative, counts, uint64(l.abundance(e.root()))}
}

func (l *listing) advance(c *cursor, e rootEntry) {
	c.index++
	if !e.leads() {
		return
	}
	c.index, c.representative = 0, e[1]
	if l.keeps(e.root()) {
		c.clusters++
	}
}
