// Package offheap holds large buffers outside the Go heap. The collector would
// let garbage double their cost, and return it late; a mapping costs only the
// pages that were touched, and nothing once it is freed.
//
// So a buffer that may grow is mapped at the most that it could need, and pays a
// Fund for what it really uses. It holds only Plain values.
package offheap

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// A Region is zeroed memory that is resident only where it was written.
type Region struct {
	Bytes  []byte
	mapped bool
}

// Map reserves size bytes that will be filled from the start, or used throughout.
// If the system refuses, the error wraps its ENOMEM.
func Map(size int) (Region, error) {
	r, err := MapSparse(size)
	r.WillFill(0, len(r.Bytes))
	return r, err
}

// MapSparse is Map for a region of which scattered parts may be used.
func MapSparse(size int) (Region, error) {
	if size <= mostHeapBytes {
		const wordBytes = 8 // which gives any Plain value its alignment
		return Region{Bytes: BytesOf(make([]uint64, (size+wordBytes-1)/wordBytes))[:size:size]}, nil
	}
	b, err := reserve(size)
	if err != nil {
		return Region{}, fmt.Errorf("the system refused %d MiB of address space: %w", size>>20+1, err)
	}
	if !usesHugePages() {
		adviseHugePages(b, false) // a system may give them unasked
	}
	return Region{b, true}, nil
}

// CanMap tells whether size bytes can be reserved, which `ulimit -v` may forbid.
func CanMap(size int) bool {
	b, err := reserve(size)
	return err == nil && unix.Munmap(b) == nil
}

func reserve(size int) ([]byte, error) {
	return unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
}

// Huge pages spare a large buffer most page faults and TLB misses. Its start is
// left out, so that a small job does not pay for clearing them.
const smallPagesBytes = 1 << 20

// mostHugePageBytes is the largest huge page that is used. Every buffer may waste
// one, and on arm64 they have up to 512 MiB.
const mostHugePageBytes = 2 << 20

var pageBytes = unix.Getpagesize()

// largestPage returns the size of the largest pages that regions are made of, on a
// system with small pages of the given size. A huge page stands for one page of
// the page table, whose entries have 8 bytes.
func largestPage(small int) int {
	if huge := small / 8 * small; huge <= mostHugePageBytes {
		return huge
	}
	return small
}

func usesHugePages() bool { return largestPage(pageBytes) > pageBytes }

// WillFill says that the bytes from start up to end are one buffer.
func (r *Region) WillFill(start, end int) {
	start = toPage(start + smallPagesBytes)
	if r.mapped && usesHugePages() && end-start >= largestPage(pageBytes) {
		adviseHugePages(r.Bytes[start:end], true)
	}
}

// Footprint returns the most that is resident of a buffer filled this far.
func Footprint(bytes int) int {
	if bytes <= smallPagesBytes {
		return bytes
	}
	return bytes + largestPage(pageBytes)
}

// Discard returns the memory from start on, whose content is then undefined.
func (r *Region) Discard(start int) {
	start = toPage(start)
	if r.mapped && start < len(r.Bytes) {
		_ = unix.Madvise(r.Bytes[start:], unix.MADV_DONTNEED) // fails only for locked pages
	}
}

func toPage(offset int) int {
	return (offset + pageBytes - 1) / pageBytes * pageBytes
}

// Free returns the memory. No slice of it may be used afterwards.
func (r *Region) Free() {
	if r.mapped {
		_ = unix.Munmap(r.Bytes) // fails only for a range that is not mapped
	}
	*r = Region{}
}
