package shuffle

import (
	"encoding/binary"
	"errors"

	"github.com/cespare/xxhash/v2"
)

// A tape's file is a row of pages, each a payload and its checksum. Pages are
// small because IDs are read one at a time. They are written in frames, which are
// large enough for the system call not to matter.
//
//	| payload (2040 bytes) | checksum (8) |  x 64 = a frame
const (
	pageSize    = 2048
	payloadSize = pageSize - 8

	framePages   = 64
	frameSize    = framePages * pageSize
	framePayload = framePages * payloadSize
)

var errCorrupt = errors.New("it changed on disk: a checksum does not match")

// pageSum depends on the page's number, so that a misplaced page fails too.
func pageSum(page []byte, number int64) uint64 {
	return xxhash.Sum64(page[:payloadSize]) + uint64(number)
}

func sealPage(page []byte, number int64) {
	binary.LittleEndian.PutUint64(page[payloadSize:], pageSum(page, number))
}

func pageIsIntact(page []byte, number int64) bool {
	return binary.LittleEndian.Uint64(page[payloadSize:]) == pageSum(page, number)
}
