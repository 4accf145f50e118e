package measure

// Global is the edit distance between whole sequences.
type Global struct{ plainEdits }

// NewVerifier implements Measure.
func (g *Global) NewVerifier() Verifier {
	return &wholeVerifier{edits: &g.edits, distances: g.newKernel().Distances}
}

// NewComparer implements Reported.
func (g *Global) NewComparer() Comparer {
	return &editComparer{edits: g.edits, newVerifier: func(e edits) Verifier { return (&Global{plainEdits{e}}).NewVerifier() }}
}
