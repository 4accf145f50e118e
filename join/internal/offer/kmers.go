package offer

import (
	"math"
	"math/bits"
	"sort"

	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/scheme"
)

// Kmers offers the filter for loose thresholds. A setting is a k, and the share of all
// k-mers that is kept. A candidate needs as many matches as the aim's pair is sure to have.
type Kmers struct{}

const (
	kmerLetterCost  = 0.2   // hash a k-mer and sample it
	kmerPostingCost = 4.0   // put a key into the table
	kmerLookupCost  = 10.0  // wait for its bucket
	cachedKmerCost  = 4.0   // the same in a table that stays in the cache
	kmerScanCost    = 0.08  // test a posting
	kmerMatchCost   = 0.4   // count one that matches
	fetchCost       = 100.0 // wait for the letters of a probe or a candidate

	bytesPerKmerKey = 9 // in a block
	cachedKmerKeys  = 1 << 20
	// Fewer matches than this, on average, are too often none; and more than that
	// tell a pair from a relative no better.
	fewMatches, manyMatches = 3, 160
	mostKmerKeys            = 1 << 14 // of one sequence, so that a worker's buffers stay small

	// Relative variances that the arithmetic does not foresee: in the matches of
	// the aim's pair, of real relatives, and of strangers of like composition.
	unevenEdits, unevenRelatives, unevenLetters = 0.01, 0.1, 0.1
	// UsualEffort is what real relatives mostly come to.
	UsualEffort = 0.8
)

// Method implements Scheme.
func (Kmers) Method() string { return "kmers" }

// Offers implements Scheme.
func (Kmers) Offers(c *Class, aim Aim) (offers []Offer) {
	e, ok := forEdits(c)
	if !ok || e.insideGenomes() {
		return nil
	}
	// Shorter k-mers match by chance at every place. Longer ones no longer do in the whole class.
	const spare = 4 // but relatives share fewer of them
	shortest, longest := c.Sample.GramsToTell(c.Length), c.Sample.GramsToTell(c.Length*c.Length*max(c.partners(), 1))+spare
	best, least := kmerSetting{}, math.Inf(1)
	for k := max(shortest, 2); k <= min(longest, kmers.MostLetters); k++ {
		s := kmerSetting{editClass: e, aim: aim, Sampling: e.sampling(k, aim)}
		for ; ; s.step++ {
			s.Share = math.Pow(2, -float64(s.step)/2)
			mean, _ := s.matches(float64(c.Shortest), s.aimRate(c.Shortest))
			if mean < fewMatches || s.needed(c.Shortest) == 0 {
				break
			}
			if mean > manyMatches || s.Share*float64(c.Longest) > mostKmerKeys {
				continue
			}
			o := s.offer()
			if offers = append(offers, o); o.Price(c, o.Work) < least {
				best, least = s, o.Price(c, o.Work)
			}
		}
	}
	// These offers are ranked with the relatives that a search has shown, but other schemes are priced
	// without. To be comparable, all are lowered by what those relatives add to the best one.
	if len(offers) > 0 && aim.Similar > 0 {
		best.aim.Similar = 0
		plain := best.offer()
		for i := range offers {
			offers[i].Own -= least - plain.Price(c, plain.Work)
		}
	}
	return offers
}

func (e editClass) sampling(k int, aim Aim) kmers.Sampling {
	s := kmers.Sampling{Shape: kmers.Solid(k), Seed: e.Settings.Seed, BothStrands: e.Measure.Reverses()}
	if aim.Effort < 1 { // the arithmetic does not know how insertions spoil a spaced shape, so a sample must judge it
		s.Shape = kmers.Spaced(k)
	}
	// A shift of one sequence against the other costs an edit a letter at each end.
	s.Reach = min(int(math.Ceil(e.rate(e.Shortest)/2*kmers.Places))+1, kmers.Places/2-1)
	if e.Measure.Directed() { // places tell nothing, but the matches must lie in one window
		s.Reach, s.Stretch = kmers.Places/2, e.Longest+e.limit(e.Longest)
	}
	return s
}

type kmerSetting struct {
	editClass
	kmers.Sampling
	aim  Aim
	step int // of the Share
}

// aimRate returns the share of the aim's pair that is edited. Some edits in random places
// undo each other, the more so the more there are and the fewer the letters.
func (s kmerSetting) aimRate(length int) float64 {
	const undone = 1.3 // fitted to generated proteins and nucleotides
	rate := s.rate(length)
	if s.aim.Effort >= 1 {
		rate *= 1 + undone*rate*math.Sqrt(s.Sample.LetterMatch)
	}
	return rate * s.aim.Effort
}

// matches returns the mean number for a pair with its edits in random places, and
// the relative variance of that mean from pair to pair.
func (s kmerSetting) matches(length, rate float64) (mean, relativeVariance float64) {
	k := s.Shape.K()
	intact, variance := survivors(length-float64(len(s.Shape)-k), float64(k), rate)
	if intact <= 0 {
		return 0, 0
	}
	return s.Share * intact, max(variance-intact, 0)/squared(intact) + unevenEdits
}

// needed returns the most matches that the aim allows to ask for, or 0 if even one is too many.
func (s kmerSetting) needed(length int) int {
	mean, variance := s.matches(float64(length), s.aimRate(length))
	return mostToAsk(mean, variance, s.aim.Miss, min(int(mean), kmers.MostNeeded))
}

func (s kmerSetting) offer() Offer {
	const scannedPerPair = 1.5 // a bucket also has rows outside the length filter
	keys, k, needed := s.Share*s.Length, float64(s.Shape.K()), s.needed(int(s.Length))
	window, windows := s.Windows(s.PartnerLength)
	letterCost := kmerLetterCost * squared(s.strands())
	visits := 1 + s.rowsMet()*(keys*bytesPerKmerKey+s.Length)/blockBytes
	row := Price{Letter: letterCost + s.Share*kmerPostingCost}
	lookup := kmerLookupCost
	if s.rowsMet()*keys < cachedKmerKeys {
		lookup = cachedKmerCost
	}
	probe := Price{visits * fetchCost, visits * window * windows / s.PartnerLength * (letterCost + s.Share*lookup)}

	// The matches of strangers in one window, with those of keys whose hashes collide.
	anywhere := keys * window * (s.strands()*s.Sample.GramMatch(k) + 0x1p-32 + s.Share/(1<<kmers.HashBits))
	near, conserved := anywhere*min(float64(2*s.Reach+1)/kmers.Places, 1), keys*s.Sample.Conserved(k)
	// One chance match makes the next likelier, by as many letters as that adds.
	again := s.Share * s.Sample.GramMatch(min(float64(len(s.Shape))-k+1, 2))
	strangers := windows * (1 - missChance(near, 2*again/(1-again)/near+unevenLetters, needed))

	o := Offer{
		// A window grows with the longest row, so merged classes may not even double that.
		Setting: Setting{Scheme: "kmers", Values: [6]int{s.Shape.K(), s.step, s.Reach, bits.Len(uint(s.Stretch))}},
		Miss:    s.aim.Miss, Keying: s.keying(row, probe), Build: s.build,
		Work:   Work{windows*near + conserved, min(strangers, 1) + s.relativesPassing(needed)},
		Prices: Work{kmerMatchCost, fetchCost + s.VerifyPrice()},
	}
	o.Own += s.Pairs * scannedPerPair * (windows*anywhere + conserved) * kmerScanCost
	return o
}

// relativesPassing returns the share of the pairs that are candidates without being
// similar. Relatives are counted in steps of distance beyond the threshold. In
// Swiss-Prot, the pairs within a distance grow with its square.
func (s kmerSetting) relativesPassing(needed int) (share float64) {
	const first, step, steps, farthest = 1.1, 1.15, 12, 0.65
	atThreshold, similar := min(s.aim.Effort, UsualEffort)*s.rate(int(s.Length)), s.aim.Similar/s.nearShare()
	assumed := s.relatives() / steps
	for i, multiple := 0, first; i < steps && multiple*atThreshold < farthest; i, multiple = i+1, multiple*step {
		relatives := min(max(assumed, similar*squared(multiple)*(step-1/step)), 1.0/steps)
		mean, variance := s.matches(s.Length, multiple*atThreshold)
		share += relatives * (1 - missChance(mean, variance+unevenRelatives, needed))
	}
	return share
}

func (s kmerSetting) build(merged *Class) []scheme.Class {
	s.editClass = s.over(merged)
	s.Stretch = s.sampling(s.Shape.K(), s.aim).Stretch
	lengths := Ladder(merged.Shortest, merged.Longest, 1.02) // within such a step, hardly one more match can be asked
	needed := make([]int, len(lengths))
	for i, length := range lengths {
		needed[i] = max(s.needed(length), needed[max(i-1, 0)], 1)
	}
	filter := &kmers.Filter{Sampling: s.Sampling, Needed: func(basis int) int { return needed[max(sort.SearchInts(lengths, basis+1)-1, 0)] }}
	return merged.with("kmers", map[string]int{
		"k": s.Shape.K(), "span": len(s.Shape), "kept-per-million": int(math.Round(s.Share * 1e6)),
		"shared": needed[0], "shared-at-longest": needed[len(needed)-1],
	}, scheme.Kmers(filter))
}
