package cli

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"seqjoin/internal/cli/console"
	"seqjoin/internal/cli/safefile"
)

// HandleSignals makes the signals that end a process remove unfinished outputs.
// It does not wait for the job, which may be blocked in a read that nothing can cancel.
func HandleSignals() {
	// A broken standard error must not end the run. A broken output still does, by its error.
	signal.Ignore(syscall.SIGPIPE)

	received := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGXCPU} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(received, s)
		}
	}
	go func() {
		s := (<-received).(syscall.Signal)
		safefile.AbandonDrafts()
		switch s {
		case syscall.SIGQUIT: // Go's own answer would be a stack trace
		case syscall.SIGXCPU: // which Go would ignore
			console.Say("the limit on CPU time was reached (SIGXCPU): ask for more time, or raise ulimit -t")
		default: // a shell stops its script only if the child died of the signal
			signal.Reset(s)
			_ = syscall.Kill(os.Getpid(), s)
			time.Sleep(time.Second) // for its delivery
		}
		os.Exit(128 + int(s))
	}()
}
