package index

import (
	"context"
	"math"
	"math/bits"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

// Grams say how a probe's q-grams are looked up among keys that are q-grams too.
type Grams struct {
	Q      int
	Hash   func(dst []uint64, letters []byte) []uint64 // appends that of each q-gram
	Needed Needed
	// Hidden returns how many of a row's keys a probe may hold without matching
	// them, since it has letters that stand for several.
	Hidden func(letters []byte) int
}

// Probing implements Filter.
func (Grams) Probing() Probing { return ByLetters }

// SharedGrams is the filter in which a probe offers all its q-grams, and a
// candidate has enough of them as keys at about the same positions. It may
// pass a few other rows too, and so suits only a lossless scheme.
type SharedGrams struct{ Grams }

// Bytes implements Filter.
func (SharedGrams) Bytes(rows, keys, workers int) int {
	return countersBytes(rows, workers) + lineTableBytes(keys)
}

// Build implements Filter.
func (f SharedGrams) Build(ctx context.Context, site *Site, block *Block) (_ Index, err error) {
	x := &gramIndex{Grams: f.Grams, site: site}
	if x.counters, err = newCounters(ctx, site, block, f.Needed); err != nil {
		return nil, err
	}
	x.lineTable, err = buildLineTable(ctx, site, block)
	return x, err
}

type gramIndex struct {
	Grams
	*lineTable
	*counters
	site *Site
}

func (x *gramIndex) Match(worker int, probe *Probe, found Found) error {
	s, test := &x.site.Scratch[worker], x.newTest(probe)
	s.use(nil, x.site.Kernel)
	list := newMatchList(s, x.begin(worker, probe.Rows, x.Hidden(probe.Letters)))
	trimmed := func(b bucket) bucket { // to whole vectors, whose other postings the test rejects
		b = trim(x.rests, x.rowMask(), probe.Rows, b)
		return newBucket(b.first()&^(restStep-1), b.end())
	}
	for from := 0; from+x.Q <= len(probe.Letters); from += keysPerRound {
		s.hashGrams(&x.Grams, probe.Letters[from:], probe.Group)
		list.makeRoom(len(s.hashes) * linePostings)
		s.rows, s.lookups = scanLines(s.kernel, s.rows, s.lookups[:len(s.hashes)], s.hashes, &test)
		s.locateRests(&test)
		for !s.done() {
			list.makeRoom(matchesPerRound)
			lookups, buckets := s.nextTrimmed(trimmed)
			s.rows = scanRests(s.kernel, s.rows, lookups, buckets, &test)
		}
		test.position += keysPerRound * test.step
	}
	return list.end(found)
}

// A lineTest tells a match in one subtraction. A lookup's lower half is the least posting
// that matches it. Less that, a posting must be under rows in its lower bits, and its cell
// must be within reach. The vector kernels compare signed numbers, so cells are biased
// by half their range, and the whole difference must be under lastCell.
//
// A lookup's upper half is first the place of its line in the buckets, and then its own lastCell.
type lineTest struct {
	lineTable
	lineCount      uint64
	position, step uint32 // of the round's first q-gram less the reach, and to the next; cells are on top
	first, rows    uint32
	lastCell       int32
}

const anyCell = math.MaxInt32

func (t *lineTable) newTest(probe *Probe) lineTest {
	const bias = 1 << 31
	// The reach to both sides may end anywhere in a cell.
	further := (2*probe.Reach<<t.cellScale + belowCell) >> cellShift
	return lineTest{
		lineTable: *t, lineCount: uint64(len(t.lines) / lineWords),
		position: uint32(-len(probe.Letters)-probe.Reach)<<t.cellScale + bias, step: positionStep << t.cellScale,
		first: probe.Rows.First, rows: uint32(probe.Rows.Len()),
		lastCell: int32(min(further<<cellShift+belowCell-bias, anyCell)),
	}
}

// appendMatches has room for all the postings.
func (t *lineTest) appendMatches(rows []uint32, postings []narrowPosting, least uint32, lastCell int32) []uint32 {
	n, rows := len(rows), rows[:cap(rows)]
	for _, p := range postings {
		excess := uint32(p) - least
		rows[n] = excess&belowCell + t.first
		n += int(uint64(int64(excess&belowCell)-int64(t.rows)) & uint64(int64(int32(excess))-int64(lastCell)) >> 63)
	}
	return rows[:n]
}

// portableScanLines appends the rows that match in the line of each hash, and returns
// the lookups whose lines have a rest.
func portableScanLines(rows []uint32, lookups []lookup, hashes []uint64, t *lineTest) ([]uint32, []lookup) {
	position, full := t.position, lookups[:0]
	for i, hash := range hashes {
		least := position&^belowCell | uint32(hash>>hashShift)<<(t.rowBits%32)&belowCell | t.first
		lookups[i], position = lookup(hash>>32*t.lineCount>>32*lineBuckets<<32|uint64(least)), position+t.step
	}
	lookups = t.keepPromising(lookups)
	prefetch(t.buckets, lookups, 32)
	for _, l := range lookups {
		line := t.lines[l>>32*2:][:linePostings]
		if line[0] == noPosting {
			continue
		}
		rows = t.appendMatches(rows, line[:postingsPerLine], uint32(l), t.lastCell)
		if line[postingsPerLine] == noPosting {
			continue
		}
		rows = t.appendMatches(rows, line[postingsPerLine:], uint32(l), t.lastCell)
		if t.restOf(l).size() > 0 {
			full = append(full, l)
		}
	}
	return rows, full
}

func (t *lineTable) restOf(l lookup) bucket { return t.buckets[l>>32+lineBuckets-1] }

// portableScanRests appends the row of each posting in the buckets that matches its lookup.
func portableScanRests(rows []uint32, lookups []lookup, buckets []bucket, t *lineTest) []uint32 {
	for i, l := range lookups {
		rows = t.appendMatches(rows, t.rests[buckets[i].first():buckets[i].end()], uint32(l), int32(l>>32))
	}
	return rows
}

// locateRests starts a round with the rests of the lookups.
func (s *scanner) locateRests(t *lineTest) {
	const crowded = 256        // when lookups have this many postings each, merging equal ones pays
	var postings, sizes uint64 // the sum of the rests' sizes, and all their bits
	s.buckets, s.scanned = s.buckets[:len(s.lookups)], 0
	for i, l := range s.lookups {
		b := t.restOf(l)
		s.buckets[i], postings, sizes = b, postings+b.size(), sizes|b.size()
	}
	s.plain = sizes < longBucket && postings <= matchesPerRound
	if postings > crowded*uint64(len(s.lookups)) {
		s.mergeRepeats(t)
		return
	}
	for i, l := range s.lookups {
		s.lookups[i] = withLastCell(uint32(l), t.lastCell)
	}
}

func withLastCell(least uint32, lastCell int32) lookup { return lookup(lastCell)<<32 | lookup(least) }

// mergeRepeats looks a q-gram that recurs in the round up once, in any cell. Without
// it, tandem repeats would cost the square of their length.
func (s *scanner) mergeRepeats(t *lineTest) {
	const cellsLast = cellBits // the rotation after which equal q-grams sort together
	words := offheap.Words[uint64](s.lookups)
	for i, l := range words {
		words[i] = l>>32<<32 | uint64(bits.RotateLeft32(uint32(l), cellsLast))
	}
	shuffle.SortWords(words, s.hashes)
	merged, last := s.lookups[:0], uint64(0)
	for _, word := range words {
		least := bits.RotateLeft32(uint32(word), -cellsLast)
		if n := len(merged); n > 0 && word>>cellBits == last>>cellBits {
			merged[n-1] = withLastCell(least, anyCell)
		} else {
			s.buckets[n], merged = t.restOf(lookup(word)), append(merged, withLastCell(least, t.lastCell))
		}
		last = word
	}
	s.lookups, s.buckets = merged, s.buckets[:len(merged)]
}
