package plan

import (
	"math"

	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
)

// Each length has its own cuts, and so is a class of its own. More segments make
// more keys, and each key longer: the best number depends on how many sequences
// there are to tell apart, and on how much they vary.

const (
	// The keys of a probe grow with the cube of the edits at least.
	mostSegmentEdits = 7
	longestSegmented = 2048 // longer ones mostly have rare chunks to spare, and too many lengths
	// More keys than these would fill a block with a few rows, or a sieve's memory.
	mostRowKeys, mostStreamedKeys = 256, 32
	segmentsRatio                 = 1.2 // between the numbers of segments that are priced
)

// The prices of segment keys, like those in model.go.
const (
	classCost        = 150e3 // start and end a class
	segmentKeyCost   = 2.5   // add up the hash of a key
	segmentWordCost  = 1.5   // hash up to eight letters of a segment
	rowKeyCost       = 25.0  // index a key in a table beyond the cache, and find it there as a probe
	missedLookupCost = 5.0   // find that the index lacks a key
	scatteredCost    = 20.0  // take a match whose posting and row are not in the cache
	partyVisitCost   = 60.0  // fetch a probe whose cache misses overlap with those of others
	// A class of more than plannedBlockBytes is taken to need several blocks.
	plannedBlockBytes, rowBytes, postingBytes = 256 << 20, 100, 20
)

// segmentEach returns a choice for each length of a class, if together they are
// cheaper than so much for each sequence. It also returns the lesser of the two costs.
func (p *Planner) segmentEach(s shape, rival float64) (parts []part, cost float64) {
	if p.limit(s.Longest()) > mostSegmentEdits || p.limit(s.Shortest()) >= s.Shortest() || s.Longest() > longestSegmented || p.amongRelatives(s) {
		return nil, rival
	}
	var lengths []store.Range
	for rest := s.Range; rest.Len() > 0; rest.Start = lengths[len(lengths)-1].End {
		lengths = append(lengths, rest.Lengths(0, rest.Shortest()))
	}
	least := partyVisitCost * p.probesEach() // for each sequence, however it is cut
	saving := (rival-least)*float64(s.Len()) - classCost*float64(len(lengths)-1)
	for _, r := range lengths {
		if saving <= 0 {
			return nil, rival
		}
		one, most := p.shapeOf(r), least+saving/float64(r.Len())
		c := p.cheapest(one, p.segmentOptions(one, most), most)
		if c.keys == "" {
			return nil, rival
		}
		parts, saving = append(parts, part{one, c}), saving-(c.cost-least)*float64(r.Len())
	}
	return parts, rival - saving/float64(s.Len())
}

// cuttings are the ways to cut the sequences of one length that have been priced.
type cuttings struct {
	information []float64
	bySegments  map[int]*cutting
}

type cuttingsName struct{ length, edits, shortestProbe, longestProbe int }

type cutting struct {
	scheme.Segments
	rowKeys   int
	probeKeys []int   // by length, from the shortest
	agree     float64 // the chance that two unrelated sequences have one given key in common

	scheme scheme.Scheme // once it has been tried
	tried  *outcome
}

// segmentOptions returns those for a class of one length whose keys alone cost less than so much.
func (p *Planner) segmentOptions(s shape, most float64) (options []option) {
	p.Profile.trials.mu.Lock()
	defer p.Profile.trials.mu.Unlock()
	name := cuttingsName{length: s.Shortest(), edits: p.limit(s.Shortest())}
	name.shortestProbe, name.longestProbe = p.probeLengths(name.length)
	known := remember(&p.Profile.trials.cuttings, name, func() *cuttings {
		return &cuttings{p.Profile.information(name.length), map[int]*cutting{}}
	})
	for _, segments := range ladder(name.edits+1, name.length, segmentsRatio) {
		c := known.bySegments[segments]
		if c == nil {
			c = p.newCutting(name, known.information, segments)
			known.bySegments[segments] = c
		}
		if c.rowKeys > mostRowKeys || p.Streamed && c.rowKeys > mostStreamedKeys || p.priceSegments(s, c, nil).cost >= most {
			break
		}
		options = append(options, option{p.priceSegments(s, c, &outcome{}).cost, func() choice { return p.trySegments(s, c) }})
		if name.edits == 0 { // every cutting has the same one key
			break
		}
	}
	return byCost(options)
}

func (p *Planner) newCutting(name cuttingsName, information []float64, segments int) *cutting {
	cuts, total := cutEvenly(information, segments)
	c := &cutting{Segments: scheme.Segments{
		Length: name.length, Cuts: cuts, Edits: name.edits, ShortestProbe: name.shortestProbe, LongestProbe: name.longestProbe, Unshifted: p.hamming(),
	}}
	c.rowKeys, c.agree = c.RowKeys(), math.Exp(-total*float64(segments-name.edits)/float64(segments))
	for length := name.shortestProbe; length <= name.longestProbe && c.rowKeys <= mostRowKeys; length++ {
		c.probeKeys = append(c.probeKeys, c.ProbeKeys(length))
	}
	return c
}

func (p *Planner) trySegments(s shape, c *cutting) choice {
	if c.tried == nil {
		c.scheme = c.Scheme()
		tried := p.join(c.scheme.Trial(), p.Profile.trials.rows.lengths(c.Length, c.Length), mostSpecimens)
		c.tried = &tried
	}
	return p.priceSegments(s, c, c.tried)
}

// priceSegments prices a cutting by the model or a trial, whichever finds more. Without
// an outcome, it prices the keys alone.
func (p *Planner) priceSegments(s shape, c *cutting, tried *outcome) choice {
	var probes, lookups float64 // for each row
	for i, keys := range c.probeKeys {
		each := float64(p.Probes.Lengths(c.ShortestProbe+i, c.ShortestProbe+i).Len()) * p.probeScale() / float64(s.Len())
		probes, lookups = probes+each, lookups+each*float64(keys)
	}
	var matches, candidates float64
	if tried != nil {
		byChance := c.agree * lookups / max(probes, math.SmallestNonzeroFloat64)
		matches, candidates = s.partners*max(byChance, tried.matches), s.partners*max(-math.Expm1(-byChance), tried.candidates)
	}
	rowKeys, words := float64(c.rowKeys), float64(len(c.Cuts)+(c.Cuts[len(c.Cuts)-1]-c.Cuts[0])/8)
	keying := lookups*segmentKeyCost + probes*words*float64(1+c.Edits*oneIf(!c.Unshifted))*segmentWordCost
	indexing, probing := rowKeys*(segmentKeyCost+rowKeyCost), probes*partyVisitCost+keying+lookups*missedLookupCost
	// In a self join, a probe of the rows' length meets only the later blocks.
	blockShare := 1.0
	if p.Self {
		blockShare = 1 - 0.5/max(probes, 1)
	}
	blocks := float64(s.Len()) * (rowBytes + rowKeys*postingBytes) / plannedBlockBytes
	direct := indexing + probing*(1+blocks*blockShare)
	// The histogram counts every key of every probe. It keeps those that two of them have.
	kept := -math.Expm1(-2 * matches / rowKeys * max(lookups/rowKeys, 1) * float64(oneIf(tried != nil)))
	keptSequences := -math.Expm1(-kept * lookups / max(probes, 1))
	counting := keying + max(lookups, rowKeys)*storedKeyCost
	counted := counting + kept*indexing + keptSequences*probing*(1+keptSequences*blocks*blockShare)

	keys := c.scheme
	keys.BlocksWithoutHistogram = int(min(counting/max(probing*blockShare*(1-keptSequences*keptSequences), 1), math.MaxInt32)) + 1
	return choice{
		keys: "exact", scheme: keys,
		values: map[string]int{"segments": len(c.Cuts) - 1, "from": c.Cuts[0] + 1, "to": c.Cuts[len(c.Cuts)-1]},
		cost:   min(direct, counted) + matches*scatteredCost + candidates*s.verifyCost(),
	}
}
