//go:build race

package offheap

// mostHeapBytes covers every region of a job that a test has starved, since the
// race detector sees only the heap.
const mostHeapBytes = 16 << 20
