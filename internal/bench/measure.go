package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// The files that a program writes in its working folder.
const (
	outputName          = "out"
	representativesName = outputName + "_rep_seq.fasta"
	stdoutName          = "stdout"
	statsName           = "stats.json"
)

// A program is a command line to measure.
type program struct {
	name, label string
	argv, env   []string
	// stdout, if not "", is another name for the file of its standard output.
	stdout string
	// piped, if not "", is a file that it gets through a pipe on its standard input.
	piped string
	// limit, if not 0, is the time after which a run is ended.
	limit time.Duration
	// skipped says why the program does not run.
	skipped string
}

// A result is what the runs of a program measured.
type result struct {
	program
	// folder has the files of the last run.
	folder    string
	seconds   []float64
	peakBytes int64
	processor time.Duration // of the last run
	untimed   bool          // only what it counts is reported
	findings  []string
	goals     []goal
	// baseline is the same command of another seqjoin, or nil.
	baseline *result
}

func (r *result) output() string { return filepath.Join(r.folder, outputName) }

func (r *result) median() float64 {
	sorted := slices.Sorted(slices.Values(r.seconds))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// inTurn alternates the programs, so that a busy spell slows them alike.
func (b *bench) inTurn(programs ...program) ([]*result, error) {
	results := make([]*result, len(programs))
	for i, p := range programs {
		if p.name != ownName && !b.peers {
			p.skipped = "-peers=false"
		}
		results[i] = &result{program: p, baseline: b.baselineOf(p)}
	}
	for range b.runs {
		for _, r := range results {
			if err := cmp.Or(b.measureAgain(r), b.measureBaseline(r)); err != nil {
				return nil, err
			}
		}
	}
	return results, compareWithBaselines(results)
}

// measureAgain adds a run, unless those so far have taken long enough.
func (b *bench) measureAgain(r *result) error {
	spent := 0.0
	for _, seconds := range r.seconds {
		spent += seconds
	}
	if r.skipped != "" || spent > b.enough.Seconds() {
		return nil
	}
	if err := b.measure(r); err != nil {
		return err
	}
	log.Printf("%.2f s: %s", r.seconds[len(r.seconds)-1], r.label)
	return nil
}

// once runs a program whose time is not reported.
func (b *bench) once(p program) (*result, error) {
	r := &result{program: p}
	return r, b.measure(r)
}

// measure adds a run, in an empty folder: MMseqs2 would resume from its files.
func (b *bench) measure(r *result) (err error) {
	if err := os.RemoveAll(r.folder); err != nil {
		return err
	}
	if r.folder, err = os.MkdirTemp(b.rowScratch, "run"); err != nil {
		return err
	}
	stdout, err := os.Create(filepath.Join(r.folder, cmp.Or(r.stdout, stdoutName)))
	if err != nil {
		return err
	}
	defer stdout.Close()
	var messages tail
	ctx, cancel := context.WithTimeout(b.ctx, cmp.Or(r.limit, math.MaxInt64))
	defer cancel()
	cmd := command(ctx, r.folder, r.argv...)
	cmd.Stdout, cmd.Stderr = stdout, &messages
	cmd.Env = slices.Concat(cmd.Environ(), []string{"TMPDIR=" + r.folder}, r.env)
	if r.piped != "" {
		input, err := os.Open(r.piped)
		if err != nil {
			return err
		}
		defer input.Close()
		cmd.Stdin = bufio.NewReader(input) // an *os.File would be passed on as it is
	}

	start := time.Now()
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("%s: %w\n%s", strings.Join(r.argv, " "), cmp.Or(ctx.Err(), err), messages)
	}
	r.seconds = append(r.seconds, time.Since(start).Seconds())
	r.processor = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	r.peakBytes = max(r.peakBytes, peak)
	return nil
}

// command returns a process that an interrupt ends, together with its children.
func command(ctx context.Context, folder string, argv ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Dir, cmd.Stderr = folder, os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}

// A tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	*t = append(*t, p...)
	*t = slices.Delete(*t, 0, max(0, len(*t)-2048))
	return len(p), nil
}
