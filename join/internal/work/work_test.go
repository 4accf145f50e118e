package work

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
)

func TestEndingsRunInOrderUntilOneFails(t *testing.T) {
	const tasks = 5000
	failure := errors.New("failure")
	for _, lead := range []int{0, 1, 8} {
		for _, failing := range []int{tasks, 1234} {
			var (
				turns Turns
				ended int
				after atomic.Int64
			)
			err := Each(t.Context(), 6, tasks, func(ctx context.Context, _, task int) error {
				for range task % 3 {
					runtime.Gosched()
				}
				return turns.Leave(ctx, task, lead, Ending{After: func() error { after.Add(1); return nil }, InTurn: func() error {
					if task != ended || task == failing {
						return failure
					}
					ended++
					return nil
				}})
			})
			if ended != failing || failing == tasks && after.Load() != tasks || errors.Is(err, failure) != (failing < tasks) {
				t.Errorf("lead %d: %d of %d tasks ended, %d wholly, with %v", lead, ended, failing, after.Load(), err)
			}
		}
	}
}
