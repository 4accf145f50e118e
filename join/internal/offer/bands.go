package offer

import (
	"sync"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
)

// bands offers the lossless keys of Max-Min sketches. Whether two sketches agree in a
// band is quick to see, so all settings are counted at once, on the pairs of a few.
type bands struct {
	once     sync.Once
	bandings []banding
}

// A banding is a way to key sketches, and the work that it gives for a pair.
type banding struct {
	bands, rows, keys int
	work              Work
}

const (
	countedSketches = 96   // they have 4,560 pairs
	mostBandKeys    = 1024 // more cost as much as comparing with a thousand sketches
	mostSpareBands  = 8    // more than the slack forces; each asks for one more match
	nibblesCost     = 15.0 // compare the nibbles of two sketches, which are seldom in the cache
	bandKeyCost     = 60.0 // make a key, count it in the histogram, and index it or look it up
)

func (*bands) Method() string { return "maxmin" }

func (b *bands) Offers(c *Class, _ Aim) (offers []Offer) {
	m, ok := c.Measure.(*measure.MaxMin)
	if !ok {
		return nil
	}
	b.once.Do(func() { b.count(m, c.Sample.Probes.Thinned(countedSketches).Letters()) })
	for _, banding := range b.bandings {
		offers = append(offers, Offer{
			Setting: Setting{Scheme: "bands", Values: [6]int{banding.bands, banding.rows}},
			Keying:  c.keyingAlike(Price{Sequence: float64(banding.keys) * bandKeyCost}),
			Work:    banding.work, Prices: Work{scanCost + matchCost, nibblesCost},
			Build: func(merged *Class) []scheme.Class {
				values := map[string]int{"bands": banding.bands, "rows": banding.rows, "min-bands": banding.bands - m.Slack()}
				return merged.with("maxmin", values, scheme.Bands(m, banding.bands, banding.rows))
			},
		})
	}
	return offers
}

func (b *bands) count(m *measure.MaxMin, sketches [][]byte) {
	var agreeing [][]uint8
	for i, sketch := range sketches {
		for _, earlier := range sketches[:i] {
			agreeing = append(agreeing, agreeingValues(m, sketch, earlier))
		}
	}
	widest := m.Hashes / (m.Slack() + 1)
	for _, rows := range append(Ladder(1, widest-1, 1.3), widest) {
		b.countWith(m, rows, agreeing)
	}
}

// agreeingValues returns how many values of each place are equal. Of a long sketch it
// takes a start, which stands for the rest.
func agreeingValues(m *measure.MaxMin, a, b []byte) []uint8 {
	const mostPlaces = 256
	counts, choices := make([]uint8, min(m.Hashes, mostPlaces)), m.Choices()
	for value := range len(counts) * choices {
		if measure.ValueAt(a, value) == measure.ValueAt(b, value) {
			counts[value/choices]++
		}
	}
	return counts
}

// countWith adds a banding for each useful number of bands with these rows.
func (b *bands) countWith(m *measure.MaxMin, rows int, agreeing [][]uint8) {
	slack, keysEach := m.Slack(), 1
	for i := 0; i < rows && keysEach <= mostBandKeys; i++ {
		keysEach *= m.Choices()
	}
	most := min(m.Hashes/rows, slack+mostSpareBands)
	if rows > 1 { // single rows are the last resort, however many keys they make
		most = min(most, mostBandKeys/keysEach)
	}
	matches := make([]int, len(agreeing))
	for bands := 1; bands <= most; bands++ {
		work := Work{Candidates: 0.5} // a sample cannot show that there is none
		for pair, counts := range agreeing {
			ways := 1
			for place := (bands - 1) * rows; place < bands*rows && ways > 0; place++ {
				ways *= int(counts[place%len(counts)])
			}
			matches[pair] += ways
			work.Matches += float64(matches[pair])
			if matches[pair] >= bands-slack {
				work.Candidates++
			}
		}
		if pairs := float64(len(agreeing) + 1); bands > slack {
			b.bandings = append(b.bandings, banding{bands, rows, bands * keysEach, Work{work.Matches / pairs, work.Candidates / pairs}})
		}
	}
}
