package plan

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/job"
)

// A threshold can be so loose, or a sequence so short, that unrelated sequences
// are similar. That answer is true but useless, so the user hears of it first.

func (p *Planner) chanceWarning() string {
	m, ok := p.Measure.(measure.ByEdits)
	if !ok {
		return ""
	}
	threshold := m.Threshold()
	if p.strangersPass(threshold) {
		advice := "-lambda is the share of letters that may differ, so for 97% identity give -identity 0.97"
		if value := threshold.Value(); threshold.Measure() == job.MeasureMaxEdits {
			advice = "lower -max-edits, or give a share such as -identity 0.97"
		} else if value >= 0.5 {
			advice = fmt.Sprintf("-lambda is the share of letters that may differ; if you meant %.4g%% identity, give -identity %v", 100*value, value)
		}
		return "unrelated sequences are similar at this threshold: " + advice
	}
	const loosest = 0.5 // beyond it, the edits of distant relatives are no fewer than those of strangers
	if p.Settings.Alphabet == fasta.Protein && threshold.Measure() == job.MeasureLambda && threshold.Value() > loosest && p.lettersMove() {
		return "below 50% identity, counting edits misses most related proteins: add -local to compare them by a scored alignment"
	}
	if count, longest := p.lyingAnywhere(threshold); count > 0 {
		return fmt.Sprintf(
			"sequences of up to %d letters (%d of them) lie in unrelated ones by chance, which is slow and tells nothing: tighten the threshold, or -min-length %d leaves them out",
			longest, count, longest+1)
	}
	return ""
}

// lettersMove tells whether the measure allows insertions and deletions.
func (p *Planner) lettersMove() bool { return p.Measure.Reach(measure.Longest) > 0 }

// strangersPass compares some sequences with others of their length, whose
// letters are drawn from the whole sample.
func (p *Planner) strangersPass(threshold job.Threshold) bool {
	const (
		trials    = 64
		longest   = 2000 // beyond it the distance of strangers hardly changes
		leastPart = 10   // a tenth must pass, since a few short ones always do
		shortest  = 8    // shorter ones are near each other at any threshold
	)
	sample, random := p.Sample.Probes.Letters(), rand.New(rand.NewPCG(0, 0))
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
		pairs = append(pairs, editdist.Pair{A: letters, B: stranger, Limit: threshold.Edits(len(whole)) * len(letters) / len(whole)})
	}
	// Among a few letters, as in repeats, there are no strangers to speak of.
	if p.Sample.LetterMatch > 0.5 || threshold.Value() == 0 {
		return false
	}
	verifier, edits := editdist.NewVerifier(p.Settings.Kernel), make([]int, len(pairs))
	if p.lettersMove() {
		verifier.Distances(pairs, edits)
	} else {
		verifier.Mismatches(pairs, edits)
	}
	return len(slices.DeleteFunc(edits, func(edits int) bool { return edits < 0 }))*leastPart > trials
}

// lyingAnywhere counts the sequences that chance alone would put inside another.
func (p *Planner) lyingAnywhere(threshold job.Threshold) (count, longest int) {
	const waysToEdit = 2   // at each place, beside the choice of letter
	const shortLength = 64 // longer ones never do at a threshold that tells strangers apart
	if !p.Measure.Directed() {
		return 0, 0
	}
	strands := 1.0
	if p.Measure.Reverses() {
		strands = 2
	}
	for _, side := range p.whole.Sides() {
		for r := side.Indexed.Lengths(0, shortLength); r.Len() > 0; r = r.Lengths(r.Shortest()+1, shortLength) {
			length, edits := r.Shortest(), threshold.Edits(r.Shortest())
			chance := math.Pow(p.Sample.LetterMatch, float64(length-edits))
			for i := range edits {
				chance *= waysToEdit * float64(length-i) / float64(i+1)
			}
			_, longestPartner := p.Measure.Partners(length)
			outer := side.Probes.Lengths(length+1, longestPartner)
			places := float64(outer.Letters()-int64(outer.Len()*(length-1))) * strands * p.Sample.SameGroup
			if chance*places >= 1 {
				count, longest = count+r.Lengths(length, length).Len(), max(longest, length)
			}
		}
	}
	return count, longest
}
