package offer

import (
	"math"

	"seqjoin/join/internal/scheme"
)

// segments offers scheme.Segments, for few edits. A setting is how many segments a key
// keeps. More make more keys, and each key longer: the best number depends on how many
// sequences there are to tell apart, and on how much they vary. Each length of row has
// its own cuts, and so is searched on its own.
type segments struct {
	information Memo[int, []float64] // by length
	schemes     Memo[cutting, scheme.Scheme]
}

// A cutting is all that decides a scheme.Segments in one job.
type cutting struct{ length, edits, kept, shortestProbe, longestProbe int }

const (
	longestSegmented = 2048 // longer ones mostly have rare chunks to spare, and too many lengths
	// More keys than these would fill a block with a few rows, a sieve's memory, or a worker's buffers.
	mostRowKeys, mostStreamedKeys, mostProbeKeys = 256, 32, 1 << 13

	segmentKeyCost   = 2.5  // add up the hash of a key
	segmentWordCost  = 1.5  // hash up to eight letters of a segment
	rowKeyCost       = 25.0 // index a key in a table beyond the cache, and find it there as a probe
	missedLookupCost = 5.0  // find that the index lacks a key
	scatteredCost    = 20.0 // take a match whose posting and row are not in the cache
	batchedVisitCost = 60.0 // fetch a probe whose cache misses overlap with those of others
	// A plan must not depend on the real memory, so it assumes blocks of this size.
	blockBytes, rowBytes, postingBytes = 256 << 20, 100, 20
)

// The price changes slowly with the number of segments.
var keptSegments = Ladder(1, 16, 1.3)

func (*segments) Method() string { return "exact" }

func (s *segments) Offers(c *Class, _ Aim) (offers []Offer) {
	e, ok := forEdits(c)
	if !ok || c.Coded || c.Measure.Directed() || c.Longest > longestSegmented {
		return nil
	}
	shortest, longest := c.RowLengths()
	edits, rowKeys := e.limit(longest), mostRowKeys
	if c.Streamed {
		rowKeys = mostStreamedKeys
	}
	for _, kept := range keptSegments {
		if edits > scheme.MostSegmentEdits || e.limit(shortest)+kept > shortest {
			break
		}
		most := scheme.Segments{Cuts: make([]int, edits+kept+1), Edits: edits, Unshifted: e.unshifted()}
		if most.RowKeys() > rowKeys || most.ProbeKeys(0) > mostProbeKeys {
			break
		}
		offers = append(offers, s.offer(e, kept))
		if edits == 0 { // every cutting has the same one key
			break
		}
	}
	return offers
}

func (s *segments) offer(e editClass, kept int) Offer {
	typical := int(math.Round(e.Length))
	own := s.price(e, e.Shortest, e.Longest, kept)
	o := Offer{
		Setting: Setting{Scheme: "segments", Values: [6]int{kept}}, Keying: Keying{Own: own.cost},
		Work: Work{own.matches, atLeast(own.matches, 1)}, Prices: Work{scatteredCost, e.VerifyPrice()},
	}
	if shortest, _ := e.RowLengths(); shortest < e.Shortest {
		o.Shorter = s.price(e, shortest, e.Shortest-1, kept).cost
	}
	o.Trial = func([][]byte) scheme.Trial {
		cutting := e.cutting(typical, kept)
		trial := s.scheme(e, cutting).Trial()
		trial.RowLength, trial.LongestProbe = typical, cutting.longestProbe
		return trial
	}
	o.Build = func(merged *Class) (classes []scheme.Class) {
		e := e.over(merged)
		for rows := e.Indexed.Lengths(e.RowLengths()); rows.Len() > 0; rows = rows.Lengths(rows.Shortest()+1, e.Longest) {
			length := rows.Shortest()
			class := s.build(e, length, kept)[0]
			class.RowLength, class.MinLength, class.MaxLength = length, length, length
			classes = append(classes, class)
		}
		return classes
	}
	return o
}

func (s *segments) build(e editClass, length, kept int) []scheme.Class {
	cutting := e.cutting(length, kept)
	if cutting.kept < 1 { // a row of a letter or two, whose partners' lengths had no class
		return buildExhaustive(e.Class)
	}
	cuts, _ := s.cuts(e, cutting)
	keys := s.scheme(e, cutting)
	keys.BlocksWithoutHistogram = s.price(e, length, length, kept).blocksWithoutHistogram
	return e.with("exact", map[string]int{"segments": len(cuts) - 1, "from": cuts[0] + 1, "to": cuts[len(cuts)-1]}, keys)
}

// unshifted tells that all edits are substitutions.
func (e editClass) unshifted() bool { return e.Measure.Reach(e.Longest) == 0 }

func (e editClass) cutting(length, kept int) cutting {
	edits := e.limit(length)
	shortest, _ := e.Measure.Partners(length)
	return cutting{length, edits, min(kept, length-edits), max(shortest, 1), e.longestProbe(length)}
}

func (s *segments) cuts(e editClass, c cutting) (cuts []int, information float64) {
	columns := s.information.Answer(c.length, func() []float64 { return e.Sample.Information(c.length) })
	return cutEvenly(columns, c.edits+c.kept)
}

func (c cutting) segments(cuts []int, unshifted bool) *scheme.Segments {
	return &scheme.Segments{
		Length: c.length, Cuts: cuts, Edits: c.edits, ShortestProbe: c.shortestProbe, LongestProbe: c.longestProbe, Unshifted: unshifted,
	}
}

func (s *segments) scheme(e editClass, c cutting) scheme.Scheme {
	return s.schemes.Answer(c, func() scheme.Scheme {
		cuts, _ := s.cuts(e, c)
		return c.segments(cuts, e.unshifted()).Scheme()
	})
}

// A segmentsPrice is that of keying the rows of some lengths, and all their probes.
type segmentsPrice struct {
	cost, matches          float64 // the matches of one pair
	blocksWithoutHistogram int
}

func (s *segments) price(e editClass, shortest, longest, kept int) segmentsPrice {
	const lettersPerWord = 8
	c := e.cutting((shortest+longest)/2, kept)
	cuts, information := s.cuts(e, c)
	segments := c.segments(cuts, e.unshifted())
	rows, rowKeys := float64(e.Indexed.Lengths(shortest, longest).Len()), float64(segments.RowKeys())
	var probes, lookups float64
	for length := c.shortestProbe; length <= c.longestProbe; length++ {
		n := float64(e.Probes.Lengths(shortest+length-c.length, longest+length-c.length).Len()) * e.probeScale()
		probes += n
		lookups += n * float64(segments.ProbeKeys(length))
	}
	keysEach := lookups / max(probes, 1)
	matches := keysEach * math.Exp(-information*float64(c.kept)/float64(c.edits+c.kept))

	words := float64(len(cuts) + (cuts[len(cuts)-1]-cuts[0])/lettersPerWord)
	if !segments.Unshifted {
		words *= float64(1 + c.edits)
	}
	keying := lookups*segmentKeyCost + probes*words*segmentWordCost
	indexing := rows * rowKeys * (segmentKeyCost + rowKeyCost)
	probing := probes*batchedVisitCost + keying + lookups*missedLookupCost
	// Each block is probed anew. In a self join, a probe of the rows' length meets only the later ones.
	lengths := min(rows, float64(longest-shortest+1))
	blocks, perBlock := rows/max(lengths, 1)*(rowBytes+rowKeys*postingBytes)/blockBytes, probing
	if e.Self {
		perBlock *= 1 - rows/2/max(probes, 1)
	}
	direct := indexing + probing + blocks*perBlock

	// The histogram counts every key of every probe first, and keeps those that two of them have.
	counting := keying + max(lookups, rows*rowKeys)*storedKeyCost
	keptKeys := atLeast(2*e.partners()*matches/rowKeys*max(lookups/max(rows*rowKeys, 1), 1), 1)
	keptProbes := atLeast(keptKeys*keysEach, 1)
	counted := counting + keptKeys*indexing + keptProbes*(probing+keptProbes*blocks*perBlock)

	savedPerBlock := max(perBlock*(1-squared(keptProbes)), 1)
	return segmentsPrice{min(direct, counted) + max(lengths-1, 0)*ClassCost, matches, int(min(counting/savedPerBlock, math.MaxInt32)) + 1}
}
