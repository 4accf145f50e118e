package console

import (
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// Standard error may be a terminal that was closed or stopped with Ctrl-S, or a
// pipe that nobody reads. None of that may fail or hold up a job, so all text
// for it goes through a queue, and the one goroutine that writes ignores errors.
var stderr = newErrorStream(os.Stderr)

const (
	queuedTexts = 256 // far more than the warnings of a job; frames take at most half

	// patience is how long a job waits for a message to be shown, which keeps
	// it apart from the rows where both go to one screen or file.
	patience = time.Second
)

// An errorStream is the queue in front of a file.
type errorStream struct {
	queue chan queuedText
}

type queuedText struct {
	text    []byte
	written chan struct{}
}

func newErrorStream(file *os.File) *errorStream {
	s := &errorStream{queue: make(chan queuedText, queuedTexts)}
	go func() {
		for q := range s.queue {
			if len(q.text) > 0 {
				_, _ = file.Write(q.text)
			}
			close(q.written)
		}
	}()
	return s
}

func (s *errorStream) add(text []byte) (written <-chan struct{}) {
	q := queuedText{text, make(chan struct{})}
	s.queue <- q
	return q.written
}

// Say writes one line in the program's name.
func Say(line string) {
	stderr.add([]byte("seqjoin: " + line + "\n"))
	stderr.settle()
}

// settle waits, but not for long, until all is written.
func (s *errorStream) settle() {
	select {
	case <-s.add(nil):
	case <-time.After(patience):
	}
}

// Drain waits until all is written. It is for the end, when no result is at stake.
func Drain() { <-stderr.add(nil) }

// Write takes a frame of the progress bars. It drops those that nobody would
// see, and those that would land on the prompt after Ctrl-Z and bg.
func (s *errorStream) Write(frame []byte) (int, error) {
	if len(s.queue) < queuedTexts/2 && ownsTerminal() {
		s.add(slices.Clone(frame))
	}
	return len(frame), nil
}

// ownsTerminal reports whether standard error is a terminal that can redraw a
// line, and the process is not in its background.
func ownsTerminal() bool {
	foreground, err := unix.IoctlGetInt(unix.Stderr, unix.TIOCGPGRP)
	return err == nil && foreground == unix.Getpgrp() && os.Getenv("TERM") != "dumb"
}

// terminalWidth returns the columns of standard error, or 0 if it does not say.
func terminalWidth() int {
	size, err := unix.IoctlGetWinsize(unix.Stderr, unix.TIOCGWINSZ)
	if err != nil {
		return 0
	}
	return int(size.Col)
}
