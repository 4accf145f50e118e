package main

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const (
	tableHead = "| row | command | runs | median, s | peak, MiB | result |\n|---|---|--:|--:|--:|---|"

	mebibyte = 1 << 20
	gigabyte = 1_000_000_000
)

// lines are those of the table for a result and its baseline.
func (r *result) lines(row string) string {
	if r.baseline == nil {
		return r.line(row)
	}
	return r.line(row) + r.baseline.line("")
}

func (r *result) line(row string) string {
	if r.skipped != "" {
		return fmt.Sprintf("| %s | %s | 0 | | | %s |\n", row, r.label, r.skipped)
	}
	if r.untimed {
		return fmt.Sprintf("| %s | %s | 1 | | | %s |\n", row, r.label, strings.Join(r.findings, "; "))
	}
	return fmt.Sprintf("| %s | %s | %d | %.2f | %s | %s |\n",
		row, r.label, len(r.seconds), r.median(), grouped(int(r.peakBytes/mebibyte)), strings.Join(r.findings, "; "))
}

// grouped writes a number with commas.
func grouped(n int) string { return message.NewPrinter(language.English).Sprint(n) }

func (r *result) note(format string, values ...any) {
	r.findings = append(r.findings, fmt.Sprintf(format, values...))
}

func (r *result) noteRatio(base *result, name string) float64 {
	ratio := r.median() / base.median()
	r.note("%.2f× the time of %s", ratio, name)
	return ratio
}
