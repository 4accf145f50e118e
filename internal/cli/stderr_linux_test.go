package cli

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"seqjoin/internal/cli/console"
)

// openTerminal returns both sides of a new pseudo-terminal.
func openTerminal(t *testing.T) (screen, terminal *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip(err)
	}
	t.Cleanup(func() { screen.Close() })
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	must(t, err)
	t.Cleanup(func() { terminal.Close() })
	return screen, terminal
}

// startDrawing returns a run whose first bar is on the screen. It outlives its
// terminal, as one that was disowned does.
func startDrawing(t *testing.T) (p *process, screen, terminal *os.File) {
	t.Helper()
	screen, terminal = openTerminal(t)
	p = startProcessWith(t, "trap '' HUP; TERM=xterm exec seqjoin run -max-edits 0 -out pairs.tsv", func(cmd *exec.Cmd) {
		cmd.Stderr, cmd.SysProcAttr = terminal, &syscall.SysProcAttr{Setsid: true, Setctty: true, Ctty: unix.Stderr}
	})
	shown := make(chan string)
	go func() {
		line, _ := bufio.NewReader(screen).ReadString('\n')
		shown <- line
	}()
	for range 100 {
		p.feed(t)
		select {
		case line := <-shown:
			if !strings.Contains(line, "read") {
				t.Fatalf("the screen shows %q", line)
			}
			return p, screen, terminal
		case <-time.After(console.BarDelay):
		}
	}
	t.Fatal("no bar was drawn")
	return nil, nil, nil
}

// expectResult ends the input, which by now repeats its IDs and so draws a warning.
func (p *process) expectResult(t *testing.T) {
	t.Helper()
	p.feed(t)
	must(t, p.input.Close())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if rows, _ := os.ReadFile(filepath.Join(p.Dir, "pairs.tsv")); strings.HasPrefix(string(rows), "cluster1_1\tcluster1_1\t0\t") {
			return
		}
	}
	t.Fatal("no result appeared")
}

func TestClosedTerminalCostsNoResult(t *testing.T) {
	t.Parallel()
	p, screen, _ := startDrawing(t)
	must(t, screen.Close())
	time.Sleep(console.BarDelay) // for a frame to fail
	p.expectResult(t)
	must(t, p.Wait())
}

func TestStoppedTerminalCostsNoResult(t *testing.T) {
	t.Parallel()
	p, _, terminal := startDrawing(t)
	must(t, unix.IoctlSetInt(int(terminal.Fd()), unix.TCXONC, unix.TCOOFF)) // as Ctrl-S does
	p.expectResult(t)
	must(t, unix.IoctlSetInt(int(terminal.Fd()), unix.TCXONC, unix.TCOON))
	must(t, p.Wait())
}

func TestUnwritableStandardErrorCostsNoResult(t *testing.T) {
	reader, broken, err := os.Pipe()
	must(t, err)
	defer broken.Close()
	must(t, reader.Close())
	for _, redirection := range []string{"", "2>&-", "2>/dev/full"} {
		p := startProcessWith(t, "exec seqjoin run -max-edits 0 -out pairs.tsv "+redirection, func(cmd *exec.Cmd) { cmd.Stderr = broken })
		p.feed(t)
		p.expectResult(t)
		must(t, p.Wait())
	}
}
