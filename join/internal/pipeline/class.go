package pipeline

import (
	"context"
	"sync/atomic"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
)

// A class is the part of a join that one scheme serves.
type class struct {
	*scheme.Class
	measure measure.Measure
	pairing pairing

	indexed, probes store.Range // when pairing withEarlier, the probes precede the indexed
	keys            *storedKeys // those that the histogram kept; nil until there was one

	newKeyer func() scheme.Keyer
	tools    []tools      // one a worker
	users    atomic.Int32 // the index stage, and the blocks that are not yet probed
}

// A pairing says which probes meet which indexed sequences.
type pairing int

const (
	withAll     pairing = iota
	withEarlier         // a self join: the indexed are probes too, of those that follow them
	withOthers          // a directed self join: the two overlap, and none meets itself
	mirrored            // like withAll, but the task's probes are indexed
)

// tools are what a scheme makes for each worker.
type tools struct {
	rowKeys, probeKeys keyer
	sketcher           scheme.Sketcher
}

// keyClasses is the first stage. For each class it prepares the keyers, and where
// that pays computes all keys and drops those that occur once.
func (j *join) keyClasses(ctx context.Context, out work.Channel[*class]) error {
	ctx = work.WithClock(ctx, &j.keying)
	for _, c := range j.classes() {
		letters := c.indexed.Letters()
		if c.probes.Len() == 0 && (c.pairing != withEarlier || c.indexed.Len() == 1) {
			j.advance(letters)
			continue
		}
		j.opened = append(j.opened, c)
		err := j.Store.Pool.Do(ctx, func(context.Context, int) error { return c.makeKeyers(j.Workers()) })
		if err == nil && j.wantsHistogram(c) {
			err = j.dropLoneKeys(ctx, c)
		}
		if err != nil {
			return err
		}
		j.advance(letters - c.indexed.Letters())
		if err := out.Send(ctx, c); err != nil {
			return err
		}
	}
	out.Close()
	return nil
}

// classes returns those of the task that have sequences to index.
func (t *Task) classes() (classes []*class) {
	add := func(plans []scheme.Class, indexed, probes store.Range, pairing pairing) {
		for i := range plans {
			c := &class{Class: &plans[i], measure: t.Measure, pairing: pairing}
			if c.indexed = c.rowsIn(indexed, probes); c.indexed.Len() == 0 {
				continue
			}
			c.probes = c.partnersIn(probes, c.indexed)
			if pairing == withEarlier {
				c.probes = c.probes.Slice(c.probes.Start, c.indexed.Start)
			}
			classes = append(classes, c)
		}
	}
	switch {
	case !t.Self:
		add(t.Classes, t.Indexed, t.Probes, withAll)
		add(t.Mirrored, t.Probes, t.Indexed, mirrored)
	case t.Measure.Directed():
		add(t.Classes, t.Indexed, t.Probes, withOthers)
	default:
		add(t.Classes, t.Indexed, t.Probes, withEarlier)
	}
	return classes
}

// rowsIn returns the sequences that the class indexes. A sieve's probes are not yet known.
func (c *class) rowsIn(indexed, probes store.Range) store.Range {
	if c.RowLength > 0 {
		indexed = indexed.Lengths(c.RowLength, c.RowLength)
	}
	if probes.Len() > 0 && probes.Lengths(c.Shortest, c.Longest).Len() == 0 { // no probe can be the basis
		return indexed.Lengths(c.Shortest, c.Longest)
	}
	return indexed.Lengths(scheme.RowLengths(c.measure, c.pairing == withEarlier, c.Shortest, c.Longest))
}

// partnersIn returns the probes that make a pair of the class with some indexed sequences.
func (c *class) partnersIn(probes, indexed store.Range) store.Range {
	shortest, _ := ProbeLengths(c.measure, indexed.Shortest())
	_, longest := ProbeLengths(c.measure, indexed.Longest())
	if indexed.Longest() < c.Shortest { // only the probe can be the basis
		shortest = c.Shortest
	}
	if !c.measure.Directed() {
		longest = min(longest, c.Longest)
	}
	return probes.Lengths(shortest, longest)
}

func (c *class) makeKeyers(workers int) (err error) {
	c.tools = make([]tools, workers)
	c.users.Store(1)
	c.newKeyer, err = c.Keyers(c.indexed)
	return err
}

func (c *class) toolsOf(worker int) *tools {
	t := &c.tools[worker]
	if t.rowKeys == nil {
		k := c.newKeyer()
		t.rowKeys, t.probeKeys = k.Keys, scheme.Probing(k)
		if c.Sketch.Words > 0 {
			t.sketcher = c.Sketch.NewSketcher()
		}
	}
	return t
}

type keyer func(dst []index.Key, letters []byte) []index.Key

// of appends the keys of one strand of a sequence.
func (k keyer) of(dst []index.Key, letters []byte, group uint64) []index.Key {
	first := len(dst)
	dst = k(dst, letters)
	index.Salt(dst[first:], group)
	return dst
}

// release ends one use of the class, and frees it after the last.
func (c *class) release() {
	if c.users.Add(-1) == 0 {
		c.closeKeys()
		c.tools, c.newKeyer = nil, nil
	}
}

// keyBytes returns the most that the stored keys of one sequence take.
func (c *class) keyBytes(length int) int {
	if c.Filter.Probing() != index.ByKeys {
		return 0
	}
	return max(c.MaxKeys(length), c.MaxProbeKeys) * c.strands() * offheap.SizeOf[index.Key]()
}

// keyRoom returns for how many of its keys a block must make room.
func (c *class) keyRoom(keys int) int {
	if c.Filter.Probing() == index.ByOwnKeys {
		return 0
	}
	return keys
}

func (c *class) strands() int {
	if c.measure.Reverses() {
		return 2
	}
	return 1
}

func (c *class) mostKeys(r store.Range) (keys int) {
	for r.Len() > 0 {
		length := r.Shortest()
		same := r.Lengths(length, length)
		keys, r.Start = keys+same.Len()*c.MaxKeys(length), same.End
	}
	return keys
}
