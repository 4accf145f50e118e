// Package work starts all goroutines of a job, and is where they wait for each
// other. So every wait honours cancellation, and a panic becomes an error.
//
// Stages run at once and are joined by Channels. They hand their Tasks to one Pool
// of workers. Where the results of tasks must keep their order, they take Turns.
package work

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// A group is an errgroup whose goroutines are guarded against panics.
type group struct {
	goroutines *errgroup.Group
	place      Place
	running    int // counted only for a scheduler
}

func newGroup(ctx context.Context) (*group, context.Context) {
	goroutines, ctx := errgroup.WithContext(ctx)
	return &group{goroutines: goroutines}, ctx
}

func (g *group) start(body func() error) {
	if scheduler == nil {
		g.goroutines.Go(func() error { return guard(body) })
		return
	}
	var err error
	g.running++
	scheduled := scheduler.Fork(func() {
		err = guard(body)
		g.place.touch()
		g.running--
	})
	g.goroutines.Go(func() error {
		scheduled()
		return err
	})
}

func (g *group) wait() error {
	_ = g.place.await(context.Background(), func() bool { return g.running == 0 })
	return g.goroutines.Wait()
}

// A Failure is a panic with an error that is no fault of the program.
type Failure struct{ Err error }

// guard turns a panic into an error, so that the job can still clean up. The error
// holds the stack, for the user to report.
func guard(body func() error) (err error) {
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case Failure:
			err = fault.Err
		default:
			err = fmt.Errorf("internal error: %v\n\n%s", fault, debug.Stack())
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
	taken atomic.Int64
	place Place
}

func (c *counter) next() int {
	c.place.touch()
	return int(c.taken.Add(1) - 1)
}
