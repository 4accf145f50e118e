package workflowtest

import "fmt"

func testSplit(f folder, recipe string) {
	f.run("mv proteins.fasta families.fasta")
	for _, input := range []struct {
		command     string
		least, most int // records in the test set
	}{
		{"cat families.fasta", 22, 23},
		{"cat cases/one-large-group.fa", 20, 20},
		// The large group has the shortest records, and so comes last.
		{"cat cases/one-large-group.fa; seqjoin generate -clusters 1 -size 100 -length 40 -divergence 0.05", 40, 40},
		{"cat cases/repeated-ids.fa", 1, 1},
		{"grep -A 1 --no-group-separator '^>big' cases/one-large-group.fa", 0, 0},
		// Unrelated records with one ID, and IDs that are equal as numbers.
		{"sed 's/^>noise/>cluster1_/' families.fasta", 22, 23},
		{`sed -E 's/^>cluster([0-9]+)_1/>\1/; s/^>cluster([0-9]+)_2/>0\1/; s/^>cluster([0-9]+)_3/>\1.0/' families.fasta`, 22, 23},
	} {
		f.run("{ " + input.command + "; } > proteins.fasta\n" + recipe)
		f.run("sort test.ids train.ids | cmp - <(sed -n 's/^>//p' proteins.fasta | sort)")
		f.prints("comm -12 <(sort test.ids) <(sort train.ids)", "")
		f.run(fmt.Sprintf(": %q; tested=$(wc -l < test.ids); ((tested >= %d && tested <= %d))", input.command, input.least, input.most))
		f.prints(`seqjoin run -in proteins.fasta -lambda 0.2 -method exact |
			awk 'FILENAME == "test.ids" { test[$1]; next } ($1 in test) != ($2 in test)' test.ids -`, "")
	}
}
