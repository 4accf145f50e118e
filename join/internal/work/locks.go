package work

import (
	"context"
	"sync"
)

// A Mutex is a sync.Mutex that a Scheduler sees. Only under
// this kind may the rest of this package be used.
type Mutex struct {
	mu    sync.Mutex
	place Place
}

// Lock waits for the lock.
func (m *Mutex) Lock() {
	if scheduler != nil {
		_ = scheduler.Await(context.Background(), &m.place, m.mu.TryLock)
		return
	}
	m.mu.Lock()
}

// Unlock gives it up.
func (m *Mutex) Unlock() {
	m.place.touch()
	m.mu.Unlock()
}

// A ForeignLock stands for a lock in a package that cannot use Mutex.
type ForeignLock struct{ place Place }

// Around calls do, which holds that lock for a known share of its time.
func (l *ForeignLock) Around(locked float64, do func()) {
	if scheduler != nil {
		scheduler.Locked(&l.place, locked, do)
	} else {
		do()
	}
}

// A Monitor guards a little state, for whose changes goroutines wait. The
// functions that it is given run one at a time, and must be short.
type Monitor struct {
	mu      sync.Mutex
	changed chan struct{} // nil unless someone waits; closed at the next change
	place   Place
}

// Await calls try, and again after each change, until it returns true.
func (m *Monitor) Await(ctx context.Context, try func() bool) error {
	if scheduler != nil {
		return scheduler.Await(ctx, &m.place, try)
	}
	for changed := m.attempt(try); changed != nil; changed = m.attempt(try) {
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (m *Monitor) attempt(try func() bool) (changed <-chan struct{}) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if try() {
		return nil
	}
	if m.changed == nil {
		m.changed = make(chan struct{})
	}
	return m.changed
}

// Change calls do, and has those that wait try again.
func (m *Monitor) Change(do func()) {
	m.place.touch()
	m.mu.Lock()
	defer m.mu.Unlock()
	do()
	if m.changed != nil {
		close(m.changed)
		m.changed = nil
	}
}
