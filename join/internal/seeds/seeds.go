package seeds

import (
	"math"
	"slices"
	"sync"

	"seqjoin/join/internal/waterman"
	"seqjoin/minhash"
)

// A seed is four letters under a spaced shape. Letters that often replace each other count as
// one class, which finds as much with one shape as plain letters do with three.
//
// Seeds are not equally useful. One of W, C and G survives in a distant relative more often
// than one of A, S and T, and meets fewer strangers. So all seeds are ranked once, and a protein
// keeps the best: of the first shape, and as more are wanted, of the next ones too.

// classes are the amino acids in four bits, with their shares of Swiss-Prot's letters in percent.
// Class 0 is any other letter, and the lack of one.
var classes = [16]struct {
	letters string
	percent float64
}{
	{}, {"A", 8.3}, {"C", 1.4}, {"D", 5.5}, {"EQ", 10.7}, {"FY", 6.8}, {"G", 7.1}, {"H", 2.3},
	{"IV", 12.8}, {"KR", 11.3}, {"LM", 12.1}, {"N", 4.1}, {"P", 4.7}, {"S", 6.6}, {"T", 5.3}, {"W", 1.1},
}

var classOf = func() (table [256]byte) {
	for class := range classes {
		for _, letter := range []byte(classes[class].letters) {
			table[letter] = byte(class)
		}
	}
	return table
}()

// meanScore returns that of the letters of two classes.
func meanScore(a, b int) float64 {
	these, those, sum := classes[a].letters, classes[b].letters, 0
	for _, x := range []byte(these) {
		for _, y := range []byte(those) {
			sum += waterman.Score(x, y)
		}
	}
	return float64(sum) / float64(len(these)*len(those))
}

// A shape is the places of a seed's last three letters, counted from its first.
type shape [3]int

// shapes share few places at any shift, so that each finds what the others miss. The fifth
// is for proteins in which every other letter has changed.
var shapes = [...]shape{{1, 3, 4}, {1, 3, 5}, {2, 5, 6}, {3, 4, 7}, {2, 4, 6}, {1, 2, 3}, {1, 5, 7}, {1, 3, 6}}

func (s shape) span() int { return s[2] + 1 }

// MostDensity is that of all seeds of all shapes, in seeds a letter.
const MostDensity = float64(len(shapes))

// usualShare of a shape's seeds are worth more than the best of the next shape, with the cost of listing those.
const usualShare = 0.7

// ShapesFor returns how many shapes a density takes.
func ShapesFor(density float64) int { return min(int(math.Ceil(density/usualShare)), len(shapes)) }

// rankLimit returns the rank below which the seeds of a shape are kept, at a density.
func rankLimit(density float64, number int) int {
	share := max(min(density-usualShare*float64(number), usualShare), 0)
	if density > usualShare*MostDensity {
		share = min(density/MostDensity, 1)
	}
	return int(math.Ceil(share * noRank))
}

// A bucket is the four classes of a seed.
const buckets = 1 << 16

// noRank is that of a seed with class 0, which is never kept.
const noRank = math.MaxUint8

// ranks tell, by bucket, how many in noRank of a usual protein's seeds are more useful.
var ranks = sync.OnceValue(func() *[buckets]uint8 {
	// One seed in four is ranked at random, so that a protein of only weak letters keeps some too.
	const randomOneIn = 4
	// A score is twice the logarithm of the odds that a match is no chance, and with the share it
	// gives how often a letter survives. A worth counts both, in quarters of a point.
	var worths [len(classes)]int
	for class := 1; class < len(classes); class++ {
		worths[class] = int(math.Round(6*meanScore(class, class) + 8*math.Log2(classes[class].percent)))
	}
	describe := func(bucket int) (worth int, share float64) {
		share = 1
		for shift := 0; shift < 16; shift += 4 {
			worth, share = worth+worths[bucket>>shift&15], share*classes[bucket>>shift&15].percent/100
		}
		return worth, share
	}
	var better [512]float64 // by worth
	for bucket := range buckets {
		worth, share := describe(bucket)
		better[max(worth-1, 0)] += share
	}
	for worth := len(better) - 2; worth >= 0; worth-- {
		better[worth] += better[worth+1]
	}
	table := new([buckets]uint8)
	for bucket := range table {
		switch worth, share := describe(bucket); {
		case share == 0:
			table[bucket] = noRank
		case minhash.Mix(uint64(bucket))%randomOneIn == 0:
			table[bucket] = uint8(minhash.Mix(^uint64(bucket)) % noRank)
		default:
			table[bucket] = uint8(min(better[worth]*noRank, noRank-1))
		}
	}
	return table
})

// A seed is where a shape starts in a protein, and what it covers there.
//
//	| place: 16 | bucket: 16 |
type seed uint32

func (s seed) bucket() uint16 { return uint16(s) }
func (s seed) place() uint32  { return uint32(s >> 16) }

// selfScore returns what the seeds of a bucket score with each other.
func selfScore(bucket uint16) int32 {
	return int32(twoScores[uint8(bucket)]) + int32(twoScores[bucket>>8])
}

var twoScores = func() (sums [256]int8) {
	for two := range sums {
		sums[two] = classScores[two%16][two%16] + classScores[two/16][two/16]
	}
	return sums
}()

// A seeder lists the seeds of one protein at a time.
//
// It leaves out a seed that repeats the latest one in its slot of a small table. So a run of
// one letter, or of one motif, gives few seeds, and a bucket has at most a few for each protein.
type seeder struct {
	latest [1 << slotBits]uint32 // a bucket, under the number of the list that had it
	lists  uint16
}

const slotBits = 11 // enough for most proteins, in a quarter of the first-level cache

// appendSeeds appends those of a protein's classes that rank below a limit.
func (s *seeder) appendSeeds(dst []seed, own []byte, sh shape, limit int) []seed {
	n := len(own) - sh.span() + 1
	if n <= 0 || limit == 0 {
		return dst
	}
	if s.lists++; s.lists == 0 {
		s.lists, s.latest = 1, [len(s.latest)]uint32{}
	}
	dst = slices.Grow(dst, n)
	added := s.dropRepeats(bestSeeds(dst[len(dst):][:n], own, own[sh[0]:], own[sh[1]:], own[sh[2]:], ranks(), limit))
	return dst[:len(dst)+len(added)]
}

func bestSeeds(seeds []seed, a, b, c, d []byte, ranks *[buckets]uint8, limit int) []seed {
	kept := 0
	a, b, c, d = a[:len(seeds)], b[:len(seeds)], c[:len(seeds)], d[:len(seeds)]
	for i := range seeds {
		bucket := uint16(a[i]) | uint16(b[i])<<4 | uint16(c[i])<<8 | uint16(d[i])<<12
		seeds[kept] = seed(i)<<16 | seed(bucket)
		kept -= (int(ranks[bucket]) - limit) >> 63 // a branch would be a guess
	}
	return seeds[:kept]
}

func (s *seeder) dropRepeats(seeds []seed) []seed {
	const goldenRatio = 0x9e37 // spreads buckets over the high bits
	kept, list := 0, uint32(s.lists)<<16
	for _, x := range seeds {
		slot, mark := &s.latest[x.bucket()*goldenRatio>>(16-slotBits)], list|uint32(x.bucket())
		seeds[kept] = x
		if *slot != mark {
			kept++
		}
		*slot = mark
	}
	return seeds[:kept]
}
