package cluster

import (
	"cmp"
	"context"
	"math"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/parts"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// To find the groups, most of their pairs need never be looked at. To cut a group, all
// are needed. So a group is searched again when it is first cut. Tables can be read only
// once, and all their pairs are kept.

// A graph has each record's partners, on a tape.
type graph struct {
	*clustering
	tables *offheap.Arena

	partners *shuffle.Tape
	starts   []int64 // by record: where its partners are
	counts   []uint32
}

// graphBytes has room for a graph's tables, and for the longest list of partners, read and written.
func graphBytes(records int) int {
	return records * (offheap.SizeOf[int64]() + 4*offheap.SizeOf[uint32]())
}

func (c *clustering) newGraph() *graph {
	g, records := &graph{clustering: c, tables: offheap.NewArena(0), partners: c.Store.Space.NewStream(math.MaxInt)}, c.Store.Records()
	g.starts, g.counts = offheap.Take[int64](g.tables, records), offheap.Take[uint32](g.tables, records)
	clear(g.starts)
	clear(g.counts)
	return g
}

func (g *graph) close() {
	g.partners.Close()
	g.tables.Free()
}

// readTables forms the groups from Options.Pairs, and keeps the pairs.
func (g *graph) readTables(ctx context.Context) error {
	defer g.Time(job.StepFilter)()
	return g.add(ctx, func(l linker) error { return g.linkTables(ctx, l) })
}

// search adds the pairs of one group.
func (g *graph) search(ctx context.Context, root uint32) error {
	return g.withPart(ctx, g.inputs, func(rank uint32) bool { return g.root(rank) == root }, func(group store.Range) error {
		return g.add(ctx, func(l linker) error { return g.link(ctx, within(group), l) })
	})
}

// add takes the pairs that find reports, which must be all of their records'.
func (g *graph) add(ctx context.Context, find func(linker) error) error {
	pairs := pipeline.NewSorter[[1]uint64](g.Pipeline, 1) // | record: 32 | partner: 32 |
	defer pairs.Close()
	err := find(linker{link: func(worker int, x, y uint32, _ distance) error {
		g.owners.unite(x, y)
		return cmp.Or(pairs.Add(worker, [1]uint64{uint64(x)<<32 | uint64(y)}), pairs.Add(worker, [1]uint64{uint64(y)<<32 | uint64(x)}))
	}})
	if err != nil {
		return err
	}
	var (
		list     []uint32
		previous uint64 // no record is its own partner
	)
	return pairs.InOrder(ctx, func(entries [][1]uint64) error {
		list = list[:0]
		for _, e := range entries {
			if e[0] == previous { // tables may have a pair twice
				continue
			}
			record := e[0] >> 32
			if g.counts[record]++; g.counts[record] == 1 {
				g.starts[record] = g.partners.Size() + int64(len(list)*offheap.SizeOf[uint32]())
			}
			list, previous = append(list, uint32(e[0])), e[0]
		}
		_, err := g.partners.Append(offheap.BytesOf(list))
		return err
	})
}

// cut drops records until the parts are even. A search lists a sequence's pairs for its
// first record, and a table those of every record.
func (g *graph) cut(ctx context.Context, shared *parts.Split) error {
	nodes, searches := offheap.Take[uint32](g.tables, g.Store.Records()), len(g.options.Pairs) == 0
	copy(nodes, g.ranks)
	if searches {
		if err := g.eachCopy(ctx, func(seq *store.Sequence, record uint32) { nodes[record] = seq.Record }); err != nil {
			return err
		}
	}
	searched, buffer := map[uint32]bool{}, new([]byte)
	shared.CutUntilEven(parts.Graph{
		Nodes: nodes,
		Prepare: func(record uint32) {
			if root := g.root(record); searches && !searched[root] {
				searched[root] = true
				failOn(g.search(ctx, root))
			}
		},
		Neighbours: func(node uint32) []uint32 {
			extent := shuffle.Extent{Offset: g.starts[node], Size: int(g.counts[node]) * offheap.SizeOf[uint32]()}
			list, err := g.Store.Reader(0).Read(g.partners, extent, buffer)
			failOn(cmp.Or(err, ctx.Err()))
			return offheap.As[uint32](list)
		},
	}, g.tables)
	return nil
}

// failOn ends the task, from within a caller that has no way to return an error.
func failOn(err error) {
	if err != nil {
		panic(work.Failure{Err: err})
	}
}
