package work

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"
)

// A Pool shares its workers among the tasks of any number of stages. A worker is a
// number from 0 under which a task finds its buffers, and one task holds it at a
// time. So however many stages are under way, no more tasks run than there are
// workers. A task must not wait for another, except through Turns.
type Pool struct {
	workers int
	free    *semaphore.Weighted // counts the idle workers
	hiring  atomic.Int32        // how many wait for one
	place   Place

	mu   sync.Mutex
	idle []int // the last was busy last, so its buffers are the warmest
}

// NewPool returns a pool of the given number of workers.
func NewPool(workers int) *Pool {
	p := new(Pool)
	p.SetWorkers(workers)
	return p
}

// SetWorkers changes the number of workers, while no task runs.
func (p *Pool) SetWorkers(workers int) {
	p.workers, p.free, p.idle = workers, semaphore.NewWeighted(int64(workers)), nil
	for worker := workers - 1; worker >= 0; worker-- {
		p.idle = append(p.idle, worker)
	}
}

// Workers returns the number of workers.
func (p *Pool) Workers() int { return p.workers }

// A Task is a short piece of work for one worker.
type Task func(ctx context.Context, worker int) error

// Feed runs the tasks that feed starts, and waits for them. Start returns as soon
// as its task has a worker, or with an error once any task has failed.
func (p *Pool) Feed(ctx context.Context, feed func(ctx context.Context, start func(Task) error) error) error {
	g, ctx := newGroup(ctx)
	start := func(task Task) error {
		worker, err := p.hire(ctx)
		if err == nil {
			g.start(func() error { return p.run(ctx, worker, task) })
		}
		return err
	}
	g.start(func() error { return feed(ctx, start) })
	return g.wait()
}

func (p *Pool) hire(ctx context.Context) (worker int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	p.hiring.Add(1)
	defer p.hiring.Add(-1)
	if scheduler != nil {
		err = p.place.await(ctx, func() bool { return p.free.TryAcquire(1) })
	} else {
		err = p.free.Acquire(ctx, 1)
	}
	if err != nil {
		return 0, err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	last := len(p.idle) - 1
	worker, p.idle = p.idle[last], p.idle[:last]
	return worker, nil
}

func (p *Pool) release(worker int) {
	p.place.touch()
	p.mu.Lock()
	p.idle = append(p.idle, worker)
	p.mu.Unlock()
	p.free.Release(1)
}

func (p *Pool) run(ctx context.Context, worker int, task Task) error {
	defer p.release(worker)
	if clock, ok := ctx.Value(clockKey{}).(*Clock); ok {
		defer clock.Since(time.Now())
	}
	return task(ctx, worker)
}

// Each runs the tasks 0 to n-1, which start in rising order, and waits for them.
func (p *Pool) Each(ctx context.Context, n int, do func(ctx context.Context, worker, task int) error) error {
	if n == 1 {
		return p.Do(ctx, func(ctx context.Context, worker int) error { return do(ctx, worker, 0) })
	}
	// One goroutine cannot start short tasks as fast as many workers end them. So a
	// worker goes on with the next, unless another stage wants it.
	var (
		tasks  counter
		hiring atomic.Int32 // 1 while this stage has tasks to start
	)
	run := func(ctx context.Context, worker int) error {
		for task := tasks.next(); task < n; task = tasks.next() {
			if err := cmp.Or(do(ctx, worker, task), ctx.Err()); err != nil || p.hiring.Load() > hiring.Load() {
				return err
			}
		}
		return nil
	}
	return p.Feed(ctx, func(_ context.Context, start func(Task) error) (err error) {
		hiring.Store(1)
		defer hiring.Store(0)
		for started := 0; err == nil && started < n && int(tasks.taken.Load()) < n; started++ {
			err = start(run)
		}
		return err
	})
}

// Do runs one task, on the caller's goroutine.
func (p *Pool) Do(ctx context.Context, task Task) error {
	worker, err := p.hire(ctx)
	if err != nil {
		return err
	}
	return guard(func() error { return p.run(ctx, worker, task) })
}
