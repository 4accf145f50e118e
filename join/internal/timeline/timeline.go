// Package timeline tells how a job would run on more cores than the machine has.
//
// Timing 64 workers on two cores would measure the scheduler. So while a run is
// recorded, one goroutine runs at a time, and each has a clock of its own that
// advances by the processor time it uses. Wherever goroutines meet, which is
// only in package work, the one whose clock is furthest behind goes on. They
// therefore meet in the order that they would with a core each. The record holds
// the time between meetings and what each waited for, and Replay plays it on a
// given number of cores.
//
// The time is that of the whole process, so the collector, system calls and the
// goroutines of other packages are charged to whichever goroutine is running.
// Left out are the memory bus, shared caches and the kernel's locks, the time to
// wake a core, waiting for a disk, and the exit of the process.
package timeline

import (
	"bufio"
	"fmt"
	"io"
	"time"
)

// An Event is a goroutine meeting others at a work.Place.
type Event struct {
	Goroutine int32
	After     int32         // the event before it at that object, or none
	Site      int32         // where in the program, as a place in Record.Sites
	Busy      time.Duration // since the goroutine's last event
}

const none = -1

// A Record is the events of one run, in the order in which they happened.
type Record struct {
	Sites  []string
	Events []Event
}

// Write writes the record as text: two counts, the sites, and the events.
func (r *Record) Write(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, len(r.Sites), len(r.Events))
	for _, site := range r.Sites {
		fmt.Fprintf(out, "%q\n", site)
	}
	for _, e := range r.Events {
		fmt.Fprintln(out, e.Goroutine, e.After, e.Site, int64(e.Busy))
	}
	return out.Flush()
}

// Read reads what Write wrote.
func Read(from io.Reader) (*Record, error) {
	var (
		r             Record
		sites, events int
	)
	in := bufio.NewReader(from)
	_, err := fmt.Fscanln(in, &sites, &events)
	for err == nil && len(r.Sites) < sites {
		var site string
		_, err = fmt.Fscanf(in, "%q\n", &site)
		r.Sites = append(r.Sites, site)
	}
	for err == nil && len(r.Events) < events {
		var e Event
		_, err = fmt.Fscanln(in, &e.Goroutine, &e.After, &e.Site, &e.Busy)
		r.Events = append(r.Events, e)
	}
	if err != nil {
		return nil, fmt.Errorf("not a record of a run: %w", err)
	}
	return &r, nil
}
