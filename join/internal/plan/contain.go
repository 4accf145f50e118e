package plan

import (
	"math"
	"slices"
)

// Under containment every longer sequence is a probe of a class, so each class
// costs a pass over nearly all letters. Few classes are best, yet a class's chunks
// can be no longer than its shortest sequences allow. So narrow ranges of lengths
// are priced for each length of chunk, and then joined into the classes whose
// sum is least.

const (
	cachedPostings = 1 << 17 // whose directory stays in the cache
	missedGramCost = 2.5     // wait for a directory that does not
	bandWidths     = 2       // a band reaches the edits to either side, which is twice a global one
	diagonalCost   = 5.0     // scan to a match, list it with its diagonal, and count it
)

// bothWays adds the plan for Probes in Indexed to that for Indexed in Probes.
func (p *Planner) bothWays(oneWay func(*Planner) *Plan) *Plan {
	plan := oneWay(p)
	if p.Self || p.Streamed {
		return plan
	}
	mirror := p.Problem
	mirror.Indexed, mirror.Probes = p.Probes, p.Indexed
	other := oneWay(NewPlanner(p.Measure, mirror))
	plan.Mirrored, plan.Complete, plan.Cost = other.Classes, plan.Complete && other.Complete, plan.Cost+other.Cost
	plan.pairs += other.pairs
	plan.unfiltered.pairs += other.unfiltered.pairs
	plan.unfiltered.cost += other.unfiltered.cost
	return plan
}

func (p *Planner) exactContained() *Plan {
	plan := p.newPlan("exact")
	p.addContained(plan, p.classes(exactClassRatio))
	return plan
}

// addContained adds the cheapest lossless classes for consecutive ranges of lengths.
func (p *Planner) addContained(plan *Plan, ranges []shape) {
	// cheapest[i] is the first class of the best division of ranges[i:].
	type division struct {
		cost, own float64 // of all its classes, and of the first
		end, q    int
	}
	qs, codes := ladder(1, longestChunk, chunkRatio), p.usualCodes()
	prices, cheapest := make([][]containedPrice, len(ranges)), make([]division, len(ranges)+1)
	for i, s := range slices.Backward(ranges) {
		longest := p.longestChunkFor(s)
		for _, q := range qs {
			if q <= longest {
				prices[i] = append(prices[i], p.priceContained(s, q, codes))
			}
		}
		alone := float64(s.Len()) * p.scanAllCost(s)
		cheapest[i] = division{alone + cheapest[i+1].cost, alone, i + 1, 0}
		for n, q := range qs {
			var sum containedPrice
			for end := i + 1; end <= len(ranges) && n < len(prices[end-1]); end++ {
				sum.cost, sum.postings = sum.cost+prices[end-1][n].cost, sum.postings+prices[end-1][n].postings
				own := sum.cost + p.passCost(s.Shortest(), ranges[end-1].Longest(), q, sum.postings)
				if own+cheapest[end].cost < cheapest[i].cost {
					cheapest[i] = division{own + cheapest[end].cost, own, end, q}
				}
			}
		}
	}
	for i := 0; i < len(ranges); i = cheapest[i].end {
		d := cheapest[i]
		s := p.shapeOf(p.Indexed.Slice(ranges[i].Start, ranges[d.end-1].End))
		plan.add(s, p.contained(s, d.q, d.own/float64(s.Len())))
	}
}

// chooseContained returns the cheapest lossless scheme for a class that is given.
func (p *Planner) chooseContained(s shape, codes codeSample) choice {
	bestQ, least := 0, p.scanAllCost(s)
	for _, q := range ladder(1, p.longestChunkFor(s), chunkRatio) {
		price := p.priceContained(s, q, codes)
		if cost := (price.cost + p.passCost(s.Shortest(), s.Longest(), q, price.postings)) / float64(s.Len()); cost < least {
			bestQ, least = q, cost
		}
	}
	return p.contained(s, bestQ, least)
}

// contained returns the choice of such chunks, or for a q of 0 that of no keys.
func (p *Planner) contained(s shape, q int, cost float64) choice {
	if q == 0 {
		return p.exhaustive(cost)
	}
	return choice{keys: "exact", values: map[string]int{"q": q}, scheme: p.chunks(s, q).Contained(s.Longest()), cost: cost, knowsCodes: true}
}

// A containedPrice is what a range of lengths adds to a class.
type containedPrice struct{ cost, postings float64 }

func (p *Planner) priceContained(s shape, q int, codes codeSample) containedPrice {
	chunks := float64(chunksFor(int(s.length), int(s.edits), q))
	needed, gramMatch := max(chunks-s.edits, 1), p.Profile.gramMatch(float64(q))
	diagonals := s.partners * p.diagonalsEach(s)
	matches := chunks * s.partners * (p.partnerLength(s)*gramMatch + p.Profile.conserved(float64(q))*rarerHalf)
	// A band is as wide as the edits reach, and chance must put enough matches into one.
	bands := diagonals / (s.edits + 1) * codes.mean(s, q, needed, func(needed float64) float64 {
		return atLeast(chunks*(s.edits+1)*gramMatch, needed)
	})
	intact := func(rate float64) float64 { return chunks * math.Pow(1-rate, float64(q)) }
	bands += p.kinPassing(s, func(rate float64) float64 { return atLeast(intact(rate), needed) })
	matches += p.kinPassing(s, intact)
	cost := chunks*postingCost + matches*diagonalCost + bands*bandWidths*s.verifyCost()
	return containedPrice{float64(s.Len()) * cost, float64(s.Len()) * chunks}
}

// partnerLength returns the mean length of a class's probes.
func (p *Planner) partnerLength(s shape) float64 {
	probes := p.probesOf(int(s.length))
	return max(float64(probes.Letters())/float64(max(probes.Len(), 1)), s.length)
}

// diagonalsEach returns on how many diagonals of a probe a sequence of the class may lie.
func (p *Planner) diagonalsEach(s shape) float64 {
	return p.partnerLength(s) - s.length + 2*s.edits + 1
}

// scanAllCost prices the verification of one sequence with all of every probe.
func (p *Planner) scanAllCost(s shape) float64 { return s.partners * p.everyDiagonalCost(s) }

func (p *Planner) everyDiagonalCost(s shape) float64 {
	return s.verifyCost() * max(p.diagonalsEach(s)/max(s.edits+1, 64), 1)
}

// passCost prices looking up every q-gram of the probes of a class. It assumes one
// block: where memory forces more, those cost no more than further classes would.
func (p *Planner) passCost(shortest, longest, q int, postings float64) float64 {
	probes := p.Probes.Slice(p.probesOf(shortest).Start, p.probesOf(longest).End)
	gramCost := probeGramCost
	if postings > cachedPostings {
		gramCost += missedGramCost
	}
	present := -math.Expm1(-postings * p.Profile.gramMatch(float64(q)) * p.Profile.sameGroup)
	return p.probeScale() * (float64(probes.Len())*visitCost + float64(probes.Letters())*(gramCost+present*lookupCost))
}

// minJoinContained samples the long sequences and keys the short ones exactly.
//
// Sampled keys may not point to a pair's best place, so the whole of the longer
// sequence is verified. Where that could be very long, nothing is sampled.
func (p *Planner) minJoinContained(given MinJoinParameters) *Plan {
	const classRatio = 4 // each class keys all longer sequences again
	plan, isGiven := p.newPlan("minjoin"), given != MinJoinParameters{}
	var exact []shape
	for _, s := range p.classes(classRatio) {
		c := p.chooseMinJoin(s, given)
		weak := c.miss > p.targetMiss() || c.chance > uselessChance || s.Shortest() < shortLength
		if c.keys == "" || p.longestProbe > longLength || weak && !isGiven {
			exact = append(exact, s)
			continue
		}
		p.addContained(plan, exact)
		exact = nil
		c.cost += p.kinPassing(s, func(float64) float64 { return 1 }) * p.everyDiagonalCost(s)
		p.add(plan, s, c)
	}
	p.addContained(plan, exact)
	return plan
}
