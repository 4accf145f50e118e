package cli

import (
	"bytes"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"seqjoin/internal/synth"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expectFolder checks every file in dir, the hidden ones too.
func expectFolder(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	got := map[string]string{}
	for _, entry := range entries {
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		must(t, err)
		got[entry.Name()] = string(text)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder has %.60q, want %q", got, want)
	}
}

// A process is a run on standard input, with its outputs and -tmp in one folder
// that already has a result.
type process struct {
	*exec.Cmd
	input  *os.File
	stderr bytes.Buffer
}

var earlierResult = map[string]string{"pairs.tsv": "earlier\n"}

func startProcess(t *testing.T, stdout *os.File, commandLine string) *process {
	t.Helper()
	return startProcessWith(t, commandLine, func(cmd *exec.Cmd) {
		if stdout != nil {
			cmd.Stdout = stdout
		}
	})
}

func startProcessWith(t *testing.T, commandLine string, adjust func(*exec.Cmd)) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "sh", "-c", commandLine+" -in - -tmp . -stats stats.json")}
	p.Dir = t.TempDir()
	must(t, os.WriteFile(filepath.Join(p.Dir, "pairs.tsv"), []byte(earlierResult["pairs.tsv"]), 0o666))
	stdin, input, err := os.Pipe()
	must(t, err)
	t.Cleanup(func() { input.Close() })
	p.input, p.Stdin, p.Stderr = input, stdin, &p.stderr
	adjust(p.Cmd)
	must(t, p.Start())
	must(t, stdin.Close())
	return p
}

// feed writes more than a pipe holds, so the process is at work when it returns.
func (p *process) feed(t *testing.T) {
	t.Helper()
	must(t, synth.Write(p.input, synth.Options{Clusters: 10, Size: 60, Noise: 2000, Length: 100, Divergence: 0.05, Letters: synth.Protein}))
}

// expectQuietEnd checks the status that a shell would report, and that nothing is left.
func (p *process) expectQuietEnd(t *testing.T, sig syscall.Signal) syscall.WaitStatus {
	t.Helper()
	_ = p.Wait()
	status := p.ProcessState.Sys().(syscall.WaitStatus)
	if status.Signal() != sig && status.ExitStatus() != 128+int(sig) || p.stderr.Len() > 0 {
		t.Errorf("got %v and %q, want a quiet end by %v", p.ProcessState, &p.stderr, sig)
	}
	expectFolder(t, p.Dir, earlierResult)
	return status
}

func TestSignalEndsARunThatWaitsForInput(t *testing.T) {
	// A child inherits ignored signals, as in a background job, but not handled ones.
	handled := make(chan os.Signal, 1)
	for _, sig := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGKILL} {
		t.Run(sig.String(), func(t *testing.T) {
			if signal.Ignored(sig) {
				signal.Notify(handled, sig)
			}
			p := startProcess(t, nil, "exec seqjoin run -out pairs.tsv")
			p.feed(t)
			must(t, p.Process.Signal(sig))
			if status := p.expectQuietEnd(t, sig); sig != syscall.SIGQUIT && !status.Signaled() {
				t.Error("the process exited, so a calling script would carry on")
			}
		})
	}
}

func TestCPULimitEndsTheRunCleanly(t *testing.T) {
	p := startProcess(t, nil, "exec seqjoin run -out pairs.tsv")
	p.feed(t)
	must(t, p.Process.Signal(syscall.SIGXCPU))
	_ = p.Wait()
	if p.ProcessState.ExitCode() != 128+int(syscall.SIGXCPU) || !strings.Contains(p.stderr.String(), "CPU time") {
		t.Errorf("got %v and %q", p.ProcessState, &p.stderr)
	}
	expectFolder(t, p.Dir, earlierResult)
}

func TestIgnoredHangUpStaysIgnored(t *testing.T) {
	p := startProcess(t, nil, "trap '' HUP; exec seqjoin run -out pairs.tsv")
	p.feed(t)
	must(t, p.Process.Signal(syscall.SIGHUP))
	must(t, p.input.Close())
	must(t, p.Wait())
}

func TestClosedPipeEndsTheRunQuietly(t *testing.T) {
	for _, when := range []string{"searching", "writing"} {
		t.Run(when, func(t *testing.T) {
			reader, stdout, err := os.Pipe()
			must(t, err)
			p := startProcess(t, stdout, "exec seqjoin run")
			must(t, stdout.Close())
			p.feed(t)
			if when == "writing" {
				must(t, p.input.Close())
				_, err = reader.Read(make([]byte, 100))
				must(t, err)
			} else if _, err := os.Stat("/proc/self"); err != nil {
				t.Skip("only Linux reports a closed pipe before a write")
			}
			must(t, reader.Close())
			p.expectQuietEnd(t, syscall.SIGPIPE)
		})
	}
}

func TestFileSizeLimitKeepsTheEarlierResult(t *testing.T) {
	p := startProcess(t, nil, "ulimit -f 8; exec seqjoin run -out pairs.tsv")
	p.feed(t)
	must(t, p.input.Close())
	_ = p.Wait()
	if p.ProcessState.ExitCode() != exitFailure || !strings.Contains(p.stderr.String(), "file too large") {
		t.Errorf("got %v and %q", p.ProcessState, &p.stderr)
	}
	expectFolder(t, p.Dir, earlierResult)
}
