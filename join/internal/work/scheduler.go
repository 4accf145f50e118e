package work

import "context"

// A Scheduler takes over wherever goroutines start or meet. That lets a tool run
// them one at a time, and see what each waits for.
type Scheduler interface {
	// Fork returns body as a function for a go statement, which follows at once.
	Fork(body func()) func()
	// Await returns once ready has said that the caller can go on, or else with the
	// context's error. Nothing else runs between that answer and the caller's next call.
	Await(ctx context.Context, at *Place, ready func() bool) error
	// Locked calls do, which holds a lock for the given share of its time.
	Locked(at *Place, share float64, do func())
}

// A Place is something at which goroutines meet, such as a channel or a lock. It
// is known by its address, and so must have a size.
type Place struct{ _ byte }

// scheduler is nil in the product, where Go's own does the work.
var scheduler Scheduler

// SetScheduler installs a scheduler, or with nil removes it. No job may be under way.
func SetScheduler(s Scheduler) { scheduler = s }

// await precedes a wait for what ready tests.
func (p *Place) await(ctx context.Context, ready func() bool) error {
	if scheduler == nil {
		return nil
	}
	return scheduler.Await(ctx, p, ready)
}

// touch precedes a use that never waits.
func (p *Place) touch() { _ = p.await(context.Background(), func() bool { return true }) }
