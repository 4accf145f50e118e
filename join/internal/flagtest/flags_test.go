// Package flagtest runs the command with random combinations of all its flags.
// Each must give what plain loops give, or be refused for a reason.
package flagtest

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "flagtest")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	binary = filepath.Join(dir, "seqjoin")
	if output, err := exec.Command("go", "build", "-o", binary, "seqjoin").CombinedOutput(); err != nil {
		log.Panicf("%v: %s", err, output)
	}
	m.Run()
}

var seeds = flag.Uint64("seeds", 200, "combinations to try")

func TestRandomCombinationsOfFlags(t *testing.T) {
	var refused uint64
	for seed := range jointest.Seeds(*seeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c := newCombination(t, seed)
			if seed%2 == 0 {
				c.tryRun()
			} else {
				c.tryCluster()
			}
			if c.meaningless {
				refused++
			}
		})
	}
	if refused == 0 || refused > jointest.Seeds(*seeds)/3 {
		t.Errorf("%d combinations were refused", refused)
	}
}

// A combination is an input, and the flags drawn so far.
type combination struct {
	*testing.T
	jointest.Case
	random *rand.Rand
	dir    string

	records     []record // of the three files, without those that are too short
	files       [3]string
	number      func(collections ...int) // settles the records, given the collection of each file
	args        []string
	meaningless bool
}

func (c *combination) oneIn(n int) bool { return c.random.IntN(n) == 0 }

func pick[T any](c *combination, values ...T) T { return values[c.random.IntN(len(values))] }

func (c *combination) add(args ...any) {
	for _, arg := range args {
		c.args = append(c.args, fmt.Sprint(arg))
	}
}

// maybe adds a flag one time in n. One that has no meaning here comes far less often.
func (c *combination) maybe(n int, meaningful bool, args ...any) bool {
	if !c.oneIn(n) || !meaningful && !c.oneIn(12) {
		return false
	}
	c.add(args...)
	c.meaningless = c.meaningless || !meaningful
	return true
}

func newCombination(t *testing.T, seed uint64) *combination {
	sequences, err := jointest.NewMeasureCase(seed, 24)
	if err != nil {
		t.Fatal(err)
	}
	c := &combination{T: t, Case: sequences, random: rand.New(rand.NewPCG(seed, 3)), dir: t.TempDir()}
	c.add("-alphabet", c.Alphabet, "-seed", seed, "-threads", c.Threads, "-stats", "stats.json", "-quiet")
	c.maybe(3, true, "-memory", "128M")
	c.maybe(8, true, "-report", "report.html")
	if c.BothStrands {
		c.add("-strand", "both")
	}
	return c
}

// addEditFlags says what the case calls similar.
func (c *combination) addEditFlags() {
	switch value := c.Threshold.Value(); {
	case c.Threshold.Measure() == job.MeasureMaxEdits:
		c.add("-max-edits", value)
	case c.oneIn(2):
		c.add("-identity", fmt.Sprintf("%.2f", 1-value))
	default:
		c.add("-lambda", value)
	}
	if c.Contain {
		c.add("-contain")
	}
	if cover := c.MinCover.Value(); cover > 0 {
		c.add("-min-cover", cover)
	}
	if c.Hamming {
		c.add("-hamming")
	}
	if c.Ambiguous != "" {
		c.add("-ambiguous", c.Ambiguous)
	}
	if c.Contain {
		c.maybe(2, false, "-hamming")
	} else {
		c.maybe(4, false, "-min-cover", 0.5)
	}
	if c.Alphabet == fasta.Text {
		c.maybe(2, false, "-ambiguous", "match")
	}
}

// execute returns the rows that a command writes, and whether it calls them complete.
// It checks that the command is refused, with a reason, just when it has no meaning.
func (c *combination) execute(command string, more ...string) (rows [][]string, complete bool) {
	cmd := exec.Command(binary, slices.Concat([]string{command}, c.args, more)...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stderr, cmd.Env = c.dir, &stderr, append(os.Environ(), "SEQJOIN_KERNEL="+string(c.Kernel))
	output, err := cmd.Output()
	if c.meaningless {
		if cmd.ProcessState.ExitCode() != 2 || !usageError.Match(stderr.Bytes()) || len(output) > 0 {
			c.fail("want a usage error, got %v: %s", err, &stderr)
		}
		return nil, false
	}
	var stats struct{ Complete bool }
	if err == nil {
		text, readErr := os.ReadFile(filepath.Join(c.dir, "stats.json"))
		err = errors.Join(readErr, json.Unmarshal(text, &stats))
	}
	if err != nil {
		c.fail("%s %s: %v: %s", command, more, err, &stderr)
	}
	for line := range strings.Lines(string(output)) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows, stats.Complete
}

var usageError = regexp.MustCompile(`-[a-z-]+: .{20,}`)

func (c *combination) fail(format string, args ...any) {
	c.Fatalf("%s:\n%s", strings.Join(c.args, " "), fmt.Sprintf(format, args...))
}

func (c *combination) write(name, text string) {
	if err := os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o600); err != nil {
		c.Fatal(err)
	}
}

func (c *combination) wantRows(got, want []string) {
	for i := range max(len(got), len(want)) {
		if i >= min(len(got), len(want)) || got[i] != want[i] {
			c.fail("%d rows, want %d; from row %d:\n got %q\nwant %q", len(got), len(want), i, got[i:min(i+3, len(got))], want[i:min(i+3, len(want))])
		}
	}
}
