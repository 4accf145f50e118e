package workflowtest

import (
	"regexp"
	"strings"
	"testing"
)

var shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")

// recipes returns the cookbook's commands by heading.
func recipes(t *testing.T) map[string]string {
	commands := map[string]string{}
	for section := range strings.SplitSeq(page(t, repository+"/docs/cookbook.md"), "\n## ") {
		heading, _, _ := strings.Cut(section, "\n")
		for _, block := range shellBlock.FindAllStringSubmatch(section, -1) {
			commands[heading] += block[1]
		}
	}
	return commands
}

func TestCookbook(t *testing.T) {
	commands := recipes(t)
	if len(commands) != len(recipeTests) {
		t.Errorf("the cookbook has %d recipes for %d tests", len(commands), len(recipeTests))
	}
	for heading, recipe := range commands {
		t.Run(heading, func(t *testing.T) {
			test, ok := recipeTests[heading]
			if !ok {
				t.Fatal("this recipe has no test")
			}
			test(newFolder(t), recipe)
		})
	}
}
