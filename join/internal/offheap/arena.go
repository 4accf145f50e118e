package offheap

// An Arena lends slices of one region and takes them all back at once, so that
// successive phases reuse the same pages. It is not safe for concurrent use.
type Arena struct {
	region   Region
	used     int
	overflow []Region
	freed    func() // tells the bank that lent the region, if one did
}

const cacheLine = 64

// NewArena reserves size bytes.
func NewArena(size int) *Arena { return &Arena{region: Map(size)} }

// Size returns the bytes that the arena holds.
func (a *Arena) Size() int { return len(a.region.Bytes) }

// Take lends n values of undefined content until the next Reset. What does not
// fit is mapped on its own.
func Take[T any](a *Arena, n int) []T {
	size := n * SizeOf[T]()
	start := (a.used + cacheLine - 1) &^ (cacheLine - 1)
	if start+size > a.Size() {
		a.overflow = append(a.overflow, Map(size))
		return As[T](a.overflow[len(a.overflow)-1].Bytes)
	}
	a.used = start + size
	return As[T](a.region.Bytes[start:a.used])
}

// Reset takes back everything that was lent.
func (a *Arena) Reset() {
	for i := range a.overflow {
		a.overflow[i].Free()
	}
	a.used, a.overflow = 0, a.overflow[:0]
}

// Free returns the arena's memory to its bank, or else to the system.
func (a *Arena) Free() {
	a.Reset()
	a.region.Free()
	if a.freed != nil {
		a.freed()
		a.freed = nil
	}
}
