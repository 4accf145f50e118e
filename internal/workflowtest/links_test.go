package workflowtest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestLinksLeadToPagesAndHeadings(t *testing.T) {
	pages, _ := filepath.Glob(repository + "/docs/*.md")
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, path := range append(pages, repository+"/README.md", repository+"/docs/workflows/README.md") {
		for _, match := range link.FindAllStringSubmatch(page(t, path), -1) {
			target, anchor := path, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); err != nil || anchor != "" && !anchors(page(t, target))[anchor] {
				t.Errorf("%s: %s leads nowhere", path, match[0])
			}
		}
	}
}

// anchors are the names that GitHub gives to a page's headings.
func anchors(text string) map[string]bool {
	names, punctuation := map[string]bool{}, regexp.MustCompile(`[^\pL\d _-]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(text, -1) {
		names[strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-")] = true
	}
	return names
}
