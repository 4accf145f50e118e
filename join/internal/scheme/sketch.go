package scheme

import (
	"seqjoin/editdist"
	"seqjoin/sketch"
)

// BitSketch returns MRSF-join's sketch: one bit of each MinHash value of a sequence's
// q-grams. A pair that differs in more than mostDiffering bits is pruned.
func BitSketch(h Hashing, q, bits, mostDiffering int) Sketch {
	h.Seed = ^h.Seed // unrelated to the keys
	return Sketch{
		Words:       (bits + 63) / 64,
		NewSketcher: func() Sketcher { return bitSketcher{sketch.NewOneBit(h.hasher(q), bits), mostDiffering, h.Kernel} },
	}
}

type bitSketcher struct {
	*sketch.OneBit
	mostDiffering int
	kernel        editdist.Kernel
}

func (s bitSketcher) Sketch(dst []uint64, letters []byte) { s.Append(dst[:0], letters) }

func (s bitSketcher) portablePrune(rows []uint32, sketches, probe []uint64) []uint32 {
	kept := 0
	for _, row := range rows {
		rows[kept] = row
		kept += oneIf(sketch.DifferingBits(probe, sketches[int(row)*len(probe):]) <= s.mostDiffering)
	}
	return rows[:kept]
}
