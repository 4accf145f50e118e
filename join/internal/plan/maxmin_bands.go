package plan

import (
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

const (
	bandingSample  = 96
	maxBandKeys    = 1024
	comparisonCost = 30.0 // list two sketches as a pair, and compare them
	candidateCost  = 15.0 // compare the nibbles of two, which are seldom in the cache
	bandKeyCost    = 60.0 // make a key, count it in the histogram, and index it or look it up
)

// A bandLayout is a way to key sketches, and what a sample says about it.
type bandLayout struct {
	bands, rows, keys   int
	matches, candidates float64 // for each pair
}

// A BandPlanner plans lossless searches among one collection of sketches.
type BandPlanner struct {
	measure *measure.MaxMin
	layouts []bandLayout
}

// NewBandPlanner tries the bandings on a sample of the sketches.
func NewBandPlanner(m *measure.MaxMin, sketches store.Range) (*BandPlanner, error) {
	sample, err := sketches.Sample(bandingSample, int64(bandingSample*m.SketchBytes()))
	if err != nil {
		return nil, err
	}
	p := &BandPlanner{measure: m}
	var agreeing [][]uint8
	for i, a := range sample {
		for _, b := range sample[:i] {
			agreeing = append(agreeing, agreeingValues(m, a, b))
		}
	}
	widest := m.Hashes / (m.Slack() + 1)
	for _, rows := range append(ladder(1, widest-1, 1.3), widest) {
		p.tryBands(rows, agreeing)
	}
	return p, nil
}

// agreeingValues returns how many values of each place are equal. Of a long sketch it
// takes a start, which stands for the rest.
func agreeingValues(m *measure.MaxMin, a, b []byte) []uint8 {
	const mostPlaces = 256
	counts, choices := make([]uint8, min(m.Hashes, mostPlaces)), m.Choices()
	for place := range counts {
		for value := place * choices; value < (place+1)*choices; value++ {
			counts[place] += uint8(oneIf(measure.ValueAt(a, value) == measure.ValueAt(b, value)))
		}
	}
	return counts
}

// tryBands adds a banding for each useful number of bands with so many rows.
func (p *BandPlanner) tryBands(rows int, agreeing [][]uint8) {
	m := p.measure
	slack, keysEach := m.Slack(), 1
	for range rows {
		if keysEach *= m.Choices(); keysEach > maxBandKeys {
			return
		}
	}
	const mostShared = 8
	matches := make([]int, len(agreeing))
	for bands := 1; bands <= min(m.Hashes/rows, slack+mostShared, max(maxBandKeys/keysEach, oneIf(rows == 1)*m.Hashes)); bands++ {
		b := bandLayout{bands: bands, rows: rows, keys: bands * keysEach}
		for pair, counts := range agreeing {
			ways := 1
			for place := (bands - 1) * rows; place < bands*rows && ways > 0; place++ {
				ways *= int(counts[place%len(counts)])
			}
			matches[pair] += ways
			b.matches += float64(matches[pair])
			b.candidates += float64(oneIf(matches[pair] >= bands-slack))
		}
		if bands > slack {
			// Half a pair is added, since a sample cannot show that there is none.
			pairs := float64(len(agreeing) + 1)
			b.matches, b.candidates = b.matches/pairs, (b.candidates+0.5)/pairs
			p.layouts = append(p.layouts, b)
		}
	}
}

// Plan returns the cheapest banding for a problem, or compares all its pairs if
// that is cheaper still.
func (p *BandPlanner) Plan(problem Problem) *Plan {
	m := p.measure
	indexed, probes := float64(problem.Indexed.Len()), float64(problem.Probes.Len())
	pairs := indexed * probes / float64(1+oneIf(problem.Self))
	var best bandLayout
	cost := pairs * comparisonCost
	for _, b := range p.layouts {
		keying := float64(b.keys) * (probes + indexed*float64(oneIf(!problem.Self))) * bandKeyCost
		if c := keying + pairs*(b.matches*(scanCost+matchCost)+b.candidates*candidateCost); c < cost {
			best, cost = b, c
		}
	}
	class := scheme.Class{Scheme: scheme.Exhaustive(problem.grouped()), Parameters: job.Parameters{
		MaxLength: m.SketchBytes(), Keys: "exhaustive", Values: map[string]int{"k": m.K, "hashes": m.Hashes},
	}}
	if best.bands > 0 {
		shared := best.bands - m.Slack()
		class.Keys, class.Values["bands"], class.Values["rows"], class.Values["min-bands"] = "maxmin", best.bands, best.rows, shared
		class.Scheme = scheme.Bands(m, best.bands, best.rows)
	}
	return &Plan{Method: "maxmin", Measure: m, Classes: []scheme.Class{class}, Cost: cost}
}
