package plan

import (
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
)

const (
	longestChunk = 32 // no longer one is met by chance in any collection
	// The cost changes slowly with the length of a class and of a chunk, so steps of
	// these ratios come close enough to the cheapest.
	exactClassRatio, chunkRatio = 1.25, 1.12
	// rarerHalf of the matches in conserved regions is left when the rare chunks are chosen.
	rarerHalf = 0.3
)

// Exact returns the lossless plan.
func (p *Planner) Exact() *Plan {
	if p.Measure.Directed() {
		return p.bothWays((*Planner).exactContained)
	}
	return p.plan("exact", exactClassRatio, func(s shape) []choice { return []choice{p.chooseExact(s)} })
}

// chooseExact returns the cheapest lossless scheme for a whole class. Where refine
// will replace it, that need not be the very cheapest.
func (p *Planner) chooseExact(s shape) choice {
	options := slices.Concat(p.chunkOptions(s, p.usualCodes()), p.endOptions(s), p.columnOptions(s))
	if len(options) == 0 {
		return p.exhaustive(s.partners * s.verifyCost())
	}
	options = byCost(append(options, p.everyPair(s)...))
	first := p.cheapest(s, options[:1], math.Inf(1))
	if len(options) == 1 || options[1].cost >= first.cost {
		return first
	}
	_, most := p.segmentEach(s, first.cost)
	if other := p.cheapest(s, options[1:], most); other.keys != "" {
		return other
	}
	return first
}

// chooseChunks returns the cheapest chunks that filter at all, or else no keys.
func (p *Planner) chooseChunks(s shape, codes codeSample) choice {
	if options := p.chunkOptions(s, codes); len(options) > 0 {
		return p.cheapest(s, byCost(options), math.Inf(1))
	}
	return p.exhaustive(s.partners * s.verifyCost())
}

// everyPair returns the option of no keys, where a filter would work but have
// little to dismiss: a probe has a few rows, and many are its relatives.
func (p *Planner) everyPair(s shape) []option {
	const fewRows = 256
	if p.Streamed || s.Len() > fewRows || !p.amongRelatives(s) {
		return nil
	}
	c := choice{keys: "exact", values: map[string]int{"q": 0}, scheme: scheme.Exhaustive(p.grouped()), knowsCodes: true}
	c.cost = p.probesEach()*visitCost + s.partners*s.verifyCost()
	return []option{{c.cost, func() choice { return c }}}
}

func (p *Planner) chunkOptions(s shape, codes codeSample) (options []option) {
	const rankCost = 10 // hash a chunk and sort it by its frequency
	add := func(q int, modelled price, rarest bool) {
		options = append(options, option{modelled.total(), func() choice {
			chunks, values := p.chunks(s, q), map[string]int{"q": q}
			if rarest {
				chunks.Rare, chunks.Rarest, chunks.Count, values["rarest"] = true, true, func(length int) int { return length }, 1
			}
			cost := p.tryClass(s, trialName{keys: "chunks", parameters: [2]int{q, oneIf(chunks.Rare) + oneIf(rarest)}}, modelled, true, chunks.Trial)
			return choice{keys: "exact", values: values, scheme: chunks.Whole(), cost: cost, knowsCodes: true}
		}})
	}
	for _, q := range ladder(1, p.longestChunkFor(s), chunkRatio) {
		usual, chance := p.chunkCost(s, q, chunksFor(int(s.length), int(s.edits), q), codes)
		if chance > uselessChance {
			continue
		}
		if add(q, usual, false); p.worthTrials(s) && s.Len() > scheme.LeastForRare {
			// Where long words are shared, as of an adapter, the rarest chunks avoid them, and
			// a trial tells how well. Elsewhere they are tried only if the usual ones fail theirs.
			fewer, _ := p.chunkCost(s, q, min(scheme.RareChunks(int(s.edits)), int(s.length)/q), codes)
			add(q, price{max(usual.own, fewer.own) + s.length/float64(q)*rankCost, usual.shared * float64(oneIf(p.Profile.shared[len(profiledGrams)-1] <= muchShared))}, true)
		}
	}
	return options
}

// longestChunkFor returns the longest chunk of which every sequence of the class
// has more than it may have edits.
func (p *Planner) longestChunkFor(s shape) int {
	q := longestChunk
	for r := s.Range; r.Len() > 0 && q > 0; r = r.Lengths(r.Shortest()+1, measure.Longest) {
		q = min(q, r.Shortest()/(p.limit(r.Shortest())+1))
	}
	return q
}

// chunksFor returns how many chunks to cut. More ask more of a candidate, but with
// three in four needed, and a few to spare, no stranger or distant relative passes.
func chunksFor(length, edits, q int) int {
	const perEdit, spare = 4, 8
	return min(length/q, perEdit*edits+spare)
}

func (p *Planner) chunks(s shape, q int) scheme.Chunks {
	const crowd = 4 // holders of a chunk, beyond which choosing rare ones pays
	return scheme.Chunks{
		Hashing: p.hashing(), Q: q, Edits: p.limit, Codes: p.Measure.Codes(),
		Count: func(length int) int { return chunksFor(length, p.limit(length), q) },
		Rare:  s.partners*p.Profile.conserved(float64(q)) > crowd || p.Profile.filler.over(0) > 0,
	}
}

// chunkCost also returns the chance that an unrelated pair is a candidate.
func (p *Planner) chunkCost(s shape, q, count int, codes codeSample) (cost price, chance float64) {
	const scannedPerMatch = 1.5 // a bucket also has other keys' postings
	chunks := float64(count)
	needed := max(chunks-s.edits, 1)
	anywhere := chunks * s.length * p.Profile.gramMatch(float64(q))
	conserved := chunks * p.Profile.conserved(float64(q)) * rarerHalf
	// Chunks of filler are passed over, as long as enough others are left.
	filler := p.Profile.filler
	chance = codes.mean(s, q, needed-chunks*filler.median(), func(needed float64) float64 { return atLeast(anywhere*s.within(), needed) })
	chance = min(chance+filler.over((needed-2)/chunks)*filler.over(0), 1)
	relatives := p.kinPassing(s, func(rate float64) float64 {
		return atLeast(chunks*math.Pow(1-rate, float64(q)), needed)
	})
	// A probe visits each block of its partners, which is two at least.
	indexed := s.partners / p.probesEach()
	visits := 2 + indexed*chunks/plannedBlockPostings
	scanned := s.partners
	if p.hamming() { // a block also holds many other lengths, whose postings are scanned in vain
		indexed = max(indexed, min(float64(s.Len()), plannedBlockPostings/chunks/2))
		scanned = indexed * p.probesEach()
	}
	present := 1 - math.Exp(-2*indexed*anywhere/s.length/visits)
	cost.own = chunks*postingCost + visits*p.probesEach()*(visitCost+s.length*(probeGramCost+present*lookupCost)) +
		scanned*anywhere*scannedPerMatch*scanCost + s.partners*(anywhere*s.within()*matchCost+chance*s.verifyCost())
	cost.shared = s.partners*conserved*(scanCost+matchCost) + relatives*s.verifyCost()
	return cost, chance
}
