package timeline

import (
	"cmp"
	"slices"
	"time"
)

// An Outcome is how a record plays on some number of cores.
type Outcome struct {
	Cores int
	Busy  time.Duration // of all goroutines together: the time on one core
	Time  time.Duration

	// Legs are in falling order of Lost.
	Legs []Leg
}

// A Leg is the code that goroutines run from one site to the next.
type Leg struct {
	From, To      string
	Runs          int
	Busy, Longest time.Duration
	// Lost is its part of the time by which the run exceeds Busy/Cores: that which
	// cores stood idle while it was on the critical path.
	Lost time.Duration
}

// A player replays a record. A goroutine holds a core until it must wait, and
// those that want one are served in order.
type player struct {
	*Record
	cores int

	steps   []step            // one an event
	waiters map[int32][]int32 // events that wait for one that has not happened

	now     time.Duration
	idle    time.Duration // of all cores together, so far
	wanting []int32       // events whose goroutines want a core to get there
	running queue[int32]  // events that will be reached, by time
}

// A step is an event in a replay.
type step struct {
	previous, next   int32 // of the same goroutine
	happened, waited bool
	idle             time.Duration // of other cores on the way to it
}

// Replay plays the record on a number of cores. Tasks are cut by the number of
// workers, so more cores than the run had workers gain little.
func (r *Record) Replay(cores int) Outcome {
	p := player{Record: r, cores: cores, steps: make([]step, len(r.Events)), waiters: map[int32][]int32{}}
	outcome, latest := Outcome{Cores: cores}, map[int32]int32{}
	for i, e := range r.Events {
		event, s := int32(i), &p.steps[i]
		s.previous, s.next = none, none
		if previous, started := latest[e.Goroutine]; started {
			s.previous, p.steps[previous].next = previous, event
		} else if e.After != none {
			s.waited = true
			p.waiters[e.After] = append(p.waiters[e.After], event)
		} else {
			p.wanting = append(p.wanting, event)
		}
		latest[e.Goroutine], outcome.Busy = event, outcome.Busy+e.Busy
	}
	for p.handOutCores(); p.running.Len() > 0; p.handOutCores() {
		p.reachNext()
	}
	outcome.Time, outcome.Legs = p.now, p.legs()
	return outcome
}

func (p *player) handOutCores() {
	for ; len(p.wanting) > 0 && p.running.Len() < p.cores; p.wanting = p.wanting[1:] {
		p.runTo(p.wanting[0])
	}
}

func (p *player) runTo(event int32) {
	p.running.add(p.now+p.Events[event].Busy, event)
	p.steps[event].idle = -p.idle
}

func (p *player) reachNext() {
	idleCores := time.Duration(p.cores - p.running.Len())
	at, event := p.running.take()
	p.idle, p.now = p.idle+(at-p.now)*idleCores, at
	s, after := &p.steps[event], p.Events[event].After
	s.idle += p.idle
	s.waited = after != none && !p.steps[after].happened
	if s.waited {
		p.waiters[after] = append(p.waiters[after], event)
		return
	}
	if s.next != none {
		p.runTo(s.next)
	}
	for due := []int32{event}; len(due) > 0; due = due[1:] {
		p.steps[due[0]].happened = true
		for _, waiter := range p.waiters[due[0]] {
			due = append(due, waiter)
			if p.steps[waiter].next != none {
				p.wanting = append(p.wanting, p.steps[waiter].next)
			}
		}
		delete(p.waiters, due[0])
	}
}

func (p *player) legs() (legs []Leg) {
	places := map[[2]int32]int{}
	legTo := func(event int32) *Leg {
		to := p.Events[event].Site
		sites := [2]int32{to, to}
		if previous := p.steps[event].previous; previous != none {
			sites[0] = p.Events[previous].Site
		}
		if _, known := places[sites]; !known {
			places[sites], legs = len(legs), append(legs, Leg{From: p.Sites[sites[0]], To: p.Sites[to]})
		}
		return &legs[places[sites]]
	}
	for i, e := range p.Events {
		leg := legTo(int32(i))
		leg.Runs, leg.Busy, leg.Longest = leg.Runs+1, leg.Busy+e.Busy, max(leg.Longest, e.Busy)
	}
	for event := int32(len(p.Events) - 1); event != none; {
		if s := p.steps[event]; s.waited {
			event = p.Events[event].After
		} else {
			legTo(event).Lost += s.idle / time.Duration(p.cores)
			event = s.previous
		}
	}
	slices.SortStableFunc(legs, func(a, b Leg) int { return cmp.Compare(b.Lost, a.Lost) })
	return legs
}
