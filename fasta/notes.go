package fasta

import (
	"cmp"
	"fmt"
	"slices"
)

// A note is a warning. A Reader warns once of each cause.
type note struct{ cause, text string }

// Occurrences are counted, and the first is described.
type occurrences struct {
	count int64
	first string
}

func (t *occurrences) add(later occurrences) {
	if t.count == 0 {
		t.first = later.first
	}
	t.count += later.count
}

// notes are what is worth a warning in a stretch of the input. They wait here
// for their turn, so that warnings do not depend on which goroutine is faster.
type notes struct {
	list                       []note
	letterless, missing, short occurrences // records that were skipped
	empty                      occurrences // sources without records
	placeholder                string      // the first among missing that is more than empty or NA, in quotes
}

func (n *notes) skipped() int64 { return n.letterless.count + n.missing.count + n.short.count }

func (n *notes) has(cause string) bool {
	return slices.ContainsFunc(n.list, func(known note) bool { return known.cause == cause })
}

func (n *notes) add(cause, text string) {
	if !n.has(cause) {
		n.list = append(n.list, note{cause, text})
	}
}

// merge adds the notes on the next stretch, and returns those of a new cause.
func (n *notes) merge(later *notes) []note {
	known := len(n.list)
	for _, note := range later.list {
		n.add(note.cause, note.text)
	}
	n.letterless.add(later.letterless)
	n.missing.add(later.missing)
	n.placeholder = cmp.Or(n.placeholder, later.placeholder)
	n.short.add(later.short)
	n.empty.add(later.empty)
	return slices.Clip(n.list[known:])
}

// closing returns the warnings that have to wait for the end of the input.
func (n *notes) closing(records int64, minLength int) (warnings []string) {
	report := func(skipped occurrences, reason string) {
		if skipped.count > 0 {
			warnings = append(warnings, fmt.Sprintf("skipped %s %s; the first is %s", plural(skipped.count, "record"), reason, skipped.first))
		}
	}
	report(n.letterless, "without letters")
	if n.placeholder == "" {
		report(n.missing, "whose sequence is empty or NA")
	} else {
		report(n.missing, "whose sequence is empty, NA or a placeholder such as "+n.placeholder)
	}
	report(n.short, fmt.Sprintf("with fewer than %d letters", minLength))
	switch {
	case records == 0 && len(warnings) > 0:
		warnings[len(warnings)-1] += "; no records are left"
	case n.empty.count > 1:
		warnings = append(warnings, fmt.Sprintf("no records in %d files; the first is %s", n.empty.count, n.empty.first))
	case n.empty.count == 1:
		warnings = append(warnings, "no records in "+n.empty.first)
	case records == 0:
		warnings = append(warnings, "no records in the input")
	}
	return warnings
}

func plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
