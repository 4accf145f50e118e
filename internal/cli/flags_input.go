package cli

import (
	"seqjoin/fasta"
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
	}}
}

func (f *jobFlags) columnOption() *option {
	return valueOption(&f.settings.Columns.Sequence, "column", "NAME", "the input is a table, and this column has the sequences", parseName).
		withAdviceForSeveral("to pair only rows that are equal in the other column, give it as -group-column")
}

func (f *jobFlags) tableGroup() optionGroup {
	c := &f.settings.Columns
	return optionGroup{"Tables with a header row", []*option{
		f.columnOption(),
		valueOption(&c.ID, "id-column", "NAME", "the column of IDs", parseName).withDefault("the row's number"),
		valueOption(&c.Size, "size-column", "NAME", "the column of abundances", parseName),
		listOption(&c.Groups, "group-column", "NAME", "only rows that agree in this column can be similar", parseName),
	}}
}

func (f *inputFlags) given() bool { return len(f.paths)+len(f.lists) > 0 }
