package measure

import "seqjoin/join/job"

// Global is the edit distance between whole sequences.
type Global struct{ plainEdits }

var globalKind = completed(Kind{
	build: func(s *job.Settings, _ Options) Reported { return &Global{plainEdits{newEdits(s)}} },
	flags: onlyThreshold, scoreName: "edits", namesOf: editNamesOf,
})

// NewVerifier implements Measure.
func (g *Global) NewVerifier() Verifier {
	return &wholeVerifier{edits: &g.edits, distances: g.newKernel().Distances}
}

// NewComparer implements Reported.
func (g *Global) NewComparer() Comparer {
	return &editComparer{edits: g.edits, newVerifier: func(e edits) Verifier { return (&Global{plainEdits{e}}).NewVerifier() }}
}
