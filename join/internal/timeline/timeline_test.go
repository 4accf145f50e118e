package timeline_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"seqjoin/join/internal/timeline"
	"seqjoin/join/internal/work"
)

func event(goroutine, after, site int32, busy time.Duration) timeline.Event {
	return timeline.Event{Goroutine: goroutine, After: after, Site: site, Busy: busy}
}

// Goroutine 0 works for 10 and starts three that work for 30, 30 and 20. It waits for
// them, and works for 5 more.
func TestReplayOfAForkAndJoin(t *testing.T) {
	const main, task = 0, 1
	record := timeline.Record{Sites: []string{"main", "task"}, Events: []timeline.Event{
		event(0, -1, main, 10),
		event(1, 0, task, 0), event(2, 0, task, 0), event(3, 0, task, 0),
		event(3, -1, task, 20), event(1, 4, task, 30), event(2, 5, task, 30),
		event(0, 6, main, 0), event(0, -1, main, 5),
	}}
	for cores, want := range map[int]time.Duration{1: 95, 2: 65, 3: 45, 64: 45} {
		if got := record.Replay(cores); got.Time != want || got.Busy != 95 {
			t.Errorf("on %d cores: %d of %d, want %d", cores, got.Time, got.Busy, want)
		}
	}
	if worst := record.Replay(3).Legs[0]; worst.From != "main" || worst.Busy != 15 || worst.Lost != 9 { // two thirds of 10 and of 5, rounded down
		t.Errorf("the worst leg is %+v", worst)
	}
}

// The times of a record vary, so they are replaced: 1 for each task's work.
func TestARecordHoldsWhatTasksWaitFor(t *testing.T) {
	const workers, tasks = 4, 24
	var (
		lock  work.Mutex
		turns work.Turns
	)
	for name, around := range map[string]func(ctx context.Context, task int, do func() error) error{
		"lock": func(_ context.Context, _ int, do func() error) error {
			lock.Lock()
			defer lock.Unlock()
			return do()
		},
		"turn": turns.Take,
		"pool": func(_ context.Context, _ int, do func() error) error { return do() },
	} {
		var err error
		record := timeline.Run(func() {
			err = work.NewPool(workers).Each(t.Context(), tasks, func(ctx context.Context, _, task int) error { return around(ctx, task, markedWork) })
		})
		if err != nil {
			t.Fatal(err)
		}
		onlyMarkedWork(record)
		least := time.Duration(tasks)
		if name == "pool" {
			least /= workers
		}
		if got := record.Replay(64); got.Busy != tasks || got.Time < least {
			t.Errorf("%s: %d of %d, want at least %d", name, got.Time, got.Busy, least)
		}
		var text bytes.Buffer
		if err := record.Write(&text); err != nil {
			t.Fatal(err)
		}
		if read, err := timeline.Read(&text); err != nil || !reflect.DeepEqual(read, record) {
			t.Errorf("%s: the record changes in a file (%v)", name, err)
		}
	}
}

// markedWork ends in an event whose site is known.
func markedWork() error {
	work.NewChannel[int](1).Close()
	return nil
}

func onlyMarkedWork(record *timeline.Record) {
	file, line := runtime.FuncForPC(reflect.ValueOf(markedWork).Pointer()).FileLine(reflect.ValueOf(markedWork).Pointer())
	mark := fmt.Sprintf("%s:%d ", strings.TrimSuffix(filepath.Base(file), ".go"), line+1)
	for i := range record.Events {
		e := &record.Events[i]
		e.Busy = 0
		if strings.Contains(record.Sites[e.Site], mark) {
			e.Busy = 1
		}
	}
}

func TestARecordedRunCanFail(t *testing.T) {
	failure, never := errors.New("failure"), work.NewChannel[int](1)
	var err error
	timeline.Run(func() {
		err = work.Stages(t.Context(),
			func(ctx context.Context) error { return never.Each(ctx, func(int) error { return nil }) },
			func(context.Context) error { return failure })
	})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
