// Package scheme says how each method keys and filters sequences, given its
// parameters. It knows no costs: package offer picks the parameters.
//
// A lossless scheme opens with the reason why it misses nothing, which holds for
// any parameters, and has a property test of that.
package scheme

import (
	"seqjoin/editdist"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
	"seqjoin/minhash"
)

// A Scheme says how to key and filter.
type Scheme struct {
	Filter index.Filter

	// Keyers may look at the sequences to be indexed, and returns a function
	// that makes a Keyer for each worker.
	Keyers  func(indexed store.Range) (func() Keyer, error)
	MaxKeys func(length int) int
	// MaxProbeKeys is above 0 where the Keyers are ProbeKeyers.
	MaxProbeKeys int
	// CheapKeys cost less to compute again than to store.
	CheapKeys bool
	// BlocksWithoutHistogram is how many blocks a class may take before it pays to drop its lone keys.
	BlocksWithoutHistogram int

	Sketch Sketch
	// Where several classes have the same lengths, each takes only the pairs of
	// such an indexed sequence and such a probe.
	Indexes, Probes Selection

	MaxBlock int // most sequences in a block; 0 leaves it to the memory
}

// A Keyer maps sequences to keys, for one worker.
type Keyer interface {
	// Keys appends the keys of a sequence, no more than the scheme's MaxKeys.
	Keys(dst []index.Key, letters []byte) []index.Key
}

// A ProbeKeyer keys probes otherwise than rows.
type ProbeKeyer interface {
	// ProbeKeys appends no more than the scheme's MaxProbeKeys: first the sequence's
	// Keys if it can be a row, and then the others, marked index.ProbeOnly.
	ProbeKeys(dst []index.Key, letters []byte) []index.Key
}

// Probing returns the function by which a Keyer keys probes.
func Probing(keyer Keyer) func(dst []index.Key, letters []byte) []index.Key {
	if k, ok := keyer.(ProbeKeyer); ok {
		return k.ProbeKeys
	}
	return keyer.Keys
}

// plain returns Keyers that need no look at the sequences.
func plain(newKeyer func() Keyer) func(store.Range) (func() Keyer, error) {
	return func(store.Range) (func() Keyer, error) { return newKeyer, nil }
}

// NoKeyers are for a filter that needs no keys, or makes its own.
var NoKeyers = plain(func() Keyer { return constantKeys{} })

// A Sketch is a small fingerprint that prunes candidates. One of no Words prunes none.
type Sketch struct {
	Words       int
	NewSketcher func() Sketcher
}

// A Sketcher makes and compares sketches, for one worker.
type Sketcher interface {
	Sketch(dst []uint64, letters []byte)
	// Prune keeps the rows whose sketches may match that of a probe, in the same memory.
	// The rows' sketches lie one after another. A loop this tight overlaps their cache misses.
	Prune(rows []uint32, sketches, probe []uint64) []uint32
}

// A Selection is some sequences: those that pass all its tests.
type Selection []func(letters []byte) bool

// Has tells whether a sequence is selected.
func (s Selection) Has(letters []byte) bool {
	for _, passes := range s {
		if !passes(letters) {
			return false
		}
	}
	return true
}

// A Class applies one scheme to the pairs whose basis lies in a range of lengths.
// The other sequence of a pair is keyed by that scheme too, whatever its own class.
type Class struct {
	job.Parameters
	Scheme
	Shortest, Longest int
	RowLength         int // if not 0, it takes only the pairs whose indexed sequence has this length
}

// RowLengths returns those of the indexed sequences in the pairs whose basis is from
// shortest to longest. Between two collections, the probe may be the basis.
func RowLengths(m measure.Measure, self bool, shortest, longest int) (int, int) {
	if !self && !m.Directed() {
		shortest, _ = m.Partners(shortest)
	}
	return shortest, longest
}

// Hashing is what every scheme hashes by. The kernel changes no hash.
type Hashing struct {
	Seed   uint64
	Kernel editdist.Kernel
}

func (h Hashing) hasher(q int) minhash.Hasher { return minhash.NewHasher(q, h.Seed, h.Kernel) }

// Exhaustive returns the scheme in which every pair within the length filter is
// a candidate. Among groups, each sequence has one key, which its group salts.
func Exhaustive(grouped bool) Scheme {
	keys, filter := constantKeys{}, index.Filter(index.Everything{})
	if grouped {
		keys, filter = constantKeys{index.NewKey(0)}, index.SharedKeys{Needed: index.Always(1)}
	}
	return Scheme{Filter: filter, MaxKeys: func(int) int { return len(keys) }, Keyers: plain(func() Keyer { return keys })}
}

type constantKeys []index.Key

func (k constantKeys) Keys(dst []index.Key, _ []byte) []index.Key { return append(dst, k...) }

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
