package work

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"
)

// A Pool lends its workers to the tasks of any number of stages. A worker is a
// number from 0 under which a task finds its buffers, and one task holds it at a
// time. So however many stages are under way, no more tasks run than there are
// workers. A task must not wait for another, except through Turns.
type Pool struct{ idle chan int }

// NewPool returns a pool of so many workers.
func NewPool(workers int) *Pool {
	p := &Pool{make(chan int, workers)}
	for worker := range workers {
		p.idle <- worker
	}
	return p
}

// Workers returns the number of workers.
func (p *Pool) Workers() int { return cap(p.idle) }

// A Task is a short piece of work for one worker.
type Task func(ctx context.Context, worker int) error

// Feed runs the tasks that feed starts, and waits for them. Start returns as soon
// as its task has a worker, or with an error once any task has failed.
func (p *Pool) Feed(ctx context.Context, feed func(ctx context.Context, start func(Task) error) error) error {
	group, ctx := errgroup.WithContext(ctx)
	start := func(task Task) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		select {
		case worker := <-p.idle:
			group.Go(guarded(func() error {
				defer func() { p.idle <- worker }()
				if clock, ok := ctx.Value(clockKey{}).(*Clock); ok {
					defer clock.Since(time.Now())
				}
				return task(ctx, worker)
			}))
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	group.Go(guarded(func() error { return feed(ctx, start) }))
	return group.Wait()
}

// Each runs the tasks 0 to n-1, which start in rising order, and waits for them.
func (p *Pool) Each(ctx context.Context, n int, do func(ctx context.Context, worker, task int) error) error {
	return p.Feed(ctx, func(_ context.Context, start func(Task) error) error {
		for task := range n {
			if err := start(func(ctx context.Context, worker int) error { return do(ctx, worker, task) }); err != nil {
				return err
			}
		}
		return nil
	})
}

// Do runs one task and waits for it.
func (p *Pool) Do(ctx context.Context, task Task) error {
	return p.Feed(ctx, func(_ context.Context, start func(Task) error) error { return start(task) })
}
