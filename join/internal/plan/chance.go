package plan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"seqjoin/editdist"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A threshold can be so loose, or a sequence so short, that unrelated sequences
// are similar. That answer is true but useless, so the user hears of it first.

func (p *Planner) chanceWarnings() []string {
	if p.strangersPass() {
		advice := "-lambda is the share of letters that may differ, so for 97% identity give -identity 0.97"
		if value := p.threshold.Value(); p.threshold.Measure() == job.MeasureMaxEdits {
			advice = "lower -max-edits, or give a share such as -identity 0.97"
		} else if value >= 0.5 {
			advice = fmt.Sprintf("-lambda is the share of letters that may differ; if you meant %.4g%% identity, give -identity %v", 100*value, value)
		}
		return []string{"unrelated sequences are similar at this threshold: " + advice}
	}
	if count, longest := p.lyingAnywhere(); count > 0 {
		return []string{fmt.Sprintf(
			"sequences of up to %d letters (%d of them) lie in unrelated ones by chance, which is slow and tells nothing: -min-length %d leaves them out",
			longest, count, longest+1)}
	}
	return nil
}

// strangersPass compares some sequences with others of their length, whose
// letters are drawn from the whole sample.
func (p *Planner) strangersPass() bool {
	const (
		trials    = 64
		longest   = 2000 // beyond it the distance of strangers hardly changes
		leastPart = 10   // one in so many must pass, since a few short ones always do
		shortest  = 8    // shorter ones are near each other at any threshold
	)
	sample, random := p.Profile.sample, rand.New(rand.NewPCG(0, 0))
	var pairs []editdist.Pair
	for i := 0; i < trials && len(sample) > 0; i++ {
		whole := sample[i*len(sample)/trials]
		if len(whole) < shortest {
			continue
		}
		letters := whole[:min(len(whole), longest)]
		stranger := make([]byte, len(letters))
		for j := range stranger {
			from := sample[random.IntN(len(sample))]
			stranger[j] = from[random.IntN(len(from))]
		}
		pairs = append(pairs, editdist.Pair{A: letters, B: stranger, Limit: p.threshold.Edits(len(whole)) * len(letters) / len(whole)})
	}
	// Among a few letters, as in repeats, there are no strangers to speak of.
	if p.Profile.letterMatch > 0.5 || p.threshold.Value() == 0 {
		return false
	}
	verifier, edits := editdist.NewVerifier(p.Settings.Kernel), make([]int, len(pairs))
	if p.Settings.Hamming {
		verifier.Mismatches(pairs, edits)
	} else {
		verifier.Distances(pairs, edits)
	}
	return len(slices.DeleteFunc(edits, func(edits int) bool { return edits < 0 }))*leastPart > trials
}

// lyingAnywhere counts the sequences that chance alone would put inside another.
func (p *Planner) lyingAnywhere() (count, longest int) {
	const waysToEdit = 2 // at each place, beside the choice of letter
	if !p.Measure.Directed() {
		return 0, 0
	}
	sides := [][2]store.Range{{p.Indexed, p.Probes}, {p.Probes, p.Indexed}}
	for _, side := range sides[:2-oneIf(p.Self)] {
		for r := side[0].Lengths(0, shortLength); r.Len() > 0; r = r.Lengths(r.Shortest()+1, shortLength) {
			length, edits := r.Shortest(), p.limit(r.Shortest())
			chance := math.Pow(p.Profile.letterMatch, float64(length-edits))
			for i := range edits {
				chance *= waysToEdit * float64(length-i) / float64(i+1)
			}
			_, longestPartner := p.Measure.Partners(length)
			outer := side[1].Lengths(length+1, longestPartner)
			places := float64(outer.Letters()-int64(outer.Len()*(length-1))) * p.probeScale() * p.Profile.sameGroup
			if chance*places >= 1 {
				count, longest = count+r.Lengths(length, length).Len(), max(longest, length)
			}
		}
	}
	return count, longest
}
