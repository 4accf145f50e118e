package work

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"
)

// A Pool lends its workers to the tasks of any number of stages. A worker is a
// number from 0 under which a task finds its buffers, and one task holds it at a
// time. So however many stages are under way, no more tasks run than there are
// workers. A task must not wait for another, except through Turns.
type Pool struct {
	idle   Channel[int]
	hiring atomic.Int32 // how many wait for a worker
}

// NewPool returns a pool of so many workers.
func NewPool(workers int) *Pool {
	p := new(Pool)
	p.SetWorkers(workers)
	return p
}

// SetWorkers changes the number of workers, while no task runs.
func (p *Pool) SetWorkers(workers int) {
	numbers := make([]int, workers)
	for worker := range numbers {
		numbers[worker] = worker
	}
	p.idle = FullChannel(numbers)
}

// Workers returns the number of workers.
func (p *Pool) Workers() int { return cap(p.idle.values) }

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
	g.run(func() error { return feed(ctx, start) })
	return g.wait()
}

func (p *Pool) hire(ctx context.Context) (worker int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	p.hiring.Add(1)
	defer p.hiring.Add(-1)
	worker, _, err = p.idle.Receive(ctx)
	return worker, err
}

func (p *Pool) run(ctx context.Context, worker int, task Task) error {
	defer func() { _ = p.idle.Send(context.Background(), worker) }() // there is room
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
