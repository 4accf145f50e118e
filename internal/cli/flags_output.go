package cli

import (
	"slices"

	"seqjoin/internal/cli/safefile"
)

func outOption(dst *string) *option {
	return fileOption(dst, "out", "where to write; compressed if the name ends in .gz, .zst, .bgz, .xz or .bz2").
		withAlias("o").withDefault("standard output")
}

// outputGroup has the command's own flags after -out.
func (f *jobFlags) outputGroup(own ...*option) optionGroup {
	return optionGroup{"Output", slices.Concat([]*option{outOption(&f.out)}, own, []*option{
		switchOption(&f.header, "header", "start with a row of column names"),
		fileOption(&f.stats, "stats", "write the run's figures as JSON"),
		fileOption(&f.report, "report", "write one self-contained HTML page with plots"),
		switchOption(&f.quiet, "quiet", "no progress or summary; warnings stay"),
	})}
}

func (f *jobFlags) hiddenGroup() optionGroup {
	return optionGroup{options: []*option{fileOption(&f.cpuProfile, "cpuprofile", "write a CPU profile")}}
}

// checkHeader takes the format's row of column names, or "" if it has none.
func (f *jobFlags) checkHeader(names, format string) error {
	if f.header && names == "" {
		return badOption("header", "-format %s has no header row: drop one of the two", format)
	}
	return nil
}

func namesFASTQ(name string) bool {
	return slices.Contains([]string{".fq", ".fastq"}, safefile.FormatEnding(name))
}

func namesFASTA(name string) bool {
	return slices.Contains([]string{".fa", ".fasta", ".fna", ".faa", ".fas"}, safefile.FormatEnding(name))
}
