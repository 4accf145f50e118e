package timeline

import (
	"cmp"
	"maps"
	"slices"
	"time"
)

// An Outcome is how a record plays on some number of cores.
type Outcome struct {
	Cores int
	Busy  time.Duration // of all goroutines together: the time on one core
	Time  time.Duration

	// Legs are in falling order of Lost, so the critical path comes first.
	Legs []Leg
}

// A Leg is the code that goroutines run from one site to the next.
type Leg struct {
	From, To      string
	Runs          int
	Busy, Longest time.Duration
	// Lost is its part of the time by which the run exceeds Busy/Cores. Whenever
	// cores are idle, the legs that are running share the blame.
	Lost time.Duration
}

// A player replays a record. A goroutine holds a core until it must wait, and
// those that want one are served in order.
type player struct {
	*Record
	cores int

	following []int32           // for each event, its goroutine's next one
	preceding []int32           // likewise the one before
	happened  []bool            // for each event
	waiters   map[int32][]int32 // events that wait for one that has not happened

	now     time.Duration
	wanting []int32      // events whose goroutines want a core to get there
	running queue[int32] // events that will be reached, by time

	blame   float64           // the loss so far of a leg that always ran
	blameAt map[int32]float64 // that, when each running leg started
	legs    map[[2]int32]*Leg
}

// Replay plays the record on so many cores. Tasks are cut by the number of
// workers, so more cores than the run had workers gain little.
func (r *Record) Replay(cores int) Outcome {
	n := len(r.Events)
	p := player{
		Record: r, cores: cores, following: make([]int32, n), preceding: make([]int32, n), happened: make([]bool, n),
		waiters: map[int32][]int32{}, blameAt: map[int32]float64{}, legs: map[[2]int32]*Leg{},
	}
	outcome, latest := Outcome{Cores: cores}, map[int32]int32{}
	for i, e := range r.Events {
		outcome.Busy += e.Busy
		p.following[i], p.preceding[i] = none, int32(i)
		if before, started := latest[e.Goroutine]; started {
			p.following[before], p.preceding[i] = int32(i), before
		} else if e.After == none {
			p.wanting = append(p.wanting, int32(i))
		} else {
			p.waiters[e.After] = append(p.waiters[e.After], int32(i))
		}
		latest[e.Goroutine] = int32(i)
	}
	for p.handOutCores(); p.running.Len() > 0; p.handOutCores() {
		p.reachNext()
	}
	outcome.Time = p.now
	for leg := range maps.Values(p.legs) {
		outcome.Legs = append(outcome.Legs, *leg)
	}
	slices.SortFunc(outcome.Legs, func(a, b Leg) int { return cmp.Compare(b.Lost, a.Lost) })
	return outcome
}

func (p *player) handOutCores() {
	for ; len(p.wanting) > 0 && p.running.Len() < p.cores; p.wanting = p.wanting[1:] {
		p.runTo(p.wanting[0])
	}
}

func (p *player) runTo(event int32) {
	p.running.add(p.now+p.Events[event].Busy, event)
	p.blameAt[event] = p.blame
}

func (p *player) reachNext() {
	running := p.running.Len()
	at, event := p.running.take()
	p.blame += float64(at-p.now) * float64(p.cores-running) / float64(p.cores*running)
	p.now = at
	p.account(event)
	if after := p.Events[event].After; after != none && !p.happened[after] {
		p.waiters[after] = append(p.waiters[after], event)
		return
	}
	if next := p.following[event]; next != none {
		p.runTo(next)
	}
	for due := []int32{event}; len(due) > 0; due = due[1:] {
		p.happened[due[0]] = true
		for _, waiter := range p.waiters[due[0]] {
			if due = append(due, waiter); p.following[waiter] != none {
				p.wanting = append(p.wanting, p.following[waiter])
			}
		}
		delete(p.waiters, due[0])
	}
}

func (p *player) account(event int32) {
	e := p.Events[event]
	sites := [2]int32{p.Events[p.preceding[event]].Site, e.Site}
	if p.legs[sites] == nil {
		p.legs[sites] = &Leg{From: p.Sites[sites[0]], To: p.Sites[sites[1]]}
	}
	leg := p.legs[sites]
	leg.Runs, leg.Busy, leg.Longest = leg.Runs+1, leg.Busy+e.Busy, max(leg.Longest, e.Busy)
	leg.Lost += time.Duration(p.blame - p.blameAt[event])
	delete(p.blameAt, event)
}
