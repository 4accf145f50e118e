package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
)

// updatePage puts a row's new lines in the place of its old ones in a Markdown
// page. Programs that did not run are left out.
func updatePage(path, row string, results []*result) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	old := regexp.MustCompile(`(?m)^\| ` + regexp.QuoteMeta(row) + ` \|.*\n(\|  \|.*\n)*`).FindIndex(text)
	if old == nil {
		return fmt.Errorf("%s has no table line that starts with %s", path, row)
	}
	var lines strings.Builder
	for _, r := range results {
		if r.skipped == "" {
			lines.WriteString(r.line(row))
			row = ""
		}
	}
	return os.WriteFile(path, fmt.Appendf(nil, "%s%s%s", text[:old[0]], &lines, text[old[1]:]), 0o666)
}
