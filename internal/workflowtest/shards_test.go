package workflowtest

import (
	"regexp"
	"strings"
	"testing"
)

func (f folder) gatherShards(flags string) {
	f.Helper()
	f.run("workflows/shards plan join 3 " + flags + `
		for i in $(workflows/shards missing join); do workflows/shards run join $i; done
		workflows/shards gather join`)
}

func TestGatherGivesTheSingleRun(t *testing.T) {
	for name, test := range map[string]struct{ prepare, flags, clusterFlags string }{
		"plain":        {"", "-in proteins.fasta", ""},
		"two files":    {"gzip -c test.fasta > 'a b.gz'", "--in='a b.gz' -in train.fasta -max-edits 12", ""},
		"full headers": {`sed 's/^>/>é \\ /' proteins.fasta > long.fasta`, "-in long.fasta -full-header", ""},
		"lines":        {"grep -v '>' proteins.fasta > lines.txt", "-lines -in lines.txt -alphabet text", ""},
		"both strands": {"", "-in uniques.fasta -strand both", "-distances"},
		"fragments":    {`sed '/^>/! s/^.\{50\}//; s/^>/>part-/' train.fasta > parts.fasta`, "-in parts.fasta -in proteins.fasta -contain -min-cover 0.5 -recall 1", "-distances"},
		"local":        {"", "-in proteins.fasta -local -identity 0.8 -coverage 0.5 -recall 1", "-distances"},
		"local parts":  {`sed '/^>/! s/^.\{50\}//; s/^>/>part-/' train.fasta > parts.fasta`, "-in parts.fasta -in proteins.fasta -local -contain -recall 1", "-distances"},
		"counts":       {"", "-in uniques.fasta -identity 0.988 -ambiguous mismatch", "-order size -sizes -assign nearest -min-size 3"},
		"table": {`{ echo id,v,n,seq; paste - - < proteins.fasta | awk '{ print $1 "," NR % 2 "," NR "," substr($2, 1, 12) }'; } > table.csv`,
			"-in table.csv -column seq -id-column id -group-column v -size-column n -hamming -max-edits 2", "-order size -sizes"},
		"listed files": {`printf 'train.fasta\r\n\r\n test.fasta' > list`, "-in-list list -in proteins.fasta -file-ids -identity 0.9 -min-length 190", ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFolder(t)
			f.run(test.prepare)
			f.gatherShards(test.flags + " " + test.clusterFlags)
			f.run("cd workflows; ./shards cluster ../join")
			f.matchesSingleRun(test.flags, test.clusterFlags)
		})
	}
}

func TestGatherKeepsTheRowsOfRepeatedIDs(t *testing.T) {
	f := newFolder(t)
	const flags = "-in proteins.fasta -in test.fasta"
	f.gatherShards(flags)
	f.run("seqjoin run " + flags + " | sort | cmp - <(sort join/pairs.tsv)")
	f.refuses("workflows/shards cluster join", "ambiguous")
}

func TestShardsRefuse(t *testing.T) {
	f := newFolder(t)
	f.run("workflows/shards plan join 3 -in proteins.fasta; workflows/shards run join 2")
	for arguments, message := range map[string]string{
		"gather join":                                "missing: 1,3",
		"plan join 4 -in proteins.fasta":             "is for another",
		"plan join 3 -in proteins.fasta -lambda 0.1": "is for another",
		"plan join 3 -in train.fasta":                "is for another",
		"plan new 0 -in train.fasta":                 "no number of shards",
		"plan new 3 -in -":                           "regular file",
		"plan new 3 -in train.fasta -format=paf":     "not for this workflow",
		"plan new 3 -in train.fasta -best 1":         "needs every pair",
		"plan new 3 -in train.fasta test.fasta":      "is no flag",
		"plan new 3 -in train.fasta -lambda":         "needs a value",
		"plan new 3 -in train.fasta -lambda 15":      "-lambda",
		"plan new 3 -in train.fasta -order weight":   "-order",
		"cluster join -fixed test.fasta":             "finds no pairs with that file",
		"run new 1":                                  "no plan",
	} {
		f.refuses("workflows/shards "+arguments, message)
	}
	f.run("test ! -e join/pairs.tsv -a ! -e new; cat test.fasta >> proteins.fasta")
	f.refuses("workflows/shards run join 1", "is for another")
}

func TestShardsNoticeAChangeToAListedFile(t *testing.T) {
	f := newFolder(t)
	f.run(`printf 'train.fasta\ntest.fasta' > list; workflows/shards plan join 3 -in-list list; echo >> test.fasta`)
	f.refuses("workflows/shards run join 1", "is for another")
}

func TestShardsKnowEveryFlag(t *testing.T) {
	f := newFolder(t)
	// Max-Min takes no pairs, so its parameters have no place in the workflow.
	help := f.run("seqjoin run -h; seqjoin cluster -h | sed '/maxmin only/,$d'")
	flags := regexp.MustCompile(`(?m)^  (-[a-z-]+)`).FindAllStringSubmatch(help, -1)
	if len(flags) < 50 {
		t.Fatalf("only %d flags in the help", len(flags))
	}
	for _, flag := range flags {
		if _, stderr, _ := f.try("workflows/shards check join 3 " + flag[1] + "=x"); strings.Contains(stderr, "is no flag") {
			t.Error(stderr)
		}
	}
}
