package measure

import (
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// Options are what a measure may need to know beside the settings.
type Options struct {
	// K and Tokens are as in join.Options.
	K      int
	Tokens string
	// Brief says that the job reads no more of a score than Similar and its Distance.
	Brief bool
	// Searched is the letters that e-values count, as in job.Stats.
	Searched int64
}

// For returns the measure that the settings ask for. For a search, their alphabet
// must be settled.
func For(s *job.Settings, o Options) Reported {
	switch {
	case s.Threshold.Measure() == job.MeasureJaccard:
		return NewJaccard(s, tokenLength(s, o))
	case s.Threshold.Local():
		return newLocal(s, o)
	case s.Contain:
		return newContain(s, o)
	case s.Hamming:
		return &Hamming{plainEdits{newEdits(s)}}
	}
	return &Global{plainEdits{newEdits(s)}}
}

// ForEdits is For, for settings that ask for a measure that counts plain edits.
func ForEdits(s *job.Settings) ByEdits { return For(s, Options{}).(ByEdits) }

// NamesOf returns the names of the columns after the two IDs, for a table without
// a header that has this row. They start at the field first.
func NamesOf(row *fasta.Row, first, count int) []string {
	for _, recognize := range []func(*fasta.Row, int, int) []string{localNamesOf, jaccardNamesOf, editNamesOf} {
		if names := recognize(row, first, count); names != nil {
			return names
		}
	}
	return nil
}

// IsScoreName tells whether a measure's first column has this name.
func IsScoreName(name string) bool { return name == "edits" || name == "jaccard" || name == "score" }

func init() {
	columns.Of = func(settings *job.Settings, stats *job.Stats) columns.Set {
		settled := *settings
		settled.Alphabet = stats.Alphabet
		return For(&settled, Options{Searched: stats.Searched}).Columns()
	}
}
