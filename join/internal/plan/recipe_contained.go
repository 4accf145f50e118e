package plan

import "seqjoin/join/internal/kmers"

// Under containment the shorter sequence is always the indexed one, and a pair
// belongs to its tier. It may lie anywhere in the longer, so the keys' places tell
// nothing. Instead the matches must lie within one window of the longer.

const containedTierRatio = 2 // each tier keys all longer sequences again

// kmersServe tells whether k-mers can serve the problem. They do not point to a
// contained pair's best place, so all of the longer sequence is verified, which
// must not be a genome.
func (p *Planner) kmersServe() bool {
	empty := p.Indexed.Len() == 0 || p.Probes.Len() == 0
	return !empty && (!p.Measure.Directed() || max(p.Indexed.Longest(), p.Probes.Longest()) <= longLength)
}

// anywhereWithin makes a sampling one for sequences of up to this length inside others.
func (p *Planner) anywhereWithin(s *kmers.Sampling, longest int) {
	s.Reach, s.Stretch = kmers.Places/2, longest+p.threshold.Edits(longest)
}

// containedIn returns the plan for Indexed in Probes. Lossless tiers that follow
// each other may share a class.
func (p *Planner) containedIn(tiers []tier) *Plan {
	plan := p.newPlan(methodKmers)
	var lossless []shape
	for i := range tiers {
		t, narrow := &tiers[i], *p
		if narrow.Indexed = p.Indexed.Lengths(t.shortest, t.longest); t.setting == nil {
			lossless = append(lossless, narrow.classes(exactClassRatio)...)
		} else if narrow.Indexed.Len() > 0 {
			p.addContained(plan, lossless)
			lossless = nil
			s := p.shapeOf(narrow.Indexed)
			p.add(plan, s, t.choice(s))
		}
	}
	p.addContained(plan, lossless)
	return plan
}

func (p *Planner) measureContainedTier(t *tier) {
	var letters, probeLetters float64
	t.cost = p.bothWays(func(way *Planner) *Plan {
		if own, probes := way.Indexed.Lengths(t.shortest, t.longest), way.probesOf(t.shortest); own.Len() > 0 {
			t.rows, letters = t.rows+float64(own.Len()), letters+float64(own.Letters())
			t.probes += float64(probes.Len()) * p.probeScale()
			probeLetters += float64(probes.Letters()) * p.probeScale()
			t.pairs += float64(own.Len()) * way.shapeOf(own).partners
		}
		return way.containedIn([]tier{*t})
	}).Cost
	p.shapeTier(t, letters)
	t.probeLength = max(probeLetters/max(t.probes, 1), t.shape.length)
	t.verifyCost *= max((t.probeLength-t.shape.length+2*t.shape.edits+1)/(t.shape.edits+1), 1) // for the diagonals
}
