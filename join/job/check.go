package job

import (
	"fmt"
	"slices"

	"seqjoin/fasta"
)

// Check refuses settings whose combination has no meaning, whatever the input.
// A job calls it too.
func (s *Settings) Check() error {
	jaccard := s.Threshold.Measure() == MeasureJaccard
	codes := s.Ambiguous != "" && s.Ambiguous != AmbiguousLiteral
	local := s.Threshold.Local()
	const (
		needsLocal = "is only for -local: add that, or drop this flag"
		needsEdits = "is for edit distance, and -jaccard compares sets: drop one of the two"
	)
	return firstBroken(append(s.inputRules(), []rule{
		{s.Threads < 0, "threads", "must be 1 or more"},
		{s.Memory != 0 && s.Memory < MinMemory, "memory", fmt.Sprintf("must be at least %dM", MinMemory>>20)},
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
	}...))
}

// A rule is a condition that settings must not meet, with the flag that is to blame.
type rule struct {
	broken          bool
	option, problem string
}

func firstBroken(rules []rule) error {
	for _, rule := range rules {
		if rule.broken {
			return &OptionError{rule.option, rule.problem}
		}
	}
	return nil
}

func (s *Settings) inputRules() []rule {
	const needsTable = "names a column of a table: add -column, or drop this flag"
	c, table := &s.Columns, s.Columns.Sequence != ""
	mayHaveHeaders := slices.ContainsFunc(s.Inputs, func(in fasta.Source) bool { return in.MaybeFASTA })
	return []rule{
		{len(s.Inputs) == 0, "in", "name at least one input"},
		{s.MinLength < 0, "min-length", "must be 1 or more"},
		{table && s.Lines, "column", "-lines input has no columns: drop one of the two"},
		{table && s.FullHeader && !mayHaveHeaders, "full-header", "a table has no FASTA headers: name the IDs with -id-column"},
		{!table && c.ID != "" && s.AgainstColumn != "", "id-column", "is for a table in -in: for the other table, give -against-id-column"},
		{!table && c.ID != "", "id-column", needsTable},
		{!table && c.Size != "", "size-column", needsTable},
		{!table && len(c.Groups) > 0, "group-column", needsTable},
		{!table && c.Sample != "", "sample-column", needsTable},
		{!table && s.AgainstColumn == "" && s.AgainstIDColumn != "", "against-id-column", "names a column of a table: add -against-column, or drop this flag"},
		{!slices.Contains([]fasta.GroupBy{"", fasta.GroupByText, fasta.GroupByGene}, c.GroupBy), "group-by", fmt.Sprintf("%q is unknown: give text or gene", c.GroupBy)},
		{c.GroupBy == fasta.GroupByGene && len(c.Groups) == 0, "group-by", "says how the values of -group-column are compared: add that, or drop this flag"},
		{!slices.Contains([]fasta.SizeFrom{"", fasta.SizeFromLabel, fasta.SizeFromSuffix}, s.SizeFrom), "size-from", fmt.Sprintf("%q is unknown: give label or suffix", s.SizeFrom)},
		{s.SizeFrom == fasta.SizeFromSuffix && (c.Size != "" || s.SampleFrom == fasta.SampleFromColumns), "size-from", "the table's columns give the abundances: drop one of the two"},
		{s.SizeFrom == fasta.SizeFromSuffix && s.Lines, "size-from", "-lines input has no IDs, and -sizes reads the number beside each sequence: drop this flag"},
		{!slices.Contains([]fasta.SampleFrom{"", fasta.SampleFromLabel, fasta.SampleFromFile, fasta.SampleFromID, fasta.SampleFromColumns}, s.SampleFrom),
			"sample-from", fmt.Sprintf("%q is unknown: give label, file, id or columns", s.SampleFrom)},
		{c.Sample != "" && s.SampleFrom != "" && s.SampleFrom != fasta.SampleFromLabel, "sample-from", "-sample-column gives the samples: drop one of the two"},
		{s.SampleFrom == fasta.SampleFromID && (s.Lines || table && c.ID == "" && !mayHaveHeaders), "sample-from", "id needs IDs, and these are numbers: give -id-column or -sample-column for a table"},
		{s.SampleFrom == fasta.SampleFromColumns && !table, "sample-from", "columns needs a table: add -column"},
		{s.SampleFrom == fasta.SampleFromColumns && c.Size != "", "size-column", "with -sample-from columns a row's abundance is the sum of its samples: remove that column from the table, and drop this flag"},
	}
}
