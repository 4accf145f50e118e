package cli

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

const repository = "../.."

// TestMain puts the real program on the PATH: signals and exit codes are part
// of what is tested.
func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "seqjoin-test")
	if err == nil {
		defer os.RemoveAll(dir)
		err = installProgram(dir)
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

func detectsRaces() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func installProgram(dir string) error {
	linking := "-race=" + strconv.FormatBool(detectsRaces())
	if runtime.GOOS == "linux" && !detectsRaces() {
		linking = "-ldflags=-E seqjoin/internal/entry.start" // as the Makefile links
	}
	build := exec.Command("go", "build", linking, "-o", dir, repository)
	if messages, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, messages)
	}
	return errors.Join(
		os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")),
		os.Setenv("GORACE", "atexit_sleep_ms=0"))
}

func TestScripts(t *testing.T) {
	root, err := filepath.Abs(repository)
	must(t, err)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(root, "testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("REPO", root)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Condition: func(name string) (bool, error) {
			switch name {
			case "root":
				return os.Geteuid() == 0, nil
			case "race":
				return detectsRaces(), nil
			case "acl":
				return exec.Command("setfacl", "-m", "u:65534:r", t.TempDir()).Run() == nil, nil
			case "strace":
				return exec.Command("strace", "-o", os.DevNull, "true").Run() == nil, nil
			case "mounts": // in a namespace of its own, which needs no privilege
				return exec.Command("unshare", "-rm", "mount", "-t", "tmpfs", "tmpfs", t.TempDir()).Run() == nil, nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
	})
}

// exits is the script command "exits CODE PROGRAM ARGS...". It also checks that
// the failure left standard output empty.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
	if ts.ReadFile("stdout") != "" {
		ts.Fatalf("a failure wrote to standard output")
	}
}
