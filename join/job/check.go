package job

import (
	"fmt"
	"slices"

	"seqjoin/fasta"
)

// Check refuses settings whose combination has no meaning, whatever the input.
// A job calls it too.
func (s *Settings) Check() error {
	jaccard, table := s.Threshold.Measure() == MeasureJaccard, s.Columns.Sequence != ""
	codes := s.Ambiguous != "" && s.Ambiguous != AmbiguousLiteral
	local := s.Threshold.Local()
	const (
		needsLocal = "is only for -local: add that, or drop this flag"
		needsTable = "names a column of a table: add -column, or drop this flag"
		needsEdits = "is for edit distance, and -jaccard compares sets: drop one of the two"
	)
	for _, rule := range []struct {
		broken          bool
		option, problem string
	}{
		{len(s.Inputs) == 0, "in", "name at least one input"},
		{s.Threads < 0, "threads", "must be 1 or more"},
		{s.Memory != 0 && s.Memory < MinMemory, "memory", fmt.Sprintf("must be at least %dM", MinMemory>>20)},
		{s.MinLength < 0, "min-length", "must be 1 or more"},
		{table && s.Lines, "column", "-lines input has no columns: drop one of the two"},
		{table && s.FullHeader, "full-header", "a table has no FASTA headers: name the IDs with -id-column"},
		{!table && s.Columns.ID != "", "id-column", needsTable},
		{!table && s.Columns.Size != "", "size-column", needsTable},
		{!table && len(s.Columns.Groups) > 0, "group-column", needsTable},
		{jaccard && s.Contain, "contain", needsEdits},
		{jaccard && s.Hamming, "hamming", needsEdits},
		{jaccard && codes, "ambiguous", needsEdits},
		{!local && s.MinIdentity != Share{}, "identity", needsLocal},
		{!local && s.Coverage != Share{}, "coverage", needsLocal},
		{local && s.Hamming, "hamming", "counts substitutions, and -local scores an alignment: drop one of the two"},
		{local && codes, "ambiguous", "is for edit distance, and -local scores B, Z and X by BLOSUM62: drop one of the two"},
		{local && s.BothStrands, "strand", "both needs nucleotides, and -local proteins: drop one of the two"},
		{s.Hamming && s.Contain, "hamming", "compares sequences of equal length, and -contain a shorter with a longer: drop one of the two"},
		{!s.Contain && s.OneWay, "one-way", "is only for -contain: add that, or drop this flag"},
		{!s.Contain && s.MinCover != Share{}, "min-cover", "is only for -contain: add that, or drop this flag"},
		{codes && !slices.Contains([]Ambiguous{AmbiguousMatch, AmbiguousMismatch}, s.Ambiguous), "ambiguous",
			fmt.Sprintf("%q is unknown: give literal, match or mismatch", s.Ambiguous)},
		{codes && s.Alphabet == fasta.Text, "ambiguous", "text has no ambiguity codes: drop it, or give another -alphabet"},
		{!(s.Recall >= 0 && s.Recall <= 1), "recall", fmt.Sprintf("%v is outside (0, 1]: give a share such as 0.99", s.Recall)},
	} {
		if rule.broken {
			return &OptionError{rule.option, rule.problem}
		}
	}
	return nil
}
