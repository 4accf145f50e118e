package offer

import (
	"math"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/seeds"
)

// Seeds offers the filter for local alignment. Its settings all follow from one number:
// how many hits the aim's pair should have. That pair is the weakest which the threshold
// admits, with its identical letters in random places. Its hits are then a Poisson count,
// and it is missed if that is 0. Real relatives keep their motifs, and so have more.
//
// The cuts on flanks and bands loosen as more hits are wanted. Their constants were fitted
// on Swiss-Prot, for identities from none to 90%, coverages from 0 to 80% and 50 to 240 bits.
type Seeds struct {
	widest bool // all seeds of all shapes, and no test of lengths
}

const (
	seedLetterCost  = 2.0  // list a letter's seed of one shape
	seedPostingCost = 25.0 // put a seed into the table with its flanks
	seedLookupCost  = 20.0 // wait for a bucket
	seedHitCost     = 0.6  // score the flanks of a posting
	bandLetterCost  = 1.2  // weigh a band, for each letter of the shorter

	// Two seeds of unrelated proteins are equal with this chance, and a pair of letters is of one class with that.
	seedChance, classChance = 4e-5, 0.035
	// In an alignment without gaps, an identical letter scores this much, and any other -1.
	identicalScore = 5.2
	// Below this identity, chance adds to an alignment as much as length does.
	leastIdentity = 0.23
	// Longer proteins keep as many seeds a letter as these, since their alignments break into pieces.
	longestDensity = 500
)

// Method implements Scheme.
func (Seeds) Method() string { return "seeds" }

// Offers implements Scheme.
func (kind Seeds) Offers(c *Class, aim Aim) []Offer {
	m, ok := c.Measure.(*measure.Local)
	if !ok {
		return nil
	}
	s := seedSetting{Local: m, identity: m.Identity.Value(), hits: -math.Log(aim.Miss) * squared(aim.Effort)}
	if !m.Contain {
		s.coverage = m.Coverage.Value()
	}
	if kind.widest {
		const hits, miss = 6, 0.001 // looser cuts than these would cost more than they show
		s.hits, s.widest, s.coverage = hits, true, 0
		return []Offer{s.offer(c, miss)}
	}
	const beyondReach = 1.1                                                                  // a little too few seeds are made up for by the looser cuts
	needed := max(s.density(c.Shortest), s.density(c.Longest)) / squared(max(aim.Effort, 1)) // more effort still loosens the cuts
	if aim.Miss < s.leastMiss() || needed > beyondReach*seeds.MostDensity {
		return nil
	}
	return []Offer{s.offer(c, aim.Miss)}
}

type seedSetting struct {
	*measure.Local
	identity, coverage float64 // the latter of both proteins
	hits               float64
	widest             bool
}

// leastMiss returns the share of real pairs that no setting finds: those whose score
// is spread thinly over a long alignment with many gaps.
func (s seedSetting) leastMiss() float64 {
	switch {
	case s.identity >= 0.5 && s.coverage >= 0.5:
		return 0.00004
	case s.identity >= 0.3:
		return 0.0004
	}
	return 0.002
}

// density returns how many seeds a letter give a protein enough hits with any partner.
func (s seedSetting) density(length int) float64 {
	const (
		leastDensity = 0.15 // fewer would save nothing beside the alignments
		step         = 1.1  // from one length of an alignment to the next
		flanksPass   = 2.7  // times the identity: the share of true hits that pass
	)
	if s.widest {
		return seeds.MostDensity
	}
	length = min(length, longestDensity)
	score, fewest := float64(s.LeastScore(length)), math.Inf(1)
	for columns := float64(length); columns >= max(s.coverage*float64(length), 1); columns /= step {
		identity := max(s.identity, (score/columns+1)/(identicalScore+1))
		if identity > 1 && columns < float64(length) {
			break
		}
		alike := min(identity+(1-identity)*classChance, 1)
		fewest = min(fewest, columns*squared(squared(alike))*min(flanksPass*identity, 1))
	}
	return max(s.hits/fewest, leastDensity)
}

// leastFlanked is about 36 at 30% identity. A low score, as of peptides, leaves flanks less to show.
func (s seedSetting) leastFlanked() int {
	const least, most, partOfScore = 28, 55, 0.4
	cut := 47 + 40*max(s.identity-0.3, 0) - 0.6*s.hits/max(s.identity, leastIdentity)
	return int(min(max(cut, least), most, partOfScore*float64(s.LeastScore(1))))
}

// leastWeight asks a band for a part of the least score, or of what the covered letters score at the identity.
func (s seedSetting) leastWeight() func(shorter, longer int) int {
	const mostOfScore, mostOfLength = 400, 600 // a long alignment may leave the band
	ofScore := max(0.78-0.035*s.hits, 0)
	ofLetter := min(2*s.identity, 0.7*max((identicalScore+1)*s.identity-1, 0)) * s.Coverage.Value() * max(1.25-0.055*s.hits, 0)
	if s.widest {
		ofLetter = 0
	}
	return func(shorter, longer int) int {
		covered, least := longer, min(ofScore*float64(s.LeastScore(shorter)), mostOfScore)
		if s.Contain {
			covered = shorter
		}
		return int(max(least, min(ofLetter*float64(covered)+least/4, mostOfLength)))
	}
}

// leastRatio leaves out the pairs whose lengths differ by more than the coverage and a few gaps explain.
func (s seedSetting) leastRatio() float64 { return s.coverage * max(1-s.hits/30, 0) }

func (s seedSetting) offer(c *Class, miss float64) Offer {
	// Of the hits between strangers, one in a hundred scores usualFlanked, and each 5 points more leave a quarter.
	// One in 500 of those bands passes, or fewer if the weight rises with the length. They are aligned without the screen.
	const usualFlanked, bandsPass, unscreened = 36, 0.002, 5
	density := min(s.density(int(c.Length)), seeds.MostDensity)
	listing := seedLetterCost * float64(seeds.ShapesFor(density))
	other := max(c.PartnerLength, c.Length*s.leastRatio())
	hits := (1 - s.leastRatio()*0.8) * c.Length * other * density * seedChance
	bands := min(hits*0.01*math.Pow(0.25, float64(s.leastFlanked()-usualFlanked)/5), c.Length/16)
	return Offer{
		Setting: Setting{Scheme: "seeds", Values: [6]int{int(100 * s.hits)}}, Miss: miss, Build: s.build,
		Keying: c.keying(Price{Letter: 2*listing + density*seedPostingCost}, Price{visitCost, listing + density*seedLookupCost}),
		Work:   Work{hits + bands*(fetchCost+other*bandLetterCost)/seedHitCost, min(bands*bandsPass*(1-s.coverage), 1)},
		Prices: Work{seedHitCost, unscreened * c.VerifyPrice()},
	}
}

func (s seedSetting) build(merged *Class) []scheme.Class {
	filter := &seeds.Filter{LeastFlanked: s.leastFlanked(), LeastWeight: s.leastWeight(), LeastRatio: s.leastRatio()}
	for length := range longestDensity + 1 {
		filter.Densities = append(filter.Densities, s.density(max(length, 1)))
	}
	return merged.with("seeds", map[string]int{
		"seeds-per-100-letters": int(100 * min(s.density(int(merged.Length)), seeds.MostDensity)), "flanked": filter.LeastFlanked,
		"weight": filter.LeastWeight(int(merged.Length), int(merged.Length)), "length-percent": int(100 * filter.LeastRatio),
	}, scheme.Seeds(filter))
}
