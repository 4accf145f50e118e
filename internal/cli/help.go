package cli

import (
	"fmt"
	"regexp"
	"strings"
)

const (
	programSummary = "find all pairs of similar sequences, cluster them, and split them without leakage"

	helpWidth   = 80
	usageColumn = 24
)

// overview is the help of the whole program.
func overview(all []*command) string {
	var b strings.Builder
	fmt.Fprintf(&b, "seqjoin: %s\n\nExamples:\n", programSummary)
	for _, cmd := range all {
		if len(cmd.groups) > 0 {
			fmt.Fprintf(&b, "  %s\n", cmd.examples[0].line)
		}
	}
	b.WriteString("\nCommands:\n")
	for _, cmd := range all {
		fmt.Fprintf(&b, "  %-12s%s\n", cmd.name, cmd.summary)
	}
	b.WriteString("\nseqjoin COMMAND -h lists a command's flags; seqjoin -version prints the version.\n")
	return b.String()
}

func (cmd *command) help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "seqjoin %s: %s\n\nExamples:\n", cmd.name, cmd.summary)
	for _, e := range cmd.examples {
		fmt.Fprintf(&b, "  # %s\n  %s\n", e.purpose, e.line)
	}
	fmt.Fprintf(&b, "\nUsage: %s\n", cmd.usageLine())
	if cmd.about != "" {
		fmt.Fprintf(&b, "\n%s\n", wrap(cmd.about, 0))
	}
	for _, group := range cmd.visibleGroups() {
		fmt.Fprintf(&b, "\n%s:\n", group.title)
		for _, o := range group.options {
			head := strings.TrimRight("  "+o.dashed()+" "+o.argument, " ")
			if len(head)+2 > usageColumn {
				b.WriteString(head + "\n")
				head = ""
			}
			fmt.Fprintf(&b, "%-*s%s\n", usageColumn, head, wrap(o.description(), usageColumn))
		}
	}
	return b.String()
}

func (cmd *command) usageLine() string {
	return strings.TrimSpace("seqjoin " + cmd.name + " " + cmd.synopsis)
}

func (cmd *command) visibleGroups() []optionGroup {
	var visible []optionGroup
	for _, group := range cmd.groups {
		if group.title != "" {
			visible = append(visible, group)
		}
	}
	return visible
}

// dashed returns the option's spellings, as in "-out, -o".
func (o *option) dashed() string { return "-" + strings.Join(o.spellings(), ", -") }

func (o *option) description() string {
	text := o.usage
	if o.repeatable {
		text += "; repeatable"
	}
	if o.fallback != "" {
		text += " (default: " + o.fallback + ")"
	}
	return text
}

// unbroken matches a word with any line break before it, or a default of one word with its label.
var unbroken = regexp.MustCompile(`\n?(\(default: )?\S+`)

// wrap folds text that starts at column indent, and keeps its own line breaks.
func wrap(text string, indent int) string {
	var b strings.Builder
	column := indent
	for i, word := range unbroken.FindAllString(text, -1) {
		word, breaks := strings.CutPrefix(word, "\n")
		switch {
		case i == 0:
		case breaks || column+1+len(word) > helpWidth:
			b.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		default:
			b.WriteByte(' ')
			column++
		}
		b.WriteString(word)
		column += len(word)
	}
	return b.String()
}
