package seeds

import (
	"context"
	"slices"
	"sort"

	"github.com/cespare/xxhash/v2"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/waterman"
)

// MostRows is the most that a block may have, since a posting holds a row and a place in 16 bits each.
const MostRows = 1 << 16

// A block's rows are cut into slabs of about equal letters, and a bucket lists its postings slab by
// slab. A probe then reads only those of the slabs that have its partners' lengths.
const mostSlabs = 32

// A slab has at least slabKeys, so that its directories are worth their clearing. Tests lower it.
var slabKeys = 1 << 20

func slabsFor(keys int) int { return min(keys/slabKeys+1, mostSlabs) }

// A table lists the seeds of one shape.
type table struct {
	shape     shape
	directory []uint32 // for each slab and one more: where its postings of each bucket start
	postings  []uint32 // | row: 16 | place: 16 |
	groups    []byte   // their flanks
}

func (t *table) starts(slab int) *[buckets]uint32 {
	return (*[buckets]uint32)(t.directory[slab*buckets:])
}

const postingBytes = 4 + flankLetters

// wholeKey returns a hash of all letters, above a row.
func wholeKey(letters []byte, row int) uint64 { return xxhash.Sum64(letters)*MostRows | uint64(row) }

// A builder fills the tables of a block.
type builder struct {
	*blockIndex
	block   *index.Block
	classes []byte // of every row, each as writeClasses lays them out
	firsts  []int  // where each row's start
}

func (x *blockIndex) build(ctx context.Context, site *index.Site, block *index.Block) error {
	rows := block.Letters.Len()
	b := builder{blockIndex: x, block: block, firsts: offheap.Take[int](site.Arena, rows+1)}
	b.firsts[0], x.wholes = 0, offheap.Take[uint64](site.Arena, rows)[:0]
	var density float64
	for row := range rows {
		length := len(block.Letters.At(row))
		b.firsts[row+1], density = b.firsts[row]+length+2*flankLetters, max(density, x.density(length))
		if !block.LeftOut[row] {
			x.wholes = append(x.wholes, wholeKey(block.Letters.At(row), row))
		}
	}
	slices.Sort(x.wholes)
	b.classes = offheap.Take[byte](site.Arena, b.firsts[rows])
	slabs := slabsFor(block.MostKeys)
	for slab := range slabs + 1 {
		x.slabs = append(x.slabs, sort.SearchInts(b.firsts, b.firsts[rows]*slab/slabs))
	}
	x.tables = make([]table, ShapesFor(density))
	for i := range x.tables {
		x.tables[i] = table{shape: shapes[i], directory: offheap.Take[uint32](site.Arena, (slabs+1)*buckets)}
	}
	if err := site.Pool.Each(ctx, slabs, b.classify); err != nil {
		return err
	}
	if err := site.Pool.Each(ctx, slabs*len(x.tables), b.count); err != nil {
		return err
	}
	for i := range x.tables {
		t := &x.tables[i]
		postings := t.accumulate(slabs)
		t.postings = offheap.Take[uint32](site.Arena, postings)
		t.groups = offheap.Take[byte](site.Arena, (postings/groupPostings+1)*groupBytes)
	}
	if err := site.Pool.Each(ctx, slabs*len(x.tables), b.post); err != nil {
		return err
	}
	return site.Pool.Each(ctx, slabs*len(x.tables), b.copyFlanks)
}

// Each task of building is one slab of one table.
func (b *builder) taskOf(task int) (t *table, number, slab int) {
	slabs := len(b.slabs) - 1
	return &b.tables[task/slabs], task / slabs, task % slabs
}

func (b *builder) classify(_ context.Context, _, slab int) error {
	for row := b.slabs[slab]; row < b.slabs[slab+1]; row++ {
		writeClasses(b.classes[b.firsts[row]:], b.block.Letters.At(row))
	}
	return nil
}

// eachRow calls do with the seeds that each row of a slab has in one table.
func (b *builder) eachRow(number, slab int, do func(row int, seeds []seed)) {
	m := borrowMatcher(b.blockIndex)
	defer m.giveBack()
	for row := b.slabs[slab]; row < b.slabs[slab+1]; row++ {
		if own := b.classes[b.firsts[row]+flankLetters : b.firsts[row+1]-flankLetters]; !b.block.LeftOut[row] {
			m.seeds = m.appendSeeds(m.seeds[:0], own, shapes[number], rankLimit(b.density(len(own)), number))
			do(row, m.seeds)
		}
	}
}

func (b *builder) count(_ context.Context, _, task int) error {
	t, number, slab := b.taskOf(task)
	counts := t.starts(slab)
	clear(counts[:])
	b.eachRow(number, slab, func(_ int, seeds []seed) {
		for _, s := range seeds {
			counts[s.bucket()]++
		}
	})
	return nil
}

// accumulate turns counts into ends, and returns their sum.
func (t *table) accumulate(slabs int) int {
	ends := t.starts(slabs)
	clear(ends[:])
	for slab := range slabs {
		counts := t.starts(slab)
		for bucket := range counts {
			ends[bucket] += counts[bucket]
		}
	}
	var sum uint32
	for bucket, count := range ends {
		ends[bucket], sum = sum, sum+count
	}
	for slab := range slabs {
		counts := t.starts(slab)
		for bucket := range counts {
			ends[bucket] += counts[bucket]
			counts[bucket] = ends[bucket]
		}
	}
	return int(sum)
}

// post fills each bucket from its end, and so leaves the directory with its start.
func (b *builder) post(_ context.Context, _, task int) error {
	t, number, slab := b.taskOf(task)
	ends, postings := t.starts(slab), t.postings
	b.eachRow(number, slab, func(row int, seeds []seed) {
		for _, s := range seeds {
			ends[s.bucket()]--
			postings[ends[s.bucket()]] = uint32(row)<<16 | s.place()
		}
	})
	return nil
}

// copyFlanks fills a slab's share of the groups, whichever rows they are of.
func (b *builder) copyFlanks(_ context.Context, _, task int) error {
	const groupsAtOnce = 16 // so that their cache misses overlap
	t, _, slab := b.taskOf(task)
	groups, slabs, rightAt := (len(t.postings)+groupPostings-1)/groupPostings, len(b.slabs)-1, t.shape.rightAt()
	var packed [groupsAtOnce * groupBytes]byte
	for group, end := groups*slab/slabs, groups*(slab+1)/slabs; group < end; group += groupsAtOnce {
		n := min(groupsAtOnce, end-group)
		for i, posting := range t.postings[group*groupPostings : min((group+n)*groupPostings, len(t.postings))] {
			left := b.classes[b.firsts[posting>>16]+int(uint16(posting)):]
			packFlanks((*[flankLetters]byte)(packed[i*flankLetters:]), (*[flankLetters]byte)(left), (*[flankLetters]byte)(left[rightAt:]))
		}
		for i := range n {
			waterman.Transpose(b.kernel, t.groups[(group+i)*groupBytes:], groupPostings, packed[i*groupBytes:], flankLetters)
		}
	}
	return nil
}
