package seeds

import (
	"math/bits"
	"slices"

	"seqjoin/join/internal/waterman"
)

// Hits come by bucket, but a band needs its probe's profile. So the bands wait, and are then
// weighed probe by probe. Relatives have hundreds of hits in one band, and a small table of the
// recent ones drops nearly all of those. Weighing a band twice changes nothing.

const (
	mostWaiting = 1 << 14
	recentBits  = 15 // more than a band's number has, so that a slot and a pair tell the band
)

// A weigher is the part of a matcher that does the third test.
type weigher struct {
	band             *waterman.Band
	passed           []uint64                // a bit for each probe and row of the batch
	recent           [1 << recentBits]uint32 // such a bit's number, from 1
	places           []place
	waiting, byProbe []waitingBand
	probeEnds        []uint32
	rows             []uint32 // that one probe has passed
}

// A place is a posting whose flanks have passed, and where the probe's seed is in the batch.
type place struct{ posting, at uint32 }

type waitingBand struct {
	probe, row uint16
	middle     int32
}

func (w *weigher) startWeighing(pairs int) {
	w.passed, w.waiting = resized(w.passed, pairs/64), w.waiting[:0]
	clear(w.passed)
	clear(w.recent[:])
}

func (w *weigher) hasPassed(bit uint32) bool { return w.passed[bit/64]>>(bit%64)&1 == 1 }
func (w *weigher) pass(bit uint32)           { w.passed[bit/64] |= 1 << (bit % 64) }

func (p *probe) bit(row uint32) uint32 { return p.firstBit + row - p.rows.First }
func (p *probe) has(row uint32) bool   { return row-p.rows.First < p.rows.End-p.rows.First }

// addHits lets the bands of some hits wait. Each loop's cache misses overlap.
func (m *matcher) addHits(t *table, hits []hit, lookups []lookup) {
	places := m.places[:0]
	for _, h := range hits {
		l, group := &lookups[uint16(h)], uint32(h>>32)*groupPostings
		for passing := uint16(h >> 16); passing != 0; passing &= passing - 1 {
			if posting := group + uint32(bits.TrailingZeros16(passing)); posting-l.first <= l.last-l.first {
				places = append(places, place{posting, l.place})
			}
		}
	}
	for i := range places {
		places[i].posting = t.postings[places[i].posting]
	}
	m.places = places
	for _, x := range places {
		const goldenRatio = 0x9e3779b1 // spreads pairs over the high bits
		number, row := m.probeAt[x.at/probeAlignment], x.posting>>16
		p := &m.probes[number]
		if !p.has(row) {
			continue
		}
		middle, pair := bandOf(int(x.at-p.start)-int(uint16(x.posting))), p.bit(row)+1
		if slot := &m.recent[(pair*goldenRatio>>(32-recentBits)+uint32(middle/bandStep))%(1<<recentBits)]; *slot != pair {
			*slot, m.waiting = pair, append(m.waiting, waitingBand{number, uint16(row), int32(middle)})
		}
	}
	if len(m.waiting) >= mostWaiting {
		m.weighWaiting()
	}
}

func (m *matcher) weighWaiting() {
	m.probeEnds, m.byProbe = resized(m.probeEnds, len(m.probes)), resized(m.byProbe, len(m.waiting))
	clear(m.probeEnds)
	for _, b := range m.waiting {
		m.probeEnds[b.probe]++
	}
	var first uint32
	for i, count := range m.probeEnds {
		m.probeEnds[i], first = first, first+count
	}
	for _, b := range m.waiting {
		m.byProbe[m.probeEnds[b.probe]] = b
		m.probeEnds[b.probe]++
	}
	first, m.waiting = 0, m.waiting[:0]
	for i, end := range m.probeEnds {
		m.weigh(&m.probes[i], m.byProbe[first:end])
		first = end
	}
}

func (m *matcher) weigh(p *probe, bands []waitingBand) {
	bandHasProbe := false
	for _, b := range bands {
		row := uint32(b.row)
		if m.hasPassed(p.bit(row)) || p.Group != 0 && m.group(int(row)) != p.Group {
			continue
		}
		if !bandHasProbe {
			m.band.SetProbe(p.Letters)
			bandHasProbe = true
		}
		other := m.letters.At(int(row))
		shorter, longer := min(len(p.Letters), len(other)), max(len(p.Letters), len(other))
		if m.band.Weight(other, int(b.middle), chanceScore(shorter)) >= m.LeastWeight(shorter, longer) {
			m.pass(p.bit(row))
		}
	}
}

// report gives found the rows that each probe has passed, in order.
func (m *matcher) report(found func(place int, rows []uint32) error) error {
	for i := range m.probes {
		p := &m.probes[i]
		m.passCopies(p)
		m.rows = m.rows[:0]
		for at, word := range m.passed[p.firstBit/64:][:(p.rows.Len()+63)/64] {
			for ; word != 0; word &= word - 1 {
				m.rows = append(m.rows, p.rows.First+uint32(64*at+bits.TrailingZeros64(word)))
			}
		}
		if len(m.rows) == 0 {
			continue
		}
		if err := found(p.place, m.rows); err != nil {
			return err
		}
	}
	return nil
}

// passCopies passes the rows with the probe's own letters, which may be too short to have a seed.
func (m *matcher) passCopies(p *probe) {
	own := wholeKey(p.Letters, 0)
	first, _ := slices.BinarySearch(m.wholes, own)
	for _, key := range m.wholes[first:] {
		if key-own >= MostRows {
			break
		}
		if row := uint32(key - own); p.has(row) {
			m.pass(p.bit(row))
		}
	}
}
