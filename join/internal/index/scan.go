package index

import (
	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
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
	// A slot or a bucket is asked for this many turns early: as many misses as a core overlaps.
	// Asking for a whole round at once would leave it nothing to do while it waits.
	keysAhead, bucketsAhead = 32, 24
)

// A lookup is a probe's key on its way through a table. It has no marks.
type lookup uint64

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
}

// use starts on a table, which is nil for a table of lines.
func (s *scanner) use(t *table, kernel editdist.Kernel) {
	s.table, s.kernel = t, kernel
	if s.buckets == nil {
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

// lookUpGrams starts a round with the hashed q-grams, whose positions count from 0.
func (s *scanner) lookUpGrams() {
	s.keepPresent(offheap.Words[Key](s.hashes), hashMask, 1)
	s.locate()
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
		prefetch(t.directory, keys, t.shift)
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

// locate finds the lookups' buckets.
func (s *scanner) locate() {
	s.buckets, s.scanned = s.buckets[:len(s.lookups)], 0
	buckets, directory, shift := s.buckets, s.table.directory, s.table.shift%64
	var postings, sizes uint64 // the sum of the buckets' sizes, and all their bits
	for i, l := range s.lookups {
		first, end := directory[l>>shift].first(), directory[l>>shift+1].first()
		buckets[i], postings, sizes = newBucket(first, end), postings+end-first, sizes|(end-first)
	}
	s.plain = sizes < longBucket && postings <= matchesPerRound
}

func prefetchBuckets(postings []posting, buckets []bucket) {
	prefetch(postings, buckets, firstShift)
	prefetch(postings[KeySlack-1:], buckets, firstShift) // the first read mostly spans two lines
}

// done tells whether next has handed out the whole round.
func (s *scanner) done() bool { return s.scanned == len(s.lookups) }

// next hands out further lookups of the round, with buckets of at most matchesPerRound
// postings in all. It cuts long buckets down to the wanted rows.
func (s *scanner) next(rows Rows) ([]lookup, []bucket) {
	return s.nextTrimmed(func(b bucket) bucket { return trim(s.table.postings, rowMask, rows, b) })
}

func (s *scanner) nextTrimmed(trimmed func(bucket) bucket) ([]lookup, []bucket) {
	first, end := s.scanned, s.scanned
	if s.plain {
		end = len(s.buckets)
	}
	room := uint64(matchesPerRound)
	for ; end < len(s.buckets); end++ {
		b := &s.buckets[end]
		if b.size() > longBucket {
			*b = trimmed(*b)
		}
		if b.size() > room {
			break
		}
		room -= b.size()
	}
	s.scanned = end
	if end > first {
		return s.lookups[first:end], s.buckets[first:end]
	}
	b := &s.buckets[first] // too long for the room: take its start
	s.part[0], *b = newBucket(b.first(), b.first()+room), newBucket(b.first()+room, b.end())
	return s.lookups[first : first+1], s.part[:]
}

// A postingTest tells a match in one subtraction. Less least and the lookup, a
// matching posting is under width in its position, and under rows in the rest.
type postingTest struct{ least, rows, width uint64 }

func newPostingTest(rows Rows, reach int) postingTest {
	return postingTest{uint64(-reach)<<positionShift | uint64(rows.First), uint64(rows.Len()), uint64(2*reach + 1)}
}

// portableScanRows appends the row of each posting that matches its lookup.
func portableScanRows(rows []uint32, lookups []lookup, buckets []bucket, postings []posting, test *postingTest) []uint32 {
	prefetchBuckets(postings, buckets)
	n, rows := len(rows), rows[:cap(rows)]
	for i, l := range lookups {
		least := test.least + uint64(l<<positionShift+l&tagMask)
		width, span := test.width, test.rows
		for _, p := range postings[buckets[i].first():buckets[i].end()] {
			excess := uint64(p) - least
			rows[n] = p.row()
			n += int((excess%(1<<positionShift) - span) & (excess>>positionShift - width) >> 63)
		}
	}
	return rows[:n]
}

// trim cuts a bucket down to the postings of these rows. The mask leaves a posting's row.
func trim[P posting | narrowPosting](postings []P, mask P, rows Rows, b bucket) bucket {
	first := b.first() + countBelow(postings[b.first():b.end()], mask, P(rows.First))
	return newBucket(first, first+countBelow(postings[first:b.end()], mask, P(rows.End)))
}

func countBelow[P posting | narrowPosting](postings []P, mask, row P) (below uint64) {
	if len(postings) == 0 || postings[0]&mask >= row {
		return 0
	}
	if postings[len(postings)-1]&mask < row {
		return uint64(len(postings))
	}
	for n := uint64(len(postings)); n > 1; n -= n / 2 {
		if postings[below+n/2]&mask < row {
			below += n / 2
		}
	}
	return below + 1
}
