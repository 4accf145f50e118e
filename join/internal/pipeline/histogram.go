package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
)

// In a large collection most keys occur once, and most sequences have no other.
// Indexing those and probing with them would be wasted, and would make the search
// quadratic once it takes many blocks. So all keys of a class are
// counted first, and only those that repeat are kept, with their sequences.

// storedKeys are the keys of a class's sequences, and the views that locate them.
type storedKeys struct {
	tape  *shuffle.Tape
	views []*store.View
}

func (c *class) closeKeys() {
	if c.keys != nil {
		c.keys.close()
		c.keys = nil
	}
}

func (k *storedKeys) count() int { return int(k.tape.Size()) / offheap.SizeOf[index.Key]() }

func (k *storedKeys) close() {
	k.tape.Close()
	for _, v := range k.views {
		v.Close()
	}
}

// wantsHistogram is false where storing the keys would cost more than it saves:
// for many probes of one small block, where each sequence is on both sides, and
// where the scheme says so.
func (j *join) wantsHistogram(c *class) bool {
	const fewProbesEach = 4
	if c.Filter.Probing() != index.ByKeys || c.pairing == withOthers {
		return false
	}
	postings := c.indexed.Len() * c.MaxKeys(c.indexed.Longest())
	if j.blockBytes(c, c.indexed.Len(), postings)/j.arenas.Size() < c.BlocksWithoutHistogram {
		return false
	}
	return c.probes.Len() < fewProbesEach*c.indexed.Len() || postings > leastBlockPostings
}

// A histogram counts the keys of one class.
type histogram struct {
	*join
	class    *class
	arena    *offheap.Arena
	mostKeys int
}

// dropLoneKeys computes and stores the keys, then narrows the class to those
// that repeat and to the sequences that have any.
func (j *join) dropLoneKeys(ctx context.Context, c *class) (err error) {
	const fewKept = 16 // as a divisor
	keys := c.keyCount()
	h := histogram{join: j, class: c, mostKeys: keys}
	// The keys' tapes have as much use for memory as the counter has.
	if h.arena, err = j.arenas.Allocate(ctx, min(shuffle.CounterBytes(j.Workers(), keys), j.arenas.Size()/2)); err != nil {
		return err
	}
	defer h.arena.Free()
	computed, err := h.round(ctx, h.computeKeys)
	// Where few keys repeat, many of those kept are chance hits of a crowded
	// filter. Counting the kept ones again is cheap, and clears those.
	if err == nil && c.keys.count() < computed/fewKept && c.keys.count() > leastBlockPostings {
		h.mostKeys = c.keys.count()
		_, err = h.round(ctx, h.copyKeys)
	}
	return err
}

// A keyLister returns the keys of a portion, one sequence's after another's, and
// leaves the number of each in its sequence.
type keyLister func(*store.Portion) ([]index.Key, error)

// round counts the keys that are listed, and stores those that repeat.
func (h *histogram) round(ctx context.Context, list keyLister) (counted int, err error) {
	counter := shuffle.NewCounter(h.Store.Space, h.arena, h.Workers(), h.mostKeys)
	defer counter.Close()
	count, listAgain := func(c *store.Portion) ([]index.Key, error) {
		keys, err := list(c)
		if err != nil {
			return nil, err
		}
		return keys, counter.Add(c.Worker, offheap.Words[uint64](keys))
	}, list
	if h.class.keys != nil || h.class.CheapKeys {
		err = h.visitKeys(ctx, count)
	} else {
		err, listAgain = h.rewriteKeys(ctx, count), h.copyKeys
	}
	if err != nil {
		return 0, err
	}
	repeats, err := counter.Repeats(ctx, h.Store.Pool, h.Store.Reader)
	if err != nil {
		return 0, err
	}
	counter.Close()
	passed := make([][]bool, h.Workers())
	return counter.Len(), h.rewriteKeys(ctx, func(c *store.Portion) ([]index.Key, error) {
		keys, err := listAgain(c)
		if err != nil {
			return nil, err
		}
		passed[c.Worker] = slices.Grow(passed[c.Worker][:0], len(keys))[:len(keys)]
		repeats.Test(passed[c.Worker], offheap.Words[uint64](keys))
		return keepPassed(c.Sequences, keys, passed[c.Worker]), nil
	})
}

func keepPassed(seqs []store.Sequence, keys []index.Key, passed []bool) []index.Key {
	next, kept := 0, 0
	for i := range seqs {
		before := kept
		for end := next + int(seqs[i].Keys); next < end; next++ {
			keys[kept] = keys[next]
			if passed[next] {
				kept++
			}
		}
		seqs[i].Keys = uint32(kept - before)
	}
	return keys[:kept]
}

// keyBytesIn returns the most that the keys of one sequence of r take.
func (c *class) keyBytesIn(r store.Range) int {
	if r.Len() == 0 {
		return 0
	}
	return c.keyBytes(r.Longest())
}

// visitKeys lists the keys without storing them.
func (h *histogram) visitKeys(ctx context.Context, list keyLister) error {
	c := h.class
	portions := append(c.indexed.Portions(c.keyBytesIn(c.indexed)), c.probes.Portions(c.keyBytesIn(c.probes))...)
	return h.Store.Each(ctx, portions, func(_ context.Context, _ int, portion *store.Portion) error {
		_, err := list(portion)
		return err
	})
}

func (h *histogram) copyKeys(c *store.Portion) (_ []index.Key, err error) {
	w := &h.probers[c.Worker]
	w.keys, err = h.class.keys.appendTo(w.keys[:0], h.Store.Reader(c.Worker), c.Sequences)
	return w.keys, err
}

// appendTo appends the keys of the sequences.
func (k *storedKeys) appendTo(dst []index.Key, reader *shuffle.Reader, seqs []store.Sequence) ([]index.Key, error) {
	size := int64(offheap.SizeOf[index.Key]())
	for len(seqs) > 0 {
		// Neighbours were mostly stored together.
		offset, n := seqs[0].KeyOffset, 0
		for ; len(seqs) > 0 && seqs[0].KeyOffset == offset+int64(n)*size; seqs = seqs[1:] {
			n += int(seqs[0].Keys)
		}
		dst = slices.Grow(dst, n)[:len(dst)+n]
		if err := reader.Copy(offheap.BytesOf(dst[len(dst)-n:]), k.tape, offset); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func (h *histogram) computeKeys(c *store.Portion) ([]index.Key, error) {
	if err := c.LoadLetters(); err != nil {
		return nil, err
	}
	w, tools := &h.probers[c.Worker], h.class.toolsOf(c.Worker)
	w.keys = w.keys[:0]
	for i, letters := range c.Letters {
		seq, before := &c.Sequences[i], len(w.keys)
		w.keys = tools.probeKeys.of(w.keys, letters, seq.Group)
		if forward := len(w.keys); h.Measure.Reverses() {
			w.reversed = fasta.ReverseComplement(w.reversed[:0], letters)
			w.keys = tools.probeKeys.of(w.keys, w.reversed, seq.Group)
			for j := forward; j < len(w.keys); j++ {
				w.keys[j] |= index.Reversed
			}
		}
		if len(w.keys)-before > math.MaxUint32 {
			return nil, fmt.Errorf("a sequence of %d letters has over %d keys: ask for fewer", len(letters), math.MaxUint32)
		}
		seq.Keys = uint32(len(w.keys) - before)
	}
	return w.keys, nil
}

// rewriteKeys replaces the stored keys by those listed. Sequences without any drop out.
func (h *histogram) rewriteKeys(ctx context.Context, list keyLister) error {
	class, next := h.class, &storedKeys{tape: h.Store.Space.NewStream(h.mostKeys * offheap.SizeOf[index.Key]())}
	for _, r := range []store.Range{class.indexed, class.probes} {
		view, err := h.Store.RewriteWithKeys(ctx, r, class.keyBytesIn(r), func(c *store.Portion) error {
			keys, err := list(c)
			if err != nil {
				return err
			}
			offset, err := next.tape.Append(offheap.BytesOf(keys))
			kept := c.Sequences[:0]
			for _, seq := range c.Sequences {
				seq.KeyOffset = offset
				if seq.Keys > 0 {
					kept = append(kept, seq)
					offset += int64(seq.Keys) * int64(offheap.SizeOf[index.Key]())
				}
			}
			c.Sequences = kept
			return err
		})
		if err != nil {
			next.close()
			return err
		}
		next.views = append(next.views, view)
	}
	class.closeKeys()
	class.keys, class.indexed, class.probes = next, next.views[0].All(), next.views[1].All()
	return nil
}

// rowKeysAmong returns those of a sequence's stored keys by which it is indexed.
func rowKeysAmong(keys []index.Key) []index.Key {
	n := len(keys)
	for n > 0 && keys[n-1]&(index.Reversed|index.ProbeOnly) != 0 {
		n--
	}
	return keys[:n]
}

// splitStrands parts stored keys into those of the sequence and of its reverse complement.
func splitStrands(keys []index.Key) (forward, reverse []index.Key) {
	n := len(keys)
	for n > 0 && keys[n-1]&index.Reversed != 0 {
		n--
	}
	return keys[:n], keys[n:]
}
