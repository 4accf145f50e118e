package work

import (
	"context"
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
type Channel[T any] struct {
	values chan T
	seen   *seenChannel
}

// A seenChannel is what a Scheduler needs to know of a channel.
type seenChannel struct {
	Place
	closed bool
}

// NewChannel returns a channel that holds up to capacity values, and at least one.
func NewChannel[T any](capacity int) Channel[T] {
	return Channel[T]{make(chan T, max(capacity, 1)), new(seenChannel)}
}

// FullChannel returns a channel that holds these values, and has no room for more.
func FullChannel[T any](values []T) Channel[T] {
	c := NewChannel[T](len(values))
	for _, value := range values {
		c.values <- value
	}
	return c
}

// Send waits for room, and adds a value.
func (c Channel[T]) Send(ctx context.Context, value T) error {
	if scheduler != nil {
		if err := c.seen.await(ctx, func() bool { return len(c.values) < cap(c.values) }); err != nil {
			return err
		}
	}
	select {
	case c.values <- value:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Receive waits for a value. There is none if the channel is closed and empty.
func (c Channel[T]) Receive(ctx context.Context) (value T, ok bool, err error) {
	if scheduler != nil {
		if err := c.seen.await(ctx, func() bool { return len(c.values) > 0 || c.seen.closed }); err != nil {
			return value, false, err
		}
	}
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
func (c Channel[T]) Close() {
	c.seen.touch()
	c.seen.closed = true
	close(c.values)
}
