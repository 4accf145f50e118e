package work

import (
	"context"
	"sync"
)

// Turns puts the last part of parallel tasks back in order. The zero value
// starts at task 0.
type Turns struct {
	mu      sync.Mutex
	current int
	waiting map[int]chan struct{} // closed when that task's turn comes
	left    map[int]Ending
	place   Place
}

// An Ending is the last part of a task.
type Ending struct {
	InTurn func() error
	After  func() error // may be nil; runs when the next task's turn has begun
}

// Wait returns once every earlier task has ended.
func (t *Turns) Wait(ctx context.Context, task int) error {
	if scheduler != nil {
		return scheduler.Await(ctx, &t.place, func() bool { return t.current >= task })
	}
	t.mu.Lock()
	if t.current >= task {
		t.mu.Unlock()
		return nil
	}
	if t.waiting == nil {
		t.waiting = map[int]chan struct{}{}
	}
	if t.waiting[task] == nil {
		t.waiting[task] = make(chan struct{})
	}
	ready := t.waiting[task]
	t.mu.Unlock()
	select {
	case <-ready:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Take waits for the task's turn and runs do.
func (t *Turns) Take(ctx context.Context, task int, do func() error) error {
	return t.Leave(ctx, task, 0, Ending{InTurn: do})
}

// Leave runs an ending in its turn, but does not wait for that unless the task is
// more than lead ahead. It leaves the ending, which must then own its data, to
// the worker that ends the task before. That worker gets its error too.
func (t *Turns) Leave(ctx context.Context, task, lead int, ending Ending) error {
	if err := t.Wait(ctx, task-lead); err != nil {
		return err
	}
	var afters []func() error
	for due := t.dueOrLeft(task, ending); due; ending, due = t.next() {
		if err := ending.InTurn(); err != nil {
			return err
		}
		if ending.After != nil {
			afters = append(afters, ending.After)
		}
	}
	for _, after := range afters {
		if err := after(); err != nil {
			return err
		}
	}
	return nil
}

func (t *Turns) dueOrLeft(task int, ending Ending) (due bool) {
	t.place.touch()
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.current == task {
		return true
	}
	if t.left == nil {
		t.left = map[int]Ending{}
	}
	t.left[task] = ending
	return false
}

// next passes the turn on, and returns the next task's ending if it was left.
func (t *Turns) next() (Ending, bool) {
	t.place.touch()
	t.mu.Lock()
	defer t.mu.Unlock()
	t.current++
	if ready, ok := t.waiting[t.current]; ok {
		delete(t.waiting, t.current)
		close(ready)
	}
	ending, ok := t.left[t.current]
	delete(t.left, t.current)
	return ending, ok
}
