package timeline

import (
	"context"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"seqjoin/join/internal/work"
)

// An object is what the recorder knows of a work.Place. The zero value is one that
// no goroutine has met at.
type object struct {
	events  int32 // how many the record had after the latest here
	time    time.Duration
	waiting []*goroutine
	held    bool // by Locked
}

type goroutine struct {
	id     int32
	origin int32 // the site that started it
	clock  time.Duration
	resume chan struct{}

	// Its next event.
	event  Event
	object *object
	ready  func() bool
	ctx    context.Context
	err    error
}

// A recorder is a work.Scheduler. Only the running goroutine uses it.
type recorder struct {
	objects map[*work.Place]*object
	events  []Event
	sites   siteTable

	running    *goroutine
	since      time.Duration // the processor time at which it resumed
	latest     *object       // of the latest event
	queue      queue[*goroutine]
	waiting    map[*goroutine]struct{}
	goroutines int32
}

// Run records a job. Its goroutines must start, wait and share locks only through
// package work, nothing of which may outlive the run, and no other job may be under way.
func Run(job func()) *Record {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // idle threads would spin on the process's time
	r := &recorder{objects: map[*work.Place]*object{}, waiting: map[*goroutine]struct{}{}}
	r.running = r.newGoroutine(r.sites.number("main"))
	work.SetScheduler(r)
	defer work.SetScheduler(nil)
	r.since = processorTime()
	job()
	r.mark()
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

// Await is that of work.Scheduler.
func (r *recorder) Await(ctx context.Context, at *work.Place, ready func() bool) error {
	busy := processorTime() - r.since
	return r.await(ctx, r.objectOf(at), ready, busy)
}

func (r *recorder) objectOf(place *work.Place) *object {
	if r.objects[place] == nil {
		r.objects[place] = new(object)
	}
	return r.objects[place]
}

// mark adds an event that waits for nothing, and returns its object.
func (r *recorder) mark() *object {
	o := new(object)
	_ = r.await(context.Background(), o, always, processorTime()-r.since)
	return o
}

func always() bool { return true }

func (r *recorder) await(ctx context.Context, at *object, ready func() bool, busy time.Duration) error {
	g := r.running
	g.clock += busy
	g.event = Event{Goroutine: g.id, Site: r.sites.ofCaller(g.origin), Busy: busy}
	g.object, g.ready, g.ctx = at, ready, ctx
	r.queue.add(g.clock, g)
	r.passOn()
	r.sleep(g)
	return g.err
}

func (r *recorder) sleep(g *goroutine) {
	<-g.resume
	r.since = processorTime()
}

// Fork is that of work.Scheduler.
func (r *recorder) Fork(body func()) func() {
	start := r.mark()
	g := r.newGoroutine(r.running.event.Site)
	g.clock, g.object, g.ready, g.event = r.running.clock, start, always, Event{Goroutine: g.id, Site: g.origin}
	r.queue.add(g.clock, g)
	return func() {
		r.sleep(g)
		defer func() { go r.passOn() }() // which may wait for the cancellation that this return brings
		body()
	}
}

// Locked is that of work.Scheduler.
func (r *recorder) Locked(at *work.Place, share float64, do func()) {
	lock := r.objectOf(at)
	r.mark()
	do()
	busy := processorTime() - r.since
	held := time.Duration(float64(busy) * share)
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
		g.err = nil
		if g.ready() {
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
