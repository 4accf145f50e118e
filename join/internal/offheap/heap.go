//go:build !race

package offheap

// mostHeapBytes is the largest region that is on the heap after all. Clearing so
// much takes about as long as mapping it and touching one page.
const mostHeapBytes = 64 << 10
