// Package workflowtest runs the cookbook's commands and the scheduler workflows.
package workflowtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const repository = "../.."

// programFolder holds the seqjoin under test.
var programFolder string

func TestMain(m *testing.M) {
	if runtime.GOOS != "linux" { // the workflows need GNU tools
		return
	}
	programFolder, _ = os.MkdirTemp("", "seqjoin-workflows")
	defer os.RemoveAll(programFolder)
	if out, err := exec.Command("go", "build", "-o", programFolder+"/seqjoin", repository).CombinedOutput(); err != nil {
		panic(err.Error() + "\n" + string(out))
	}
	m.Run()
}

// The proteins are 20 families of 5, 10 unrelated records and 3 copies, in an
// order that is neither that of their IDs nor of their lengths. The amplicons
// are 6 families whose third member is the most abundant.
const makeInputs = `
seqjoin generate -clusters 20 -size 5 -noise 10 -length 200 -divergence 0.04 | seqjoin cluster -in - -max-edits 0 -representatives all.fasta -out /dev/null
paste - - < all.fasta > all.tsv
{ cat all.tsv; grep '^>cluster[123]_1\s' all.tsv | sed 's/^>/>copy-/'; } | shuf --random-source=all.fasta | tr '\t' '\n' > proteins.fasta
grep -E '^>(cluster[1-4]_5|noise)' all.tsv | tr '\t' '\n' > test.fasta
grep -E '^>cluster[0-9]+_[1-4]' all.tsv | tr '\t' '\n' > train.fasta
seqjoin generate -clusters 6 -size 4 -length 400 -divergence 0.01 -alphabet nucleotide |
	sed -E '/^>/ { s/_3$/&;size=90/; s/_[124]$/&;size=2/ }' > uniques.fasta`

// A folder is a user's working folder, with inputs and the workflows.
type folder struct {
	*testing.T
	path string
}

func newFolder(t *testing.T) folder {
	f := folder{t, t.TempDir()}
	if err := os.CopyFS(filepath.Join(f.path, "workflows"), os.DirFS(repository+"/docs/workflows")); err != nil {
		t.Fatal(err)
	}
	f.run(makeInputs)
	return f
}

// try runs a script. Programs in the folder's bin come first on its PATH.
func (f folder) try(script string) (stdout, stderr string, err error) {
	var messages strings.Builder
	shell := exec.CommandContext(f.Context(), "bash", "-euo", "pipefail", "-c", script)
	shell.Dir, shell.Stderr = f.path, &messages
	shell.Env = append(os.Environ(), "LC_ALL=C", "XDG_CACHE_HOME="+f.path, "PROGRAM="+programFolder+"/seqjoin",
		"PATH="+f.path+"/bin:"+programFolder+":"+os.Getenv("PATH"))
	out, err := shell.Output()
	return strings.TrimSpace(string(out)), messages.String(), err
}

func (f folder) run(script string) string {
	f.Helper()
	stdout, stderr, err := f.try(script)
	if err != nil {
		f.Fatalf("%s\n%v\n%s\n%s", script, err, stdout, stderr)
	}
	return stdout
}

func (f folder) prints(script, want string) {
	f.Helper()
	if got := f.run(script); got != want {
		f.Errorf("%s\nprinted %q, want %q", script, got, want)
	}
}

func (f folder) refuses(script, message string) {
	f.Helper()
	if _, stderr, err := f.try(script); err == nil || !strings.Contains(stderr, message) {
		f.Errorf("%s\ngot %v, want a failure with %q\n%s", script, err, message, stderr)
	}
}

// matchesSingleRun compares the results in join/ with those of one process.
func (f folder) matchesSingleRun(flags, clusterFlags string) {
	f.Helper()
	f.run("test -s join/pairs.tsv; seqjoin run " + flags + " | cmp - join/pairs.tsv")
	f.run("seqjoin cluster " + flags + " " + clusterFlags + " -representatives single.fasta | cmp - join/clusters.tsv")
	f.run("cmp single.fasta join/representatives.fasta")
}
