package seeds

import (
	"slices"
	"sort"
	"sync"

	"seqjoin/editdist"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/waterman"
)

// A table is far larger than the cache, and one probe reads each of its buckets once. So some
// hundreds of probes are taken as a batch, and their seeds are sorted by bucket. The table is then
// read from front to back, and the seeds that share a bucket fetch it once.

const (
	// A batch ends at this many letters, or when its probes and their rows make this many pairs.
	batchLetters, batchPairs = 1 << 17, 1 << 22
	// Each probe starts at a multiple of this in its batch, so that a short table tells it from a place.
	probeAlignment = 16

	// Seeds are sorted by this many of a bucket's bits. A part of the table then fits the cache.
	partBits, restBits = 11, 5

	lookupsPerRound = 1024
	hitsPerRound    = 256
	lookupPostings  = 64 * groupPostings // a larger bucket takes several lookups
)

// A probe is one of a batch.
type probe struct {
	*index.Probe
	place    int        // among those that were given
	start    uint32     // of its classes in the batch
	rows     index.Rows // whose lengths fit
	firstBit uint32     // in passed, for the first of those
	seedsEnd int
}

// A matcher finds the candidates of one batch at a time.
type matcher struct {
	*blockIndex
	seeder
	weigher

	ownKernel editdist.Kernel
	flanks    flanksFunc

	probes  []probe
	probeAt []uint16 // for each probeAlignment places
	classes []byte   // of each probe, as writeClasses lays them out
	twos    []uint16 // the twoAt of each of those

	seeds    []seed   // of one shape, probe by probe
	sorted   []uint32 // the same by part: | place in the batch | the bucket's restBits |
	partEnds [1 << partBits]uint32

	lookups [lookupsPerRound + lookupsAhead]lookup
	hits    [hitsPerRound + lookupPostings/groupPostings + 1]hit
}

// matchers outlive the blocks, of which a clustering has thousands.
var matchers = sync.Pool{New: func() any { return new(matcher) }}

func borrowMatcher(x *blockIndex) *matcher {
	m := matchers.Get().(*matcher)
	if m.band == nil || m.ownKernel != x.kernel {
		m.ownKernel, m.flanks, m.band = x.kernel, flanksOf(x.kernel), waterman.NewBand(x.kernel)
	}
	m.blockIndex = x
	return m
}

func (m *matcher) giveBack() {
	m.blockIndex = nil
	matchers.Put(m)
}

// fill makes a batch of the probes from next on, and returns where it stopped.
func (m *matcher) fill(given []index.Probe, next int) int {
	m.probes, m.probeAt, m.classes = m.probes[:0], m.probeAt[:0], m.classes[:0]
	pairs := 0
	for ; next < len(given) && len(m.classes) < batchLetters && pairs < batchPairs; next++ {
		p := probe{Probe: &given[next], place: next, start: uint32(len(m.classes)), rows: m.fittingRows(&given[next]), firstBit: uint32(pairs)}
		if p.rows.Len() <= 0 {
			continue
		}
		units := (len(p.Letters)+2*flankLetters)/probeAlignment + 1
		for range units {
			m.probeAt = append(m.probeAt, uint16(len(m.probes)))
		}
		m.classes = append(m.classes, make([]byte, units*probeAlignment)...)
		writeClasses(m.classes[p.start:], p.Letters)
		m.probes, pairs = append(m.probes, p), pairs+(p.rows.Len()+63)&^63
	}
	m.twos = resized(m.twos, len(m.classes))
	for i := 1; i < len(m.classes); i++ {
		m.twos[i-1] = twoAt(m.classes[i-1], m.classes[i])
	}
	m.startWeighing(pairs)
	return next
}

func (m *matcher) fittingRows(p *index.Probe) index.Rows {
	first, n, own := int(p.Rows.First), p.Rows.Len(), len(p.Letters)
	return index.Rows{
		First: uint32(first + sort.Search(n, func(i int) bool { return m.fits(len(m.letters.At(first+i)), own) })),
		End:   uint32(first + sort.Search(n, func(i int) bool { return !m.fits(own, len(m.letters.At(first+i))) })),
	}
}

// match takes the batch through the tests.
func (m *matcher) match() {
	rows := m.probes[0].rows
	for i := range m.probes {
		rows.First, rows.End = min(rows.First, m.probes[i].rows.First), max(rows.End, m.probes[i].rows.End)
	}
	firstSlab, endSlab := sort.SearchInts(m.slabs, int(rows.First)+1)-1, sort.SearchInts(m.slabs, int(rows.End))
	for i := range m.tables {
		t := &m.tables[i]
		if m.listSeeds(i); len(m.seeds) > 0 {
			m.sortSeeds()
			m.lookUpSorted(t, t.starts(firstSlab), t.starts(endSlab))
		}
	}
	m.weighWaiting()
}

func (m *matcher) listSeeds(number int) {
	m.seeds = m.seeds[:0]
	for i := range m.probes {
		p := &m.probes[i]
		own := m.classes[p.start+flankLetters:][:len(p.Letters)]
		m.seeds = m.appendSeeds(m.seeds, own, shapes[number], rankLimit(m.density(len(own)), number))
		p.seedsEnd = len(m.seeds)
	}
}

func (m *matcher) sortSeeds() {
	m.sorted = resized(m.sorted, len(m.seeds))
	next, sorted := &m.partEnds, m.sorted
	clear(next[:])
	for _, s := range m.seeds {
		next[s.bucket()>>restBits]++
	}
	var sum uint32
	for part, count := range next {
		next[part], sum = sum, sum+count
	}
	first := 0
	for i := range m.probes {
		start, end := m.probes[i].start, m.probes[i].seedsEnd
		for _, s := range m.seeds[first:end] {
			at := &next[s.bucket()>>restBits]
			sorted[*at] = (start+s.place())<<restBits | uint32(s)%(1<<restBits)
			*at++
		}
		first = end
	}
}

// lookUpSorted makes rounds of lookups, leaving out empty buckets.
func (m *matcher) lookUpSorted(t *table, starts, ends *[buckets]uint32) {
	n, first := 0, uint32(0)
	for part, end := range &m.partEnds {
		for first < end {
			some := m.sorted[first:min(end, first+uint32(lookupsPerRound-n))]
			n += listLookups(m.lookups[n:], some, uint16(part<<restBits), starts, ends, int32(m.LeastFlanked))
			if first += uint32(len(some)); n == lookupsPerRound {
				m.lookUp(t, n)
				n = 0
			}
		}
	}
	m.lookUp(t, n)
}

func listLookups(dst []lookup, sorted []uint32, part uint16, starts, ends *[buckets]uint32, least int32) (n int) {
	for _, s := range sorted {
		bucket := part | uint16(s%(1<<restBits))
		start, end, l := starts[bucket], ends[bucket], &dst[n]
		l.first, l.last, l.place, l.mostFailing = start, end-1, s>>restBits, least-1-selfScore(bucket)
		n += int((start - end) >> 31)
	}
	return n
}

// lookUp does the first n lookups.
func (m *matcher) lookUp(t *table, n int) {
	clear(m.lookups[n:][:lookupsAhead]) // an empty bucket would be asked for as a huge one
	for lookups := m.lookups[:n]; len(lookups) > 0; {
		small := slices.IndexFunc(lookups, func(l lookup) bool { return l.last-l.first >= lookupPostings })
		if small < 0 {
			small = len(lookups)
		}
		if small > 0 {
			m.testFlanks(t, lookups[:small])
			lookups = lookups[small:]
			continue
		}
		large := lookups[0]
		lookups[0].last = large.first + lookupPostings - 1
		m.testFlanks(t, lookups[:1])
		lookups[0].first, lookups[0].last = large.first+lookupPostings, large.last
	}
}

func (m *matcher) testFlanks(t *table, lookups []lookup) {
	for len(lookups) > 0 {
		found, done := m.flanks(m.hits[:hitsPerRound], lookups, t.groups, m.twos, scoresOfTwos, t.shape.rightAt())
		m.addHits(t, m.hits[:found], lookups)
		lookups = lookups[done:]
	}
}

// resized returns n values of undefined content, in the old ones' place if that has room.
func resized[T any](old []T, n int) []T { return slices.Grow(old[:0], n)[:n] }
