package partition

import (
	"slices"

	"seqjoin/editdist"
	"seqjoin/minhash"
)

// rankShift leaves of a hash the 31 bits by which a Cutter ranks it: eight fit a vector, as signed numbers.
const rankShift = 33

// A Piece is the letters of a sequence from Start up to End.
type Piece struct{ Start, End int }

// A Cutter cuts sequences at their [Anchors], as MinJoin does. The pieces depend on q,
// the radius and the seed, never on the kernel. It serves one goroutine.
type Cutter struct {
	hasher minhash.Hasher
	q      int
	radius int
	kernel editdist.Kernel

	hashes []uint64
	cuts   []int
	ranks  []int32  // scratch of the vector kernel
	marks  []uint64 // likewise
}

// NewCutter returns a cutter whose anchors are q-grams. The kernel must be one that the CPU has.
func NewCutter(q, radius int, seed uint64, kernel editdist.Kernel) *Cutter {
	return &Cutter{hasher: minhash.NewHasher(q, seed, kernel), q: q, radius: radius, kernel: kernel}
}

// Cut appends the pieces between the anchors and the two ends of letters.
//
// A repeat of a few letters has no strict minimum, and would be one long piece that any
// edit spoils. So a long piece is followed by an empty one at the least q-gram of each
// of its windows, from which a caller may take as many letters as it needs.
func (c *Cutter) Cut(dst []Piece, letters []byte) []Piece {
	const longWindows = 3 // among random letters, hardly any piece has as many
	c.hashes = c.hasher.Grams(c.hashes[:0], letters)
	c.cuts = append(c.appendAnchors(c.cuts[:0]), len(letters))
	from, window := 0, 2*c.radius+1
	for _, to := range c.cuts {
		dst = append(dst, Piece{from, to})
		if to-from >= longWindows*window {
			for ; from+window+c.q <= to; from += window {
				hashes := c.hashes[from : from+window]
				least := slices.Min(hashes) >> rankShift
				start := from + slices.IndexFunc(hashes, func(hash uint64) bool { return hash>>rankShift == least })
				dst = append(dst, Piece{start, start})
			}
		}
		from = to
	}
	return dst
}

func (c *Cutter) appendPortableAnchors(dst []int) []int {
	for i, hash := range c.hashes {
		c.hashes[i] = hash >> rankShift << rankShift
	}
	return Anchors(dst, c.hashes, c.radius)
}
