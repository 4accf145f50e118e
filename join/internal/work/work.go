// Package work runs a stage on several goroutines.
package work

import (
	"context"
	"fmt"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// Group runs body once for each worker, numbered from 0, and returns the first
// error, which also cancels the others' context.
func Group(ctx context.Context, workers int, body func(ctx context.Context, worker int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(guarded(func() error { return body(ctx, worker) }))
	}
	return group.Wait()
}

// guarded turns a panic into an error, so that the job can still clean up.
func guarded(body func() error) func() error {
	return func() (err error) {
		defer func() {
			if fault := recover(); fault != nil {
				err = fmt.Errorf("internal error: %v", fault)
			}
		}()
		return body()
	}
}

// Each hands the tasks 0 to n-1 to the workers, in rising order.
func Each(ctx context.Context, workers, n int, do func(ctx context.Context, worker, task int) error) error {
	var next atomic.Int64
	return Group(ctx, min(workers, n), func(ctx context.Context, worker int) error {
		for task := int(next.Add(1) - 1); task < n; task = int(next.Add(1) - 1) {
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
