// Package index finds, for one sequence, the few others in a block that are
// worth comparing with it.
//
// Listing the pairs of each key's group would list a true pair dozens of times,
// and need a sort to undo that. So a block of sequences is indexed by key, and
// each possible partner, a probe, looks its own keys up and counts its matches
// with each of the block's rows. That meets a pair once, and cuts a large group
// into blocks without dropping any of it.
//
// A row is a sequence's place in its block. A posting says that a row has a key.
// A row with as many matches as it needs is a candidate. table.go stores postings,
// scan.go finds those that match, and counts.go counts them by row. The filters that
// use these are in shared.go, anykey.go and diagonal.go. The one in grams.go looks up
// every q-gram of a probe, and has a table made for that, in lines.go.
package index

import (
	"context"

	"seqjoin/editdist"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// MostRows is the most sequences that a block may have.
const MostRows = 1 << rowBits

// A Filter is one way to tell a probe's candidates.
type Filter interface {
	// Probing says what a probe offers.
	Probing() Probing
	// Bytes returns the most that Build takes of the arena for such a block.
	Bytes(rows, keys, workers int) int
	// Build indexes a block, and may overwrite its keys.
	Build(ctx context.Context, site *Site, block *Block) (Index, error)
}

// Probing is what a probe offers to an index.
type Probing int

// The kinds of probing.
const (
	ByLength  Probing = iota // nothing: there are no keys
	ByKeys                   // keys like those of the rows, so that a key which occurs once can be dropped
	ByLetters                // its letters, in which the filter looks for the keys of the rows
	ByOwnKeys                // its letters; the filter keys them and the rows in a form of its own
)

// A Site is where an index is built and used.
type Site struct {
	Pool    *work.Pool
	Arena   *offheap.Arena
	Kernel  editdist.Kernel
	Scratch []Scratch // one a worker
}

// Scratch holds the buffers that a worker uses with every index.
type Scratch struct {
	scanner
	locator
	rows []uint32 // of matches, or of candidates
	_    [64]byte // workers must not share a cache line
}

// A Block is sequences in order of length, by row.
type Block struct {
	Letters  offheap.Lists[byte]
	Keys     offheap.Lists[Key]   // with room for KeySlack more at the end
	MostKeys int                  // as Bytes was told
	Group    func(row int) uint64 // with which a row's keys are salted
	LeftOut  []bool               // the rows that another class takes; they have no keys
}

// Rows are those from First up to End.
type Rows struct{ First, End uint32 }

// Len returns their number.
func (r Rows) Len() int { return int(r.End) - int(r.First) }

// A Probe is one strand of a sequence whose candidates are wanted.
type Probe struct {
	Letters []byte
	Keys    []Key  // if probing ByKeys
	Group   uint64 // with which its keys are salted, like those of the rows
	Rows    Rows   // those within the length filter; not empty
	Reach   int    // how far apart the positions of matching keys may be
}

// Diagonals are those from First to Last. A diagonal is an offset in the probe
// less the offset in the row's sequence that it is aligned with.
type Diagonals struct{ First, Last int32 }

// Found takes candidates, and may overwrite them. A filter that knows where in
// the probe they lie gives the diagonals of each, and may then give a row several
// times. Any other gives nil, and each row once.
type Found func(rows []uint32, diagonals []Diagonals) error

// An Index is a block as a filter has prepared it. Different workers may use it at once.
type Index interface {
	// Match passes a probe's candidates to found.
	Match(worker int, probe *Probe, found Found) error
}

// A PortionIndex is faster with many probes at once. It does not tell strands apart.
type PortionIndex interface {
	// MatchPortion passes on the candidates of each probe that has any, with its place among the probes.
	MatchPortion(worker int, probes []Probe, found func(place int, rows []uint32) error) error
}

// Everything is the filter that passes every row.
type Everything struct{}

// Probing implements Filter.
func (Everything) Probing() Probing { return ByLength }

// Bytes implements Filter.
func (Everything) Bytes(_, _, _ int) int { return 0 }

// Build implements Filter.
func (Everything) Build(_ context.Context, site *Site, block *Block) (Index, error) {
	return everyRow{site.Scratch, block.LeftOut}, nil
}

type everyRow struct {
	scratch []Scratch
	leftOut []bool
}

func (x everyRow) Match(worker int, probe *Probe, found Found) error {
	s := &x.scratch[worker]
	for row := probe.Rows.First; row < probe.Rows.End; {
		for s.rows = s.rows[:0]; row < probe.Rows.End && len(s.rows) < matchesPerRound; row++ {
			if !x.leftOut[row] {
				s.rows = append(s.rows, row)
			}
		}
		if err := found(s.rows, nil); err != nil {
			return err
		}
	}
	return nil
}
