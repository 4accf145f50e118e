package work

import (
	"context"

	"golang.org/x/sync/semaphore"
)

// A Stage is a goroutine that takes things from one Channel, has tasks work on
// them, and sends them on through another.
type Stage func(ctx context.Context) error

// Stages runs all stages at once. It returns when all have ended, with the first
// error, which also cancels the others.
func Stages(ctx context.Context, stages ...Stage) error {
	return Group(ctx, len(stages), func(ctx context.Context, stage int) error { return stages[stage](ctx) })
}

// A Channel is a bounded channel whose waits honour cancellation.
type Channel[T any] struct{ values chan T }

// NewChannel returns a channel that holds up to so many values.
func NewChannel[T any](capacity int) Channel[T] { return Channel[T]{make(chan T, capacity)} }

// Send waits for room, and adds a value.
func (c Channel[T]) Send(ctx context.Context, value T) error {
	select {
	case c.values <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Receive waits for a value. There is none if the channel is closed and empty.
func (c Channel[T]) Receive(ctx context.Context) (value T, ok bool, err error) {
	select {
	case value, ok = <-c.values:
		return value, ok, nil
	case <-ctx.Done():
		return value, false, ctx.Err()
	}
}

// Each calls do with every value until the channel is closed.
func (c Channel[T]) Each(ctx context.Context, do func(T) error) error {
	for {
		value, ok, err := c.Receive(ctx)
		if !ok {
			return err
		}
		if err := do(value); err != nil {
			return err
		}
	}
}

// Close tells the receiver that no more values will come.
func (c Channel[T]) Close() { close(c.values) }

// A Quota is an amount, such as of bytes, that stages take and give back.
type Quota struct {
	Total int
	left  *semaphore.Weighted
}

// NewQuota returns a quota of which nothing is taken.
func NewQuota(total int) *Quota { return &Quota{total, semaphore.NewWeighted(int64(total))} }

// Take waits until so much, which is at most the total, is left.
func (q *Quota) Take(ctx context.Context, amount int) error {
	return q.left.Acquire(ctx, int64(amount))
}

// Give returns what was taken.
func (q *Quota) Give(amount int) { q.left.Release(int64(amount)) }
