package pipeline_test

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/job"
)

func TestLettersSpillOnlyIfTheSearchNeedsTheRoom(t *testing.T) {
	const recordLetters = 100_000
	for mebibytes, spills := range map[int]bool{44: false, 70: true} {
		sequences := make([][]byte, mebibytes<<20/recordLetters)
		for i := range sequences {
			sequences[i] = bytes.Repeat([]byte("A"), recordLetters+i)
		}
		settings := job.Settings{Inputs: jointest.Sources(sequences), Alphabet: fasta.Protein, Threads: 1, Memory: job.MinMemory, TempDir: t.TempDir()}
		p, err := pipeline.New(settings, pipeline.Keep{})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := p.Load(t.Context(), settings.Inputs, nil); err != nil || (p.Figures().SpilledBytes > 0) != spills {
			t.Errorf("%d MiB of letters spill %d bytes (%v)", mebibytes, p.Figures().SpilledBytes, err)
		}
		if err := p.Close(); err != nil {
			t.Error(err)
		}
	}
}

func TestABudgetThatCannotBeMappedShrinksWithAWarning(t *testing.T) {
	var warning string
	j := toyJob{job.Settings{Memory: 1 << 62, Warn: func(message string) { warning += message }}, toySequences(500), 0, 1, 0}
	got, _, err := j.run(t.Context())
	if err != nil || !bytes.Equal(got, bruteForce(j.sequences, 0)) || !strings.Contains(warning, "ulimit -v") {
		t.Errorf("wrong rows, or the warning %q (%v)", warning, err)
	}
}

// The collector aborts if it finds a pointer that it did not see being made.
func TestJoinsSurviveAStrictCollector(t *testing.T) {
	if testing.Short() {
		t.Skip("collects thousands of times")
	}
	again := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "TestAStarvedJoin$")
	again.Env = append(os.Environ(), "GOGC=1", "GODEBUG=gccheckmark=1,clobberfree=1")
	if output, err := again.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, output)
	}
}

func TestAStarvedJoin(t *testing.T) {
	defer jointest.Starve()()
	j := toyJob{job.Settings{Threads: 2, TempDir: t.TempDir()}, toySequences(8000), 2000, 1, 8}
	if got, stats, err := j.run(t.Context()); err != nil || stats.SpilledBytes == 0 || !bytes.Equal(got, bruteForce(j.sequences, j.border)) {
		t.Errorf("wrong rows, or %d bytes spilled (%v)", stats.SpilledBytes, err)
	}
}
