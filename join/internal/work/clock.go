package work

import (
	"context"
	"sync/atomic"
	"time"
)

// A Clock sums the time that workers spend on something.
type Clock struct{ nanoseconds atomic.Int64 }

// Since adds the time since start.
func (c *Clock) Since(start time.Time) { c.nanoseconds.Add(int64(time.Since(start))) }

// Elapsed returns the sum.
func (c *Clock) Elapsed() time.Duration { return time.Duration(c.nanoseconds.Load()) }

type clockKey struct{}

// WithClock returns a context whose tasks in any Pool are charged to the clock.
func WithClock(ctx context.Context, clock *Clock) context.Context {
	return context.WithValue(ctx, clockKey{}, clock)
}
