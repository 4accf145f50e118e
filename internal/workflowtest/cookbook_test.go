package workflowtest

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

var shellBlock = regexp.MustCompile("(?s)```sh\n(.*?)```")

// recipes returns the cookbook's commands by heading.
func recipes(t *testing.T) map[string]string {
	page, err := os.ReadFile(repository + "/docs/cookbook.md")
	if err != nil {
		t.Fatal(err)
	}
	commands := map[string]string{}
	for section := range strings.SplitSeq(string(page), "\n## ") {
		heading, _, _ := strings.Cut(section, "\n")
		for _, block := range shellBlock.FindAllStringSubmatch(section, -1) {
			commands[heading] += block[1]
		}
	}
	return commands
}

// recipeTests run a heading's commands and check what they wrote.
var recipeTests = map[string]func(f folder, recipe string){
	"Remove redundancy": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -c '>' nr.fasta; wc -l < clusters.tsv", "30\n113")
		f.prints("seqjoin run -in nr.fasta -lambda 0.1 -method exact", "")
	},
	"Check a test set against a training set": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("sort leaked.txt | xargs", "cluster1_5 cluster2_5 cluster3_5 cluster4_5")
	},
	"Split without leakage": testSplit,
	"Cluster amplicons": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -c '>' otus.fasta; grep -c 'size=90' otus.fasta; grep -c ^H otus.uc", "6\n6\n18")
	},
	"Feed MCL": func(f folder, recipe string) {
		if _, err := exec.LookPath("mcl"); err != nil {
			f.Skip("mcl is not installed")
		}
		f.run(recipe)
		f.prints("wc -l < families.txt; wc -w < families.txt", "20\n103")
	},
	"Run on a cluster with Slurm":     testSlurm,
	"Run on a cluster with Snakemake": testSnakemake,
	"Coming from CD-HIT, MMseqs2 or VSEARCH": func(f folder, recipe string) {
		f.run(recipe)
		f.prints("grep -hc '^>' nr90 nr90.clstr res_rep_seq.fasta nr95 nr95.clstr centroids.fasta | xargs", "30 30 30 6 6 6")
		f.prints("grep -hc '' known.tsv hits.m8 res_cluster.tsv fast.uc pairs.b6 copies.tsv | xargs", "16 16 113 30 36 24")
		f.prints("cut -f 1 linked_cluster.tsv | uniq | wc -l", "30")
		f.prints("test -s distinct.fasta; seqjoin run -in distinct.fasta -max-edits 0", "")
	},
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

func TestFragmentDoesNotJoinItsParent(t *testing.T) {
	newFolder(t).prints(`{ head -n 2 proteins.fasta; echo '>half'; sed -n 2p proteins.fasta | cut -c 1-100; } |
		seqjoin run -in - -lambda 0.3 -method exact`, "")
}
