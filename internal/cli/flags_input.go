package cli

import (
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

const autoAlphabet = fasta.Alphabet("auto")

// inputFlags say what to read, for every command that reads sequences.
type inputFlags struct {
	paths, lists []string
	alphabet     fasta.Alphabet
	strand       string
}

// inputGroup names the files: those of every command, and then the command's own.
func (f *jobFlags) inputGroup(own ...*option) optionGroup {
	return optionGroup{"Input", append([]*option{
		filesOption(&f.input.paths, "in", "FASTA or FASTQ, plain or compressed; - is standard input"),
		filesOption(&f.input.lists, "in-list", "more inputs, one path a line"),
	}, own...)}
}

// recordGroup says how the files' text becomes records.
func (f *jobFlags) recordGroup() optionGroup {
	in, s := &f.input, &f.settings
	in.alphabet = autoAlphabet
	return optionGroup{"How records are read", []*option{
		switchOption(&s.FileIDs, "file-ids", "each ID becomes STEM|ID, after its file's name"),
		switchOption(&s.FullHeader, "full-header", "the whole header is the ID, not its first word"),
		switchOption(&s.Lines, "lines", "one sequence a line; its ID is the line number"),
		intOption(&s.MinLength, "min-length", 1, "skip records with fewer letters").withDefault("1"),
		choiceOption(&in.alphabet, "alphabet", "the letters; text keeps case and spaces",
			autoAlphabet, fasta.Protein, fasta.Nucleotide, fasta.Text),
		choiceOption(&s.SizeFrom, "size-from", "a header's abundance is its size=N, or Swarm's _N at the end of the ID",
			fasta.SizeFromLabel, fasta.SizeFromSuffix).withDefault(string(fasta.SizeFromLabel)),
		choiceOption(&s.SampleFrom, "sample-from", "a record's sample is its ;sample= or else its file, always its file, the start of its ID, or each column of numbers in a table",
			fasta.SampleFromLabel, fasta.SampleFromFile, fasta.SampleFromID, fasta.SampleFromColumns).withDefault(string(fasta.SampleFromLabel)),
	}}
}

func (f *jobFlags) columnOption() *option {
	return valueOption(&f.settings.Columns.Sequence, "column", "NAME", "the input is a table, and this column has the sequences", parseName).
		withAdviceForSeveral("to pair only rows that are equal in the other column, give it as -group-column")
}

func (f *jobFlags) tableGroup() optionGroup {
	s, c := &f.settings, &f.settings.Columns
	return optionGroup{"Tables (a NAME may be a column's number, from 1)", []*option{
		f.columnOption(),
		valueOption(&c.ID, "id-column", "NAME", "the column of IDs", parseName).withDefault("the row's number"),
		valueOption(&c.Size, "size-column", "NAME", "the column of abundances", parseName),
		listOption(&c.Groups, "group-column", "NAME", "only rows that agree in this column can be similar", parseName),
		choiceOption(&c.GroupBy, "group-by", "gene compares only the first call of each value, without its allele",
			fasta.GroupByText, fasta.GroupByGene).withDefault(string(fasta.GroupByText)),
		valueOption(&c.Sample, "sample-column", "NAME", "the column of samples", parseName),
		valueOption(&s.AgainstColumn, "against-column", "NAME", "-column for the files of -against, -fixed and -reference", parseName),
		valueOption(&s.AgainstIDColumn, "against-id-column", "NAME", "-id-column for those files", parseName),
	}}
}

func (f *inputFlags) given() bool { return len(f.paths)+len(f.lists) > 0 }

// othersOption is a flag for the files whose records those of -in are compared with.
func (f *jobFlags) othersOption(dst *[]string, name, usage string) *option {
	f.others = append(f.others, dst)
	return filesOption(dst, name, usage)
}

// hasOthers tells whether such a flag was given.
func (f *jobFlags) hasOthers() bool {
	return slices.ContainsFunc(f.others, func(files *[]string) bool { return len(*files) > 0 })
}

// warnOfIdleFlags names those that say where counts and samples are, if the job has no use for them.
func warnOfIdleFlags(s *job.Settings, usesAbundances, usesSamples bool) {
	const (
		forAbundances = "cluster uses abundances with -sizes, -order size or -format otutab"
		forSamples    = "cluster uses samples with -format otutab"
	)
	for _, flag := range []struct {
		name, use string
		idle      bool
	}{
		{"size-column", forAbundances, s.Columns.Size != "" && !usesAbundances},
		{"size-from", forAbundances, s.SizeFrom != "" && !usesAbundances},
		{"sample-column", forSamples, s.Columns.Sample != "" && !usesSamples},
		{"sample-from", forSamples, s.SampleFrom != "" && !usesSamples && (s.SampleFrom != fasta.SampleFromColumns || !usesAbundances)},
		{"group-by", "it is for -group-column", s.Columns.GroupBy != "" && len(s.Columns.Groups) == 0},
	} {
		if flag.idle {
			s.Warn("-" + flag.name + " has no effect here: " + flag.use)
		}
	}
}
