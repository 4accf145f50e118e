package workflowtest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func page(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestReadmeShowsWhatItsCommandPrints(t *testing.T) {
	blocks := strings.Split(page(t, repository+"/README.md"), "```")
	command, shown := strings.TrimPrefix(blocks[1], "sh\nmake\n"), strings.TrimSpace(blocks[3])
	f := newFolder(t)
	clone, err := filepath.Abs(repository)
	if err != nil {
		t.Fatal(err)
	}
	f.prints(`ln -s "$PROGRAM" '`+clone+`/testdata' .; set +o pipefail; `+command, regexp.MustCompile(" +").ReplaceAllString(shown, "\t"))
}

func TestReadmeJobs(t *testing.T) {
	jobs := regexp.MustCompile("(?m)^\\| .* \\| `(seqjoin .*)` \\|$").FindAllStringSubmatch(page(t, repository+"/README.md"), -1)
	if commands := strings.Count(page(t, repository+"/README.md"), "`seqjoin "); len(jobs) != commands || commands == 0 {
		t.Fatalf("%d jobs for %d commands", len(jobs), commands)
	}
	f := newFolder(t)
	f.run(`awk 'NR % 2 { id = substr($0, 2); next } { print "@" id "\n" $0 "\n+\n" $0 }' uniques.fasta | tee gut.fastq screen.fastq > soil.fastq
		cut -c 1-20 uniques.fasta | tee umis.fasta > guides.fasta
		printf 'junction_aa\nCASSLGQF\nCASSLGF\n' > airr.tsv`)
	for _, job := range jobs {
		if f.run(job[1]) == "" {
			t.Errorf("%s printed nothing", job[1])
		}
	}
}
