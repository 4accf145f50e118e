package timeline

import (
	"container/heap"
	"time"
)

// A queue hands out values in order of their times.
type queue[T any] []timed[T]

type timed[T any] struct {
	time  time.Duration
	value T
}

func (q *queue[T]) add(at time.Duration, value T) { heap.Push(q, timed[T]{at, value}) }

func (q *queue[T]) take() (time.Duration, T) {
	first := heap.Pop(q).(timed[T])
	return first.time, first.value
}

func (q queue[T]) Len() int           { return len(q) }
func (q queue[T]) Less(i, j int) bool { return q[i].time < q[j].time }
func (q queue[T]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[T]) Push(x any)        { *q = append(*q, x.(timed[T])) }

func (q *queue[T]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
