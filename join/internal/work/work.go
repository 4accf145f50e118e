// Package work starts all goroutines of a job, and is where they wait for each
// other. So every wait honours cancellation, a panic becomes an error, and package
// timeline sees all that limits a job on many cores.
//
// Stages run at once and are joined by Channels. They hand their Tasks to one Pool
// of workers. Where the results of tasks must keep their order, they take Turns.
package work

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"seqjoin/join/internal/timeline"
)

// A group is goroutines that end together. The first error cancels their context.
type group struct {
	cancel context.CancelFunc
	ended  sync.WaitGroup
	failed sync.Once
	err    error

	object  timeline.Object
	running int // counted only for a record
}

func newGroup(ctx context.Context) (*group, context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	return &group{cancel: cancel}, ctx
}

// run runs body on the caller's goroutine.
func (g *group) run(body func() error) {
	if err := guard(body); err != nil {
		g.failed.Do(func() {
			g.err = err
			g.cancel()
		})
	}
}

// start runs body on a new one.
func (g *group) start(body func() error) {
	if !timeline.On() {
		g.ended.Go(func() { g.run(body) })
		return
	}
	g.running++
	g.ended.Go(timeline.Fork(func() {
		g.run(body)
		timeline.Touch(&g.object)
		g.running--
	}))
}

func (g *group) wait() error {
	if timeline.On() {
		_ = timeline.Await(context.Background(), &g.object, func() bool { return g.running == 0 })
	}
	g.ended.Wait()
	g.cancel()
	return g.err
}

// A Failure is a panic with an error that is no fault of the program.
type Failure struct{ Err error }

// guard turns a panic into an error, so that the job can still clean up.
func guard(body func() error) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case Failure:
			err = fault.Err
		default:
			err = fmt.Errorf("internal error: %v", fault)
		}
	}()
	return body()
}

// Group runs body once for each worker, numbered from 0, and returns the first
// error, which also cancels the others' context.
func Group(ctx context.Context, workers int, body func(ctx context.Context, worker int) error) error {
	g, ctx := newGroup(ctx)
	for worker := range workers {
		g.start(func() error { return body(ctx, worker) })
	}
	return g.wait()
}

// Each hands the tasks 0 to n-1 to a group of workers, in rising order.
func Each(ctx context.Context, workers, n int, do func(ctx context.Context, worker, task int) error) error {
	var tasks counter
	return Group(ctx, min(workers, n), func(ctx context.Context, worker int) error {
		for task := tasks.next(); task < n; task = tasks.next() {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := do(ctx, worker, task); err != nil {
				return err
			}
		}
		return nil
	})
}

// A counter hands out the numbers from 0.
type counter struct {
	taken  atomic.Int64
	object timeline.Object
}

func (c *counter) next() int {
	touch(&c.object)
	return int(c.taken.Add(1) - 1)
}

// touch precedes a use of something shared that does not wait.
func touch(object *timeline.Object) {
	if timeline.On() {
		timeline.Touch(object)
	}
}
