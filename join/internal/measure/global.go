package measure

import "seqjoin/join/job"

// Global is the edit distance between whole sequences.
type Global struct{ edits }

// Basis implements ByEdits.
func (*Global) Basis(lengthA, lengthB int) int { return max(lengthA, lengthB) }

// Partners implements Measure: each letter of difference in length is an edit.
func (g *Global) Partners(length int) (shortest, longest int) {
	shortest = length - g.threshold.Edits(length)
	if g.threshold.Measure() == job.MeasureMaxEdits {
		return shortest, length + g.threshold.Edits(Longest)
	}
	// The estimate may be off by rounding.
	longest = int(min(float64(length)/(1-g.threshold.Value()), Longest-2)) + 2
	for longest-g.threshold.Edits(longest) > length {
		longest--
	}
	return shortest, longest
}

// Reach implements Measure: it is the most edits to any partner.
func (g *Global) Reach(length int) int {
	_, longest := g.Partners(length)
	return g.threshold.Edits(longest)
}

// Directed implements Measure.
func (*Global) Directed() bool { return false }

// NewVerifier implements Measure.
func (g *Global) NewVerifier() Verifier {
	return &wholeVerifier{edits: &g.edits, distances: g.newKernel().Distances}
}
