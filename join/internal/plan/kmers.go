package plan

import (
	"math"
	"sort"

	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/job"
)

// The k-mers of a tier are chosen for an imagined pair whose edits lie in random
// places: the cheapest that would hardly ever miss it. Real relatives keep more
// k-mers, since their edits come in clumps. So the number of the imagined pair's
// edits is the one figure that a calibration turns.

const (
	kmerLetterCost  = 0.2   // hash a k-mer and sample it
	kmerPostingCost = 4.0   // put a key into the table
	kmerLookupCost  = 10.0  // wait for its bucket
	kmerScanCost    = 0.08  // test a posting
	kmerMatchCost   = 0.4   // count one that matches
	fetchCost       = 100.0 // wait for the letters of a probe or a candidate

	// A block holds the keys and the letters of its rows in so many bytes, whatever the real memory.
	plannedKmerBytes, bytesPerKmerKey = 1 << 28, 9
	// Fewer matches than this, on average, are too often none; and more than that
	// tell a pair from a relative no better.
	fewMatches, manyMatches = 3, 160
	mostKmerKeys            = 1 << 14 // of one sequence, so that a worker's buffers stay small

	// Relative variances that the arithmetic does not foresee: in the matches of
	// the imagined pair, of real relatives, and of strangers of like composition.
	unevenEdits, unevenKin, unevenLetters = 0.01, 0.1, 0.1
)

// An aim is the pair that k-mers are chosen for, and how surely they must find it.
type aim struct {
	shape   func(k int) kmers.Shape
	edits   float64 // as a multiple of those that the threshold allows
	miss    float64
	similar float64 // the pairs for each sequence, if a sample has shown that
	// thorough asks for all k-mers, and for far fewer matches than that pair has.
	thorough bool
}

// A kmerSetting is the filter of one tier.
type kmerSetting struct {
	kmers.Sampling
	least, most int // matches needed at its shortest and at its longest length
}

// needed returns the matches that a pair of the tier needs, given its basis.
func (m *kmerSetting) needed(t *tier, basis int) int {
	beyond := min(max(basis, t.shortest), t.longest) - t.shortest
	return m.least + (m.most-m.least)*beyond/max(t.longest-t.shortest, 1)
}

// allowedRate returns the share of a basis that the threshold lets differ.
func (p *Planner) allowedRate(length int) float64 {
	if p.threshold.Measure() == job.MeasureLambda {
		return p.threshold.Value()
	}
	return float64(p.threshold.Edits(length)) / float64(length)
}

// chooseKmers returns the cheapest setting that serves the aim, and its cost for
// the whole tier. That is infinite if none does.
func (p *Planner) chooseKmers(t *tier, a aim) (best kmerSetting, least float64) {
	least = math.Inf(1)
	m := kmerSetting{Sampling: kmers.Sampling{Seed: p.Settings.Seed, BothStrands: p.Measure.Reverses()}}
	// A shift of one sequence against the other costs an edit a letter at each end.
	m.Reach = min(int(math.Ceil(p.allowedRate(t.shortest)/2*kmers.Places))+1, kmers.Places/2-1)
	if p.Measure.Directed() {
		p.anywhereWithin(&m.Sampling, t.longest)
	}
	for k := 2; k <= kmers.MostLetters; k++ {
		m.Shape = a.shape(k)
		for m.Share = 1; ; m.Share *= math.Sqrt2 / 2 {
			mean, _ := m.matches(float64(t.shortest), a.edits*p.allowedRate(t.shortest))
			if mean < fewMatches {
				break
			}
			if m.Share*float64(t.longest) > mostKmerKeys || mean > manyMatches && !a.thorough {
				continue
			}
			if m.least = p.matchesToAsk(&m, t.shortest, a); m.least == 0 {
				break
			}
			m.most = max(p.matchesToAsk(&m, t.longest, a), m.least)
			if cost := p.kmerCost(t, &m, a); cost < least {
				best, least = m, cost
			}
			if a.thorough {
				break
			}
		}
	}
	if a.similar = 0; best.Shape != "" { // the prices of other keys, which let more relatives by, know only of those assumed
		least = p.kmerCost(t, &best, a)
	}
	return best, least
}

// matches returns the mean number for a pair with its edits in random places, and
// the relative variance of that mean from pair to pair.
func (m *kmerSetting) matches(length, rate float64) (mean, relativeVariance float64) {
	k := m.Shape.K()
	intact, variance := survivors(length-float64(len(m.Shape)-k), float64(k), rate)
	if intact <= 0 {
		return 0, 0
	}
	return m.Share * intact, max(variance-intact, 0)/squared(intact) + unevenEdits
}

// matchesToAsk returns the most that the aim allows, or 0 if even one is too many.
func (p *Planner) matchesToAsk(m *kmerSetting, length int, a aim) int {
	const thoroughPart = 3
	mean, variance := m.matches(float64(length), a.edits*p.allowedRate(length))
	most := int(mean)
	if a.thorough {
		most = int(math.Ceil(mean / thoroughPart))
	}
	return sort.Search(min(most, kmers.MostNeeded), func(n int) bool { return missChance(mean, variance, n+1) > a.miss })
}

// kmerCost prices all the pairs of a tier but the similar ones.
func (p *Planner) kmerCost(t *tier, m *kmerSetting, a aim) float64 {
	const scannedPerPair = 1.5 // a bucket also has rows outside the length filter
	s, strands := t.shape, float64(1+oneIf(m.BothStrands))
	keys, k, needed := m.Share*s.length, m.Shape.K(), m.needed(t, int(s.length))
	window, windows := m.Windows(t.probeLength)
	letterCost, probed := kmerLetterCost*squared(strands), window*windows
	visits := t.probes + t.pairs*(keys*bytesPerKmerKey+s.length)/plannedKmerBytes
	cost := t.rows*(s.length*letterCost+keys*kmerPostingCost) + visits*(fetchCost+probed*(letterCost+m.Share*kmerLookupCost))

	// The matches of strangers, in one window.
	anywhere := keys * window * (strands*p.Profile.gramMatch(float64(k)) + 0x1p-32 + m.Share/(1<<kmers.HashBits))
	near, conserved := anywhere*min(float64(2*m.Reach+1)/kmers.Places, 1), keys*p.Profile.conserved(float64(k))
	cost += t.pairs * (scannedPerPair*(windows*anywhere+conserved)*kmerScanCost + (windows*near+conserved)*kmerMatchCost)

	// One chance match makes the next likelier, by as many letters as that adds.
	again := m.Share * p.Profile.gramMatch(float64(1+oneIf(len(m.Shape) > k)))
	strangers := windows * (1 - missChance(near, 2*again/(1-again)/near+unevenLetters, needed))
	candidates := t.pairs * min(strangers+squared(p.Profile.filler.over(0)), 1)
	candidates += t.pairs / s.partners * p.kinWithMatches(s, m, needed, a)
	return cost + candidates*(fetchCost+t.verifyCost)
}

// kinWithMatches returns how many relatives of a sequence are candidates without
// being similar. They are counted in steps of distance beyond the threshold. In
// Swiss-Prot, the pairs within a distance grow with its square.
func (p *Planner) kinWithMatches(s shape, m *kmerSetting, needed int, a aim) (count float64) {
	const first, step, steps, farthest = 1.1, 1.15, 12, 0.65
	atThreshold := min(a.edits, usualEdits) * p.allowedRate(int(s.length))
	for i, multiple := 0, first; i < steps && multiple*atThreshold < farthest; i, multiple = i+1, multiple*step {
		kin := max(p.kin(s)/steps, a.similar*squared(multiple)*(step-1/step))
		mean, variance := m.matches(s.length, multiple*atThreshold)
		count += min(kin, s.partners/steps) * (1 - missChance(mean, variance+unevenKin, needed))
	}
	return count
}

// choice returns the tier's setting as a scheme for a class of its pairs.
func (t *tier) choice(s shape) choice {
	m := t.setting
	filter := &kmers.Filter{Sampling: m.Sampling, LeastLonger: t.shortest, Needed: func(basis int) int { return m.needed(t, basis) }}
	return choice{
		keys: methodKmers, scheme: scheme.Kmers(filter), cost: t.cost * s.partners / max(t.pairs, 1), miss: math.SmallestNonzeroFloat64,
		values: map[string]int{
			"k": m.Shape.K(), "span": len(m.Shape), "kept-per-million": int(math.Round(m.Share * 1e6)), "shared": m.least, "shared-at-longest": m.most,
		},
	}
}
