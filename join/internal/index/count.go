package index

import (
	"context"
	"slices"
)

// SharedKeys is the filter in which probes are keyed like rows, and a candidate
// shares enough keys at about the same positions.
type SharedKeys struct{ Needed Needed }

// Probing implements Filter.
func (SharedKeys) Probing() Probing { return ByKeys }

// Bytes implements Filter.
func (SharedKeys) Bytes(rows, keys, workers int) int { return countedBytes(rows, keys, workers) }

// Build implements Filter.
func (f SharedKeys) Build(ctx context.Context, site *Site, block *Block) (Index, error) {
	x, err := buildCounted(ctx, site, block, f.Needed)
	return keyIndex{x}, err
}

type keyIndex struct{ *countedTable }

func (x keyIndex) Match(worker int, probe *Probe, found Found) error {
	c := x.newCounter(worker, probe, 0)
	for round := range slices.Chunk(probe.Keys, keysPerRound) {
		c.lookUpKeys(round)
		c.countRound(0)
	}
	return c.end(found)
}

// Grams say how a probe's q-grams are looked up among keys that are q-grams too.
type Grams struct {
	Q      int
	Hash   func(dst []uint64, letters []byte) []uint64 // appends that of each q-gram
	Needed Needed
	// Hidden returns how many of a row's keys a probe may hold without matching
	// them, since it has letters that stand for several.
	Hidden func(letters []byte) int
}

// Probing implements Filter.
func (Grams) Probing() Probing { return ByLetters }

// Bytes implements Filter.
func (Grams) Bytes(rows, keys, workers int) int { return countedBytes(rows, keys, workers) }

// SharedGrams is the filter in which a probe offers all its q-grams, and a
// candidate has enough of them as keys at about the same positions.
type SharedGrams struct{ Grams }

// Build implements Filter.
func (f SharedGrams) Build(ctx context.Context, site *Site, block *Block) (Index, error) {
	x, err := buildCounted(ctx, site, block, f.Needed)
	if err != nil {
		return nil, err
	}
	return &gramIndex{newGramTable(x, &f.Grams), f}, nil
}

type gramIndex struct {
	gramTable
	SharedGrams
}

func (x *gramIndex) Match(worker int, probe *Probe, found Found) error {
	const crowded = 256 // when lookups have this many postings each, merging equal ones pays
	c := x.newCounter(worker, probe, x.Hidden(probe.Letters))
	for from := 0; from+x.Q <= len(probe.Letters); from += keysPerRound {
		c.hashGrams(&x.Grams, probe.Letters[from:], probe.Group)
		if x.lookUpGrams(worker, probe.Gathered, from, positionStep) > crowded*len(c.lookups) {
			c.mergeRepeats()
		}
		c.countRound(positionStep*from - len(probe.Letters))
	}
	return c.end(found)
}

// A counter lists the rows of one probe's matches, and tallies them at the end. The
// list also tells which counts to forget, unless it grows so long that forgetting
// those of all the probe's rows is cheaper.
type counter struct {
	*Scratch
	tally    *tally
	probe    *Probe
	complete bool // the list still has every row that was tallied
}

func (x *countedTable) newCounter(worker int, probe *Probe, granted int) counter {
	s, t := x.begin(worker, probe.Rows, granted)
	s.rows = s.rows[:0]
	return counter{s, t, probe, true}
}

// countRound counts the matches of the round's lookups, whose positions count from origin.
func (c *counter) countRound(origin int) {
	test := newPostingTest(c.probe.Rows, origin, c.probe.Reach)
	const rowsPerMatch, mostListed = 2, 1 << 17 // the list stays in the second-level cache
	for !c.done() {
		if len(c.rows) > min(max(c.probe.Rows.Len()/rowsPerMatch, matchesPerRound), mostListed) {
			count(c.tally, c.rows, 0)
			c.rows, c.complete = c.rows[:0], false
		}
		lookups, buckets, postings := c.next(c.probe.Rows)
		c.rows = slices.Grow(c.rows, matchesPerRound+KeySlack)
		c.rows = scanRows(c.kernel, c.rows, lookups, buckets, postings, &test)
	}
}

// end passes on the rows that matched enough keys.
func (c *counter) end(found Found) error {
	t := c.tally
	if count(t, c.rows, 0); c.complete {
		forget(t, c.rows, 0)
	} else {
		t.forgetAll()
	}
	if t.found == 0 {
		return nil
	}
	return found(t.reached[:t.found], nil)
}
