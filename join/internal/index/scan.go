package index

import (
	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

// A probe's keys are looked up a round at a time, in three short loops without
// branches on the data, so that the cache misses of many keys overlap: keep the
// keys that the directory may hold, locate their buckets, and scan the buckets
// for the postings that match.

const (
	keysPerRound    = 1024 // their slots and buckets fit the first-level cache
	matchesPerRound = 8192

	longBucket = 128 // from here on, a search for the wanted rows beats a scan
	// A directory of this many buckets stays in the cache, and needs no prefetching.
	cachedBuckets = 1 << 16
	// A slot or a bucket is asked for so many turns early: as many misses as a core overlaps.
	// Asking for a whole round at once would leave it nothing to do while it waits.
	keysAhead, bucketsAhead = 32, 24
)

// A lookup is a probe's key on its way through a table. If the same q-gram recurs
// later in the round, spread says how far beyond its position, in spreadUnits.
//
//	63                    24 23    16 15        0
//	|         hash         |  spread  | position |
type lookup uint64

const (
	spreadShift = positionBits
	spreadMask  = 0xff << spreadShift
	spreadUnit  = 16 // so that a byte spans the positions of a round
)

// A bucket is a run of a table's postings.
//
//	63           32 31            0
//	|    first     |      end      |
type bucket uint64

const firstShift = 32

func newBucket(first, end uint64) bucket { return bucket(first<<firstShift | end) }
func (b bucket) first() uint64           { return uint64(b >> firstShift) }
func (b bucket) end() uint64             { return uint64(uint32(b)) }
func (b bucket) size() uint64            { return b.end() - b.first() }

// A scanner holds one round of lookups.
type scanner struct {
	table  *table
	kernel editdist.Kernel

	hashes  []uint64 // of the round's q-grams
	lookups []lookup
	buckets []bucket  // one a lookup
	plain   bool      // they can all be handed out at once, as they are
	scanned int       // lookups whose buckets were handed out
	part    [1]bucket // the start of one that is too long to hand out at once

	copied int // so many of the first buckets are not in the table, but in copies
	copies []posting
}

func (s *scanner) use(t *table, kernel editdist.Kernel) {
	if s.table, s.kernel = t, kernel; s.buckets == nil {
		s.lookups, s.buckets = make([]lookup, keysPerRound+KeySlack), make([]bucket, keysPerRound)
	}
}

// lookUpKeys starts a round with keys that have their own positions.
func (s *scanner) lookUpKeys(keys []Key) {
	s.keepPresent(keys, hashMask|positionMask, 0)
	s.locate()
}

// hashGrams hashes the q-grams that begin in the first keysPerRound letters.
func (s *scanner) hashGrams(g *Grams, letters []byte, group uint64) {
	s.hashes = g.Hash(s.hashes[:0], letters[:min(keysPerRound+g.Q-1, len(letters))])
	Salt(s.hashes, group)
}

// keepPresent makes lookups of the keys that the table may hold: the masked bits
// of each, and its place among the keys times the step.
func (s *scanner) keepPresent(keys []Key, mask, step uint64) {
	kept := s.lookups[:keysPerRound]
	s.lookups = kept[:filterKeys(s.kernel, kept, keys, s.table, mask, step)]
}

// prefetchSlots asks for those of the keys.
func (t *table) prefetchSlots(keys []Key) {
	if len(t.directory) > cachedBuckets+1 {
		Prefetch(t.directory, keys, t.shift)
	}
}

func portableFilterKeys(kept []lookup, keys []Key, t *table, mask, step uint64) (n int) {
	t.prefetchSlots(keys)
	directory, shift, position := t.directory, t.shift%64, uint64(0)
	for _, key := range keys {
		kept[n] = lookup(uint64(key)&mask | position)
		s := directory[key>>shift]
		a, b := bloomBits(key)
		n += int(s >> a & (s >> b) & 1)
		position += step
	}
	return n
}

// locate finds the lookups' buckets, and returns how many postings they hold.
func (s *scanner) locate() (postings int) {
	s.buckets, s.scanned, s.copied = s.buckets[:len(s.lookups)], 0, 0
	buckets, directory, shift := s.buckets, s.table.directory, s.table.shift%64
	var sizes uint64 // all their bits
	for i, l := range s.lookups {
		first, end := directory[l>>shift].first(), directory[l>>shift+1].first()
		buckets[i], postings, sizes = newBucket(first, end), postings+int(end-first), sizes|(end-first)
	}
	s.plain = sizes < longBucket && postings <= matchesPerRound
	return postings
}

func prefetchBuckets(postings []posting, buckets []bucket) {
	Prefetch(postings, buckets, firstShift)
	Prefetch(postings[KeySlack-1:], buckets, firstShift) // the first read mostly spans two lines
}

// mergeRepeats looks a q-gram that recurs in the round up once, for all its
// positions. Without it, tandem repeats would cost the square of their length.
func (s *scanner) mergeRepeats() {
	shuffle.SortWords(offheap.Words[uint64](s.lookups), s.hashes)
	merged := s.lookups[:1]
	for _, l := range s.lookups[1:] {
		if last := &merged[len(merged)-1]; *last&hashMask == l&hashMask {
			spread := (l - *last) & positionMask
			*last = *last&^spreadMask | (spread+spreadUnit-1)/spreadUnit<<spreadShift
		} else {
			merged = append(merged, l)
		}
	}
	s.lookups = merged
	s.locate()
}

// done tells whether next has handed out the whole round.
func (s *scanner) done() bool { return s.scanned == len(s.lookups) }

// next hands out further lookups of the round, with buckets of at most matchesPerRound
// postings in all, and what those are runs of. It cuts long buckets down to the wanted rows.
func (s *scanner) next(rows Rows) ([]lookup, []bucket, []posting) {
	first, end, last, postings := s.scanned, s.scanned, len(s.buckets), s.table.postings
	if first < s.copied {
		last, postings = s.copied, s.copies
	}
	if s.plain {
		end = last
	}
	room := uint64(matchesPerRound)
	for ; end < last; end++ {
		b := &s.buckets[end]
		if b.size() > longBucket {
			*b = rows.trim(postings, *b)
		}
		if b.size() > room {
			break
		}
		room -= b.size()
	}
	if s.scanned = end; end > first {
		return s.lookups[first:end], s.buckets[first:end], postings
	}
	b := &s.buckets[first] // too long for the room: take its start
	s.part[0], *b = newBucket(b.first(), b.first()+room), newBucket(b.first()+room, b.end())
	return s.lookups[first : first+1], s.part[:], postings
}

// A postingTest tells a match in one subtraction. Less least and the lookup, a
// matching posting is under width in its position, and under rows in the rest.
type postingTest struct{ least, rows, width uint64 }

// newPostingTest is for lookups whose positions count from origin.
func newPostingTest(rows Rows, origin, reach int) postingTest {
	return postingTest{uint64(origin-reach)<<positionShift | uint64(rows.First), uint64(rows.Len()), uint64(2*reach + 1)}
}

// portableScanRows appends the row of each posting that matches its lookup.
func portableScanRows(rows []uint32, lookups []lookup, buckets []bucket, postings []posting, test *postingTest) []uint32 {
	prefetchBuckets(postings, buckets)
	n, rows := len(rows), rows[:cap(rows)]
	for i, l := range lookups {
		least := test.least + uint64(l<<positionShift+l&tagMask)
		width, span := test.width+uint64(l&spreadMask>>spreadShift*spreadUnit), test.rows
		for _, p := range postings[buckets[i].first():buckets[i].end()] {
			excess := uint64(p) - least
			rows[n] = p.row()
			n += int((excess%(1<<positionShift) - span) & (excess>>positionShift - width) >> 63)
		}
	}
	return rows[:n]
}

// trim cuts a bucket down to the postings of these rows.
func (r Rows) trim(postings []posting, b bucket) bucket {
	first := b.first() + countBelow(postings[b.first():b.end()], r.First)
	return newBucket(first, first+countBelow(postings[first:b.end()], r.End))
}

func countBelow(postings []posting, row uint32) (below uint64) {
	if len(postings) == 0 || postings[0].row() >= row {
		return 0
	}
	if postings[len(postings)-1].row() < row {
		return uint64(len(postings))
	}
	for n := uint64(len(postings)); n > 1; n -= n / 2 {
		if postings[below+n/2].row() < row {
			below += n / 2
		}
	}
	return below + 1
}
