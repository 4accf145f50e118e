package measure

// Hamming counts substitutions, between sequences of equal length.
type Hamming struct{ edits }

// Basis implements ByEdits.
func (*Hamming) Basis(length, _ int) int { return length }

// Partners implements Measure.
func (*Hamming) Partners(length int) (shortest, longest int) { return length, length }

// Reach implements Measure: no letter moves.
func (*Hamming) Reach(int) int { return 0 }

// Directed implements Measure.
func (*Hamming) Directed() bool { return false }

// NewVerifier implements Measure.
func (h *Hamming) NewVerifier() Verifier {
	return &wholeVerifier{edits: &h.edits, distances: h.newKernel().Mismatches}
}
