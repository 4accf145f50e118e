package kmers

import (
	"context"
	"math/bits"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
)

// A table lists the keys of a block by bucket, which is the low bits of a hash.
// A posting is a key with its row in place of those bits:
//
//	31    26 25                       0
//	| place | rest of hash |   row    |
//
// So whatever the size of the table, all bits of a key are compared.
type table struct {
	bucketMask key
	directory  []uint32 // where each bucket's postings start
	postings   []key
}

const (
	// Keys are sorted in two rounds, each within the cache: every piece of the block
	// by the top bits of the bucket, its part, and then every part on its own.
	// Between the two, those bits hold the row's number within its piece.
	partBits = 8
	parts    = 1 << partBits

	keysPerBucket   = 4 // at most, on average: half a vector
	piecesPerWorker = 4
	keysPerTask     = 1 << 15
)

func bucketBits(rows, keys int) int {
	return min(max(bits.Len(uint(keys/keysPerBucket)), bits.Len(uint(rows)), partBits), HashBits)
}

func pieceRows(rows, workers int) int { return min(rows/(piecesPerWorker*workers)+1, parts) }

// A piece is some successive rows, and where their keys of each part start.
type piece [parts + 1]uint32

func tableBytes(rows, keys, workers int) int {
	words := 2*(keys+lanes) + 1<<bucketBits(rows, keys) + 1 + rows + 1
	return 4*words + (rows/pieceRows(rows, workers)+1)*offheap.SizeOf[piece]()
}

// A builder fills a table.
type builder struct {
	table
	block     *index.Block
	partShift int
	pieceRows int
	pieces    []piece
	bounds    []uint32 // of each row's keys, while they wait in the postings' place
	byPart    []key
}

func (x *blockIndex) buildTable(ctx context.Context, site *index.Site, block *index.Block) error {
	rows := block.Letters.Len()
	b := builder{block: block, pieceRows: pieceRows(rows, site.Pool.Workers()), bounds: offheap.Take[uint32](site.Arena, rows)}
	b.pieces = offheap.Take[piece](site.Arena, (rows+b.pieceRows-1)/b.pieceRows)
	most := 0
	for row := range rows {
		if row%b.pieceRows == 0 {
			b.pieces[row/b.pieceRows][0] = uint32(most)
		}
		most += x.MostKeys(len(block.Letters.At(row)))
	}
	width := bucketBits(rows, int(min(float64(most), x.Share*float64(lettersOf(block)))))
	b.bucketMask, b.partShift = 1<<width-1, width-partBits
	b.directory = offheap.Take[uint32](site.Arena, 1<<width+1)
	b.postings, b.byPart = offheap.Take[key](site.Arena, most+lanes), offheap.Take[key](site.Arena, most)

	err := site.Pool.Each(ctx, len(b.pieces), func(_ context.Context, worker, task int) error {
		b.fillPiece(x.matcher(worker).keyer, task)
		return nil
	})
	if err != nil {
		return err
	}
	var starts piece
	for i := range b.pieces {
		for part, start := range &b.pieces[i] {
			starts[part] += start - b.pieces[i][0]
		}
	}
	b.directory[1<<width] = starts[parts]
	x.table = b.table
	tasks := min(int(starts[parts])/keysPerTask+1, parts)
	return site.Pool.Each(ctx, tasks, func(_ context.Context, _, task int) error {
		for part := task * parts / tasks; part < (task+1)*parts/tasks; part++ {
			b.sortPart(part, starts[part])
		}
		return nil
	})
}

func lettersOf(block *index.Block) (letters int) {
	for _, span := range block.Letters.Spans {
		letters += span.End - span.Start
	}
	return letters
}

// fillPiece makes the keys of a piece, and sorts them by part.
func (b *builder) fillPiece(keyer *keyer, number int) {
	starts, shift := &b.pieces[number], uint(b.partShift)%32
	firstRow, end := number*b.pieceRows, starts[0]
	bounds := b.bounds[firstRow:min(firstRow+b.pieceRows, len(b.bounds))]
	var next [parts]uint32
	for i := range bounds {
		var keys []key
		if row := firstRow + i; !b.block.LeftOut[row] {
			keys = keyer.keysOf(b.block.Letters.At(row), b.block.Group(row))
		}
		for _, k := range keys {
			next[uint8(k>>shift)]++
		}
		end += uint32(copy(b.postings[end:], keys))
		bounds[i] = end
	}
	for part, count := range next {
		next[part], starts[part+1] = starts[part], starts[part]+count
	}
	from, byPart, others := starts[0], b.byPart, ^(key(parts-1) << shift)
	for i, to := range bounds {
		row := key(i) << shift
		for _, k := range b.postings[from:to] {
			at := &next[uint8(k>>shift)]
			byPart[*at] = k&others | row
			*at++
		}
		from = to
	}
}

// sortPart writes the postings of a part from start on, and its stretch of the directory.
func (b *builder) sortPart(part int, start uint32) {
	shift := uint(b.partShift) % 32
	buckets, inPart := b.directory[part<<shift:][:1<<shift], key(1)<<shift-1
	clear(buckets)
	for i := range b.pieces {
		for _, k := range b.byPart[b.pieces[i][part]:b.pieces[i][part+1]] {
			buckets[k&inPart]++
		}
	}
	for bucket, count := range buckets {
		start += count
		buckets[bucket] = start
	}
	postings, rest := b.postings, ^b.bucketMask
	for i := range b.pieces { // each bucket fills from its end, and so is left with its start
		firstRow := key(i * b.pieceRows)
		for _, k := range b.byPart[b.pieces[i][part]:b.pieces[i][part+1]] {
			at := &buckets[k&inPart]
			*at--
			postings[*at] = k&rest | (firstRow + key(uint8(k>>shift)))
		}
	}
}
