package offheap

import "sync/atomic"

// A Fund counts the bytes of a budget that are not in use. Fixed shares would send
// one buffer to disk while another's share stood empty.
type Fund struct{ left atomic.Int64 }

// NewFund returns a fund of the given bytes.
func NewFund(bytes int) *Fund {
	f := new(Fund)
	f.Give(bytes)
	return f
}

// Left returns the bytes that are not taken, which Charge can make negative.
func (f *Fund) Left() int { return int(f.left.Load()) }

// Take takes bytes, unless that would leave less than spare.
func (f *Fund) Take(bytes, spare int) bool {
	for left := f.Left(); left-bytes >= spare; left = f.Left() {
		if f.left.CompareAndSwap(int64(left), int64(left-bytes)) {
			return true
		}
	}
	return false
}

// Charge takes bytes that cannot be done without.
func (f *Fund) Charge(bytes int) { f.Give(-bytes) }

// Give returns bytes.
func (f *Fund) Give(bytes int) { f.left.Add(int64(bytes)) }
