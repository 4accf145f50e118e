package pipeline

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
)

const (
	// A block that is much wider than the length filter leaves the cache for
	// nothing, and one that is much narrower is probed too often.
	leastBlockPostings = 1 << 20
	mostBlockPostings  = 1 << 30 // an index counts them in 32 bits

	// A block is loaded in about partsPerBlock parts or more, and can be cut between any two.
	partsPerBlock, leastPartBytes = 64, 32 << 10
)

// A block is a range of a class's indexed sequences, held in memory with their
// index. A row is a place in the block.
type block struct {
	store.Range
	class *class
	arena *offheap.Arena

	sequences []store.Sequence
	letters   offheap.Lists[byte]
	sketches  []uint64
	index     index.Index // nil if another class takes every row

	users atomic.Int32 // the probe stage, and its tasks that have not ended
}

// A part is one task of loading a block.
type part struct {
	store.Range
	keys int // at most
}

// indexBlocks is the second stage. It cuts each class into blocks, and indexes them.
func (j *join) indexBlocks(ctx context.Context, in work.Channel[*class], out work.Channel[*block]) error {
	err := in.Each(ctx, func(c *class) error {
		defer c.release()
		parts, err := j.cutParts(ctx, c, j.arenas.Size())
		for err == nil && len(parts) > 0 {
			n, bytes := j.cutBlock(c, parts, j.arenas.Size())
			b := &block{class: c}
			if b.arena, err = j.arenas.Allocate(ctx, bytes); err != nil {
				return err
			}
			if err = j.loadBlock(ctx, b, parts[:n], j.scratch); err == nil {
				c.users.Add(1)
				parts, err = parts[n:], out.Send(ctx, b)
			}
		}
		return err
	})
	if err == nil {
		out.Close()
	}
	return err
}

// release ends one use of the block, and frees it after the last.
func (b *block) release() {
	if b.users.Add(-1) == 0 {
		b.arena.Free()
		b.class.release()
	}
}

func (c *class) rowBytes() int {
	return offheap.SizeOf[store.Sequence]() + 2*offheap.SizeOf[offheap.Span]() + 1 + 8*c.Sketch.Words
}

// copiesLetters tells whether blocks hold their own letters. Short ones lie scattered
// among those of other lengths, and side by side they stay in the cache.
func (c *class) copiesLetters() bool {
	return c.indexed.Spilled() || c.indexed.Longest() <= shortLetters
}

// cutParts cuts a class's indexed sequences into parts, for blocks that take at most memory bytes.
func (p *Pipeline) cutParts(ctx context.Context, c *class, memory int) (parts []part, err error) {
	weight := min(c.indexed.MostWeight()/2, int64(max(memory/partsPerBlock, leastPartBytes)))
	for rest := c.indexed; rest.Len() > 0; {
		r := rest.Prefix(weight, c.rowBytes()+c.MaxKeys(rest.Shortest())*offheap.SizeOf[index.Key]())
		if c.MaxBlock > 0 {
			r = r.Slice(r.Start, r.Start+c.MaxBlock)
		}
		parts, rest.Start = append(parts, part{r, c.mostKeys(r)}), r.End
	}
	if c.keys == nil {
		return parts, nil
	}
	return parts, p.Store.Pool.Each(ctx, len(parts), func(_ context.Context, worker, task int) error {
		portion, err := p.Store.LoadPortion(worker, parts[task].Range)
		parts[task].keys = 0
		for i := range portion.Sequences {
			parts[task].keys += int(portion.Sequences[i].Keys)
		}
		return err
	})
}

// blockBytes returns the size of a block without its letters.
func (p *Pipeline) blockBytes(c *class, rows, keys int) int {
	const alignment = 1 << 10 // for the slices of one block together
	return alignment + rows*c.rowBytes() + c.keyRoom(keys)*offheap.SizeOf[index.Key]() + c.Filter.Bytes(rows, keys, p.Workers())
}

// cutBlock returns how many of the parts make the next block, and its size.
func (p *Pipeline) cutBlock(c *class, parts []part, memory int) (n, bytes int) {
	_, windowEnd := ProbeLengths(c.measure, parts[0].Shortest())
	if c.Filter.Probing() == index.ByLetters {
		// Each visit costs a lookup a letter. At three windows, few probes visit two blocks.
		for range 2 {
			_, windowEnd = ProbeLengths(c.measure, min(windowEnd, c.indexed.Longest()))
		}
	}
	mostRows := min(cmp.Or(c.MaxBlock, index.MostRows), index.MostRows)
	var rows, keys, letters int
	for ; n < len(parts); n++ {
		next := parts[n]
		wideEnough := keys >= leastBlockPostings && next.Shortest() > windowEnd
		rows, keys = rows+next.Len(), keys+next.keys
		if c.copiesLetters() {
			letters += int(next.Letters())
		}
		total := p.blockBytes(c, rows, keys) + letters
		if n > 0 && (wideEnough || total > memory || rows > mostRows || keys > mostBlockPostings) {
			break
		}
		bytes = total
	}
	return n, bytes
}

// loadBlock loads the parts into the block's arena, and indexes them.
func (p *Pipeline) loadBlock(ctx context.Context, b *block, parts []part, scratch []index.Scratch) (err error) {
	c := b.class
	b.Range = c.indexed.Slice(parts[0].Start, parts[len(parts)-1].End)
	rows, firstKeys := b.Len(), make([]int, len(parts)+1)
	for i, part := range parts {
		firstKeys[i+1] = firstKeys[i] + c.keyRoom(part.keys)
	}
	b.sequences, b.sketches = offheap.Take[store.Sequence](b.arena, rows), offheap.Take[uint64](b.arena, rows*c.Sketch.Words)
	b.letters = offheap.Lists[byte]{Values: b.ResidentLetters(), Spans: offheap.Take[offheap.Span](b.arena, rows)}
	if c.copiesLetters() {
		b.letters.Values = offheap.Take[byte](b.arena, int(b.Letters()))
	}
	loaded := &index.Block{Letters: b.letters, LeftOut: offheap.Take[bool](b.arena, rows), Keys: offheap.Lists[index.Key]{
		Values: offheap.Take[index.Key](b.arena, firstKeys[len(parts)]+index.KeySlack), Spans: offheap.Take[offheap.Span](b.arena, rows),
	}}
	for _, part := range parts {
		loaded.MostKeys += part.keys
	}
	loaded.Group = func(row int) uint64 { return b.sequences[row].Group }
	var taken atomic.Bool
	fetchers := make([]fetcher, p.Workers())
	err = p.Store.Pool.Each(ctx, len(parts), func(_ context.Context, worker, task int) error {
		portion, err := p.Store.LoadPortion(worker, parts[task].Range)
		if err == nil {
			fetchers[worker].fetchPortion(portion)
			err = b.loadLetters(portion)
		}
		if err == nil {
			err = b.loadKeys(portion, p.Store.Reader(worker), loaded, offheap.Span{Start: firstKeys[task], End: firstKeys[task+1]})
		}
		if err == nil && slices.Contains(loaded.LeftOut[portion.Start-b.Start:portion.End-b.Start], false) {
			taken.Store(true)
		}
		return err
	})
	if err == nil && taken.Load() {
		b.index, err = c.Filter.Build(ctx, &index.Site{Pool: p.Store.Pool, Arena: b.arena, Kernel: p.Settings.Kernel, Scratch: scratch}, loaded)
	}
	return err
}

// loadLetters fills the portion's rows of sequences and letters.
func (b *block) loadLetters(portion *store.Portion) error {
	first := portion.Start - b.Start
	copy(b.sequences[first:], portion.Sequences)
	spans := b.letters.Spans[first:]
	if !b.class.copiesLetters() {
		for i, seq := range portion.Sequences {
			spans[i] = offheap.Span{Start: int(seq.Offset), End: int(seq.Offset) + int(seq.Length)}
		}
		return nil
	}
	if err := portion.LoadLetters(); err != nil {
		return err
	}
	at := int(b.Slice(b.Start, portion.Start).Letters())
	for i, letters := range portion.Letters {
		spans[i] = offheap.Span{Start: at, End: at + copy(b.letters.Values[at:], letters)}
		at = spans[i].End
	}
	return nil
}

// loadKeys fills the portion's rows of keys, within their room, and of sketches.
func (b *block) loadKeys(portion *store.Portion, reader *shuffle.Reader, loaded *index.Block, room offheap.Span) error {
	c, at := b.class, room.Start
	tools, values := c.toolsOf(portion.Worker), loaded.Keys.Values[:room.End:room.End]
	if c.keys != nil {
		if _, err := c.keys.appendTo(values[at:at], reader, portion.Sequences); err != nil {
			return err
		}
	}
	for i := range portion.Sequences {
		seq, row, start := &portion.Sequences[i], portion.Start-b.Start+i, at
		letters := b.letters.At(row)
		var keys []index.Key
		loaded.LeftOut[row] = !c.Indexes.Has(letters)
		if c.keys != nil {
			at += int(seq.Keys)
			keys = rowKeysAmong(values[start:at])
		} else if !loaded.LeftOut[row] {
			// A keyer may want more room than it ends up using, and then moves its keys.
			keys = tools.rowKeys.of(values[at:at], letters, seq.Group)
			at += copy(values[at:at+len(keys)], keys)
		}
		if loaded.LeftOut[row] {
			keys = nil
		}
		loaded.Keys.Spans[row] = offheap.Span{Start: start, End: start + len(keys)}
		if c.Sketch.Words > 0 && !loaded.LeftOut[row] {
			tools.sketcher.Sketch(b.sketch(row), letters)
		}
	}
	return nil
}

func (b *block) sketch(row int) []uint64 {
	words := b.class.Sketch.Words
	return b.sketches[row*words:][:words]
}

// rowsFor returns the rows that make a pair of the block's class with a probe.
func (b *block) rowsFor(length int) index.Rows {
	c := b.class
	shortest, longest := indexedLengths(c.measure, length)
	switch {
	case length < c.Shortest: // only the row can be the basis
		shortest = max(shortest, c.Shortest)
	case length > c.Longest && !c.measure.Directed():
		return index.Rows{}
	}
	r := b.Lengths(shortest, longest)
	return index.Rows{First: uint32(r.Start - b.Start), End: uint32(r.End - b.Start)}
}
