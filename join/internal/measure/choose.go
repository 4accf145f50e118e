package measure

import (
	"fmt"
	"slices"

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

// askedKinds returns at least one. The first is the measure, and any other may modify it.
func askedKinds(s *job.Settings) (asked []*Kind) {
	for _, k := range kinds {
		switch {
		case !k.asked(s):
		case len(asked) > 0 && k.takes == asked[0].Flag:
			asked = slices.Insert(asked, 0, k)
		default:
			asked = append(asked, k)
		}
	}
	if len(asked) == 0 {
		return []*Kind{globalKind}
	}
	return asked
}

// KindOf returns that of the measure which the settings ask for.
func KindOf(s *job.Settings) *Kind { return askedKinds(s)[0] }

// For returns the measure that the settings ask for. For a search, their alphabet
// must be settled.
func For(s *job.Settings, o Options) Reported { return KindOf(s).build(s, o) }

// Check refuses two measures at once, and options that the measure cannot use.
func Check(s *job.Settings, o Options) error {
	asked := askedKinds(s)
	for _, other := range asked[1:] {
		if other.Flag != asked[0].takes {
			return &job.OptionError{Option: asked[0].Flag, Problem: fmt.Sprintf("is one measure, and -%s another: drop one of the two", other.Flag)}
		}
	}
	for _, k := range kinds {
		if k.check == nil {
			continue
		}
		if err := k.check(s, o); err != nil {
			return err
		}
	}
	return nil
}

// NamesOf returns the names of the columns after the two IDs, for a table without
// a header that has this row. They start at the field first.
func NamesOf(row *fasta.Row, first, count int) []string {
	for _, k := range kinds {
		if k.namesOf == nil {
			continue
		}
		if names := k.namesOf(row, first, count); names != nil {
			return names
		}
	}
	return globalKind.namesOf(row, first, count) // last, since it takes almost any row
}

// IsScoreName tells whether a measure's first column has this name.
func IsScoreName(name string) bool {
	return name == globalKind.scoreName || name != "" && slices.ContainsFunc(kinds, func(k *Kind) bool { return k.scoreName == name })
}

func init() {
	columns.Of = func(settings *job.Settings, stats *job.Stats) columns.Set {
		settled := *settings
		settled.Alphabet = stats.Alphabet
		return For(&settled, Options{Searched: stats.Searched}).Columns()
	}
	columns.FlagsOf = func(settings *job.Settings, flags columns.Flags) columns.Flags {
		for _, k := range askedKinds(settings) {
			flags = k.flags(settings, flags)
		}
		return flags
	}
}
