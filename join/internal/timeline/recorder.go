package timeline

import (
	"context"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"
)

// active is nil but while a run is recorded. Only the running goroutine uses it.
var active *recorder

// On tells whether a run is being recorded. If not, nothing else here may be called.
func On() bool { return active != nil }

// An Object is something at which goroutines meet, such as a channel or a lock.
// The zero value is one that none has met at.
type Object struct {
	events  int32 // how many the record had after the latest here
	time    time.Duration
	waiting []*goroutine
	held    bool // by Partly
}

type goroutine struct {
	id     int32
	origin int32 // the site that started it
	clock  time.Duration
	resume chan struct{}

	// Its next event.
	event  Event
	object *Object
	ready  func() bool
	ctx    context.Context
	err    error
}

type recorder struct {
	events []Event
	sites  siteTable

	running    *goroutine
	since      time.Duration // the processor time at which it resumed
	latest     *Object       // of the latest event
	queue      queue[*goroutine]
	waiting    map[*goroutine]struct{}
	goroutines int32
}

// Run records a job. Its goroutines must start, wait and share locks only through
// package work, nothing of which may outlive the run, and no other job may be under way.
func Run(job func()) *Record {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // idle threads would spin on the process's time
	r := &recorder{waiting: map[*goroutine]struct{}{}}
	r.running, active = r.newGoroutine(r.sites.number("main")), r
	defer func() { active = nil }()
	r.since = processorTime()
	job()
	Touch(new(Object))
	return &Record{r.sites.names, r.events}
}

func processorTime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t) // fails only for an unknown clock
	return time.Duration(t.Nano())
}

func (r *recorder) newGoroutine(origin int32) *goroutine {
	r.goroutines++
	return &goroutine{id: r.goroutines - 1, origin: origin, resume: make(chan struct{}, 1)}
}

// Await returns when it is the caller's time to use the object and ready has
// said that it can, or else with the context's error. No other goroutine runs
// between that answer and the caller's next event.
func Await(ctx context.Context, object *Object, ready func() bool) error {
	r := active
	return r.await(ctx, object, ready, processorTime()-r.since)
}

// Touch is Await for a use that never waits.
func Touch(object *Object) { _ = Await(context.Background(), object, always) }

func always() bool { return true }

func (r *recorder) await(ctx context.Context, object *Object, ready func() bool, busy time.Duration) error {
	g := r.running
	g.clock += busy
	g.event = Event{Goroutine: g.id, Site: r.sites.ofCaller(g.origin), Busy: busy}
	g.object, g.ready, g.ctx = object, ready, ctx
	r.queue.add(g.clock, g)
	r.passOn()
	r.sleep(g)
	return g.err
}

func (r *recorder) sleep(g *goroutine) {
	<-g.resume
	r.since = processorTime()
}

// Fork returns body as a function for a go statement, which must follow at once.
func Fork(body func()) func() {
	r, start := active, new(Object)
	Touch(start)
	g := r.newGoroutine(r.running.event.Site)
	g.clock, g.object, g.ready, g.event = r.running.clock, start, always, Event{Goroutine: g.id, Site: g.origin}
	r.queue.add(g.clock, g)
	return func() {
		r.sleep(g)
		defer r.passOn()
		body()
	}
}

// Partly calls do, which is in another package and holds a lock there for a known
// share of its time. The object stands for that lock.
func Partly(lock *Object, locked float64, do func()) {
	r := active
	Touch(new(Object))
	do()
	busy := processorTime() - r.since
	held := time.Duration(float64(busy) * locked)
	_ = r.await(context.Background(), lock, func() bool { return !lock.held }, 0)
	lock.held = true
	_ = r.await(context.Background(), lock, always, held)
	lock.held = false
	r.since -= busy - held
}

// passOn resumes the goroutine whose event comes next.
func (r *recorder) passOn() {
	g := r.next()
	object := g.object
	g.clock, g.event.After = max(g.clock, object.time), object.events-1
	r.events = append(r.events, g.event)
	object.events, object.time = int32(len(r.events)), g.clock
	r.running, r.latest = g, object
	g.resume <- struct{}{}
}

func (r *recorder) next() *goroutine {
	if r.latest != nil { // only those that wait there can have become ready
		for _, g := range r.latest.waiting {
			if g.ready() {
				return r.stopWaiting(g, nil)
			}
		}
	}
	for r.queue.Len() > 0 {
		_, g := r.queue.take()
		if g.err = nil; g.ready() {
			return g
		}
		g.object.waiting, r.waiting[g] = append(g.object.waiting, g), struct{}{}
	}
	for ; ; time.Sleep(time.Millisecond) { // all wait, and only a cancellation can end that
		for g := range r.waiting {
			if err := g.ctx.Err(); err != nil {
				g.object.events, g.object.time = int32(len(r.events)), r.latest.time
				return r.stopWaiting(g, err)
			}
		}
	}
}

func (r *recorder) stopWaiting(g *goroutine, err error) *goroutine {
	place := slices.Index(g.object.waiting, g)
	g.object.waiting, g.err = slices.Delete(g.object.waiting, place, place+1), err
	delete(r.waiting, g)
	return g
}
