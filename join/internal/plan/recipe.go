package plan

import (
	"cmp"
	"math"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

const (
	methodKmers = "kmers"
	// Wider tiers would ask of their long sequences what only their short ones need,
	// and narrower ones would key each probe more often.
	tierRatio = 1.5
)

// A Recipe says which pairs of an input are candidates, by the two sequences
// alone. So it finds the same pairs however the search is divided, and whichever
// side is indexed. For that, a pair belongs to the tier of the length of which the
// threshold is a share, its basis.
type Recipe struct {
	measure measure.ByEdits
	tiers   []tier // none if the search is lossless
	cost    float64
}

// A tier is the pairs whose basis is in its range.
type tier struct {
	shortest, longest int
	setting           *kmerSetting // nil where the search is lossless
	cost              float64

	// In the problem that the recipe was made for:
	shape                   shape
	rows, probes, pairs     float64
	probeLength, verifyCost float64 // on average
}

// Complete tells that the recipe misses no pair.
func (r *Recipe) Complete() bool { return len(r.tiers) == 0 }

// Plan returns the plan for the problem that the recipe was made for, or for any part of it.
func (r *Recipe) Plan(problem Problem) *Plan {
	p := NewPlanner(r.measure, problem)
	if r.Complete() {
		return p.Exact()
	}
	plan := p.newPlan(methodKmers)
	if p.Measure.Directed() {
		plan = p.bothWays(func(way *Planner) *Plan { return way.containedIn(r.tiers) })
	} else {
		for i := range r.tiers {
			p.addTier(plan, &r.tiers[i])
		}
	}
	plan.recipe = r
	return plan
}

// A tierPart is some of a tier's pairs: those of these sequences with the probes of these lengths.
type tierPart struct {
	indexed                     store.Range
	shortestProbe, longestProbe int
}

func (p *Planner) partsOf(t *tier) []tierPart {
	own := p.Indexed.Lengths(t.shortest, t.longest)
	if p.Self {
		return []tierPart{{indexed: own}}
	}
	shortest, _ := p.Measure.Partners(t.shortest)
	// K-mers can pass over the pairs of two shorter sequences, which spares each probe a
	// second look. Chunks cannot, and they also serve the codes that match.
	if t.setting != nil && p.Measure.Codes().Mode != job.AmbiguousMatch {
		return []tierPart{{p.Indexed.Lengths(shortest, t.longest), 0, t.longest}}
	}
	return []tierPart{{p.Indexed.Lengths(shortest, t.shortest-1), t.shortest, t.longest}, {own, 0, t.longest}}
}

// narrowed returns a planner that sees only the part's pairs.
func (p *Planner) narrowed(part tierPart) *Planner {
	problem := p.Problem
	problem.Indexed, problem.Probes = part.indexed, p.Probes.Lengths(part.shortestProbe, cmp.Or(part.longestProbe, measure.Longest))
	return NewPlanner(p.Measure, problem)
}

func (p *Planner) addTier(plan *Plan, t *tier) {
	for _, part := range p.partsOf(t) {
		narrow, first := p.narrowed(part), len(plan.Classes)
		if narrow.Indexed.Len() == 0 || narrow.Probes.Len() == 0 {
			continue
		}
		whole := *p // whose probes are shared among all classes
		whole.longestProbe = narrow.longestProbe
		if t.setting != nil {
			s := narrow.shapeOf(part.indexed)
			whole.add(plan, s, t.choice(s))
		} else {
			for _, s := range narrow.classes(exactClassRatio) {
				for _, refined := range whole.refine(s, []choice{whole.chooseExact(s)}) {
					whole.add(plan, refined.shape, refined.choice)
				}
			}
		}
		for i := first; i < len(plan.Classes); i++ {
			plan.Classes[i].ShortestProbe, plan.Classes[i].LongestProbe = part.shortestProbe, part.longestProbe
		}
	}
}

// losslessTiers cuts the problem's lengths into tiers, and prices each without k-mers.
func (p *Planner) losslessTiers() (tiers []tier) {
	ratio, measureTier := tierRatio, p.measureTier
	if p.Measure.Directed() {
		ratio, measureTier = containedTierRatio, p.measureContainedTier
	}
	for from := 0; ; from = tiers[len(tiers)-1].longest + 1 {
		t := tier{shortest: measure.Longest}
		for _, side := range [...]store.Range{p.Indexed, p.Probes} {
			if rest := side.Lengths(from, measure.Longest); rest.Len() > 0 {
				t.shortest = min(t.shortest, rest.Shortest())
			}
		}
		if t.shortest == measure.Longest {
			return tiers
		}
		for _, side := range [...]store.Range{p.Indexed, p.Probes} {
			if own := side.Lengths(t.shortest, int(float64(t.shortest)*ratio)); own.Len() > 0 {
				t.longest = max(t.longest, own.Longest())
			}
		}
		measureTier(&t)
		tiers = append(tiers, t)
	}
}

func (p *Planner) measureTier(t *tier) {
	var letters float64
	for _, part := range p.partsOf(t) {
		if part.indexed.Len() == 0 {
			continue
		}
		narrow := p.narrowed(part)
		shortest, _ := p.Measure.Partners(part.indexed.Shortest())
		t.rows, letters = t.rows+float64(part.indexed.Len()), letters+float64(part.indexed.Letters())
		t.probes += float64(narrow.Probes.Lengths(shortest, t.longest).Len()) * p.probeScale()
		t.pairs += float64(part.indexed.Len()) * narrow.shapeOf(part.indexed).partners
	}
	p.shapeTier(t, letters)
	plan := p.newPlan("exact")
	p.addTier(plan, t)
	t.cost = plan.Cost
}

func (p *Planner) shapeTier(t *tier, letters float64) {
	length := max(letters/max(t.rows, 1), float64(t.shortest))
	t.shape = shape{length: length, edits: float64(p.threshold.Edits(int(length))), partners: t.pairs / max(t.rows, 1)}
	t.probeLength, t.verifyCost = length, t.shape.verifyCost()
}

// recipeFor gives each of the lossless tiers k-mers for the aim, where those are cheaper.
func (p *Planner) recipeFor(lossless []tier, a aim) *Recipe {
	r, complete := &Recipe{measure: p.Measure, tiers: make([]tier, len(lossless))}, true
	for i, t := range lossless {
		setting, cost := kmerSetting{}, math.Inf(1)
		if t.pairs > 0 {
			setting, cost = p.chooseKmers(&t, a)
		}
		if cost < t.cost {
			t.setting, t.cost, complete = &setting, cost, false
		}
		r.tiers[i], r.cost = t, r.cost+t.cost
	}
	if complete {
		r.tiers = nil
	}
	return r
}
