package work

import (
	"context"
	"errors"
	"runtime"
	"strings"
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

func TestStagesShareThePoolAndRunEachTaskOnce(t *testing.T) {
	const workers, stages, tasks = 3, 4, 2000
	var held [workers]atomic.Bool
	pool := NewPool(workers)
	err := Group(t.Context(), stages, func(ctx context.Context, _ int) error {
		var turns Turns
		ended := 0
		err := pool.Each(ctx, tasks, func(ctx context.Context, worker, task int) error {
			if held[worker].Swap(true) {
				return errors.New("two tasks hold one worker")
			}
			defer held[worker].Store(false)
			runtime.Gosched()
			return turns.Take(ctx, task, func() error { ended++; return nil })
		})
		if ended != tasks {
			t.Errorf("%d tasks ended", ended)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

func faultyTask(context.Context, int, int) error { panic("oops") }

func TestAPanicIsAnErrorWithItsStack(t *testing.T) {
	for _, tasks := range []int{1, 9} {
		err := NewPool(2).Each(t.Context(), tasks, faultyTask)
		if err == nil || !strings.HasPrefix(err.Error(), "internal error: oops\n") || !strings.Contains(err.Error(), "work.faultyTask") {
			t.Errorf("%d tasks: %v", tasks, err)
		}
	}
}
