package offheap

import (
	"sync/atomic"
	"unsafe"
)

// Plain are the types that may live outside the heap: those without a pointer.
// The collector does not see a pointer there, so it frees what that points to;
// and on each write of one it follows the stale word that was in its place.
//
// A constraint cannot say "any struct of numbers", so it lists the shapes in use.
// A struct that gains a field stops compiling until the field is added here.
type Plain interface {
	~bool | ~int8 | ~uint8 | ~int16 | ~uint16 | ~int32 | ~uint32 | ~int64 | ~uint64 | ~int | ~float32 | ~float64 |
		~[1]uint64 | ~[2]uint64 | ~[3]uint64 | ~[4]uint64 | ~[5]uint64 | ~[2]int32 | ~[2]uint32 | ~[257]uint32 |
		atomic.Uint32 | atomic.Uint64 | atomic.Int32 | atomic.Int64 | Span |
		~struct { // store.Sequence
			Offset, KeyOffset                       int64
			Group                                   uint64
			Length, Keys, Record, Copies, FirstCopy uint32
		}
}

// As views bytes as values.
func As[T Plain](b []byte) []T {
	n := len(b) / SizeOf[T]()
	if n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&b[0])), n)
}

// BytesOf views values as bytes.
func BytesOf[T Plain](values []T) []byte {
	if len(values) == 0 {
		return nil
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*SizeOf[T]())
}

// Words views one kind of packed word as another.
func Words[To, From ~uint64](words []From) []To { return As[To](BytesOf(words)) }

// SizeOf returns the bytes that one T takes.
func SizeOf[T Plain]() int { return int(unsafe.Sizeof(*new(T))) }
