package cli

import (
	"context"
	"fmt"
	"strings"

	urfave "github.com/urfave/cli/v2"
)

func manCommand() *command {
	return &command{
		name:     "man",
		summary:  "print the manual page",
		examples: []example{{"Read it without installing it", "seqjoin man | man -l -"}},
		action: func(context.Context, string) error {
			page, err := manPage(commands())
			if err != nil {
				return err
			}
			return printText(page)
		},
	}
}

const manOpening = `# NAME

seqjoin - ` + programSummary + `

# SYNOPSIS

**seqjoin** *command* [*flags*]

**seqjoin** [*command*] **-h**

**seqjoin -version**

# DESCRIPTION

Seqjoin compares protein, nucleotide or text sequences by edit distance, whole or the shorter inside the longer,
by Hamming distance, by Jaccard similarity, or proteins by local alignment.
It reads FASTA, FASTQ, lists and tables, plain or compressed with gzip, BGZF, bzip2, xz or zstd.

Standard output carries results only, and they are the same bytes for any number of threads and any memory budget.
An output file appears whole or not at all.
The closing summary, on standard error, says whether the result is complete or the method can miss pairs.

`

const manClosing = `# ENVIRONMENT

**` + kernelVariable + `**
: portable, avx2 or avx512: overrides the CPU's choice of kernel. One that the CPU lacks is an error.

**TMPDIR**
: The default of **-tmp**.

**SLURM_CPUS_PER_TASK**, **SLURM_CPUS_ON_NODE**, **SLURM_MEM_PER_NODE**, **SLURM_MEM_PER_CPU**
: Bound the defaults of **-threads** and **-memory**, as a cgroup does. **ulimit -v** and **-d** bound **-memory** itself.

# EXIT STATUS

**0**
: The whole result was written.

**1**
: The run failed.

**2**
: The command line was wrong.

**128+N**
: Signal N ended the run. A closed pipe gives 141.
`

var markdownEscaper = strings.NewReplacer("*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`)

// manPage gives urfave/cli its own text to render, because the stock page
// sorts flags out of their groups and spells them with two dashes.
func manPage(all []*command) (string, error) {
	var b strings.Builder
	b.WriteString(manOpening)
	for _, cmd := range all {
		cmd.writeMarkdown(&b)
	}
	b.WriteString(manClosing)
	urfave.MarkdownDocTemplate = `% SEQJOIN {{.SectionNum}} "" "seqjoin {{.App.Version}}"` + "\n\n{{.App.Description}}"
	return (&urfave.App{Version: version(), Description: b.String()}).ToManWithSection(1)
}

func (cmd *command) writeMarkdown(b *strings.Builder) {
	escape := markdownEscaper.Replace
	sentence := strings.ToUpper(cmd.summary[:1]) + cmd.summary[1:] + ". " + cmd.about
	fmt.Fprintf(b, "# SEQJOIN %s\n\n**%s**\n\n%s\n\n```\n", strings.ToUpper(cmd.name), escape(cmd.usageLine()), escape(sentence))
	for _, e := range cmd.examples {
		fmt.Fprintf(b, "# %s\n%s\n", e.purpose, e.line)
	}
	b.WriteString("```\n\n")
	for _, group := range cmd.visibleGroups() {
		fmt.Fprintf(b, "### %s\n\n", group.title)
		for _, o := range group.options {
			term := "**" + o.dashed() + "**"
			if o.argument != "" {
				term += " *" + o.argument + "*"
			}
			fmt.Fprintf(b, "%s\n: %s\n\n", term, escape(o.description()))
		}
	}
}
