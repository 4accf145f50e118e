package pipeline

import (
	"context"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
)

// probeBlocks is the third stage. It pairs each block with all its possible
// partners, a portion of them a task, and does not wait for one block to end
// before it starts on the next.
func (j *join) probeBlocks(ctx context.Context, in work.Channel[*block], out work.Channel[*pairBuffer]) error {
	err := j.Store.Pool.Feed(ctx, func(ctx context.Context, start func(work.Task) error) error {
		return in.Each(ctx, func(b *block) error {
			b.users.Store(1)
			defer b.release()
			portions, ownPortions := b.portionsOfProbes()
			letters, n := b.Letters(), int64(len(portions))
			if n == 0 {
				j.advance(letters)
			}
			for i, portion := range portions {
				buffer, _, err := j.spareBuffers.Receive(ctx)
				if err != nil {
					return err
				}
				b.users.Add(1)
				err = start(func(ctx context.Context, worker int) error {
					defer b.release()
					defer j.advance(letters*int64(i+1)/n - letters*int64(i)/n)
					v := visit{ctx: ctx, join: j, prober: &j.probers[worker], block: b, own: i < ownPortions, pairs: buffer}
					if err := v.run(worker, portion); err != nil {
						return err
					}
					return j.handOver(ctx, buffer, out)
				})
				if err != nil {
					return err
				}
			}
			return nil
		})
	})
	if err == nil {
		out.Close()
	}
	return err
}

// portionsOfProbes cuts the block's possible partners into tasks. The first own
// of them are from the block's own view.
func (b *block) portionsOfProbes() (portions []store.Range, own int) {
	c := b.class
	if b.index == nil {
		return nil, 0
	}
	if c.pairing == withEarlier {
		portions = c.partnersIn(c.indexed.Slice(c.indexed.Start, b.End), b.Range).CostlyPortions(c.keyBytes(b.Longest()))
	}
	own = len(portions)
	if probes := c.partnersIn(c.probes, b.Range); probes.Len() > 0 {
		keyBytes := 0
		if c.keys != nil {
			keyBytes = c.keyBytes(probes.Longest())
		}
		portions = append(portions, probes.CostlyPortions(keyBytes)...)
	}
	if c.measure.Directed() { // the longest have the most partners, and should not come last
		slices.Reverse(portions)
	}
	return portions, own
}

// A prober holds one worker's reusable buffers.
type prober struct {
	filterer
	fetcher
	verifiedBy measure.Measure
	verifier   measure.Verifier

	keys     []index.Key // of a portion
	reversed []byte      // likewise
	letters  [][]byte    // likewise, where the block holds them
	queue    queue
	batch    measure.Batch
	scores   []measure.Score
	placings []placing
	_        [64]byte // workers must not share a cache line
}

// A visit is one task of the third stage: a portion of probes meets a block.
type visit struct {
	*prober
	ctx     context.Context
	join    *join
	block   *block
	portion *store.Portion
	own     bool // the portion is of the block's own view, and meets only later rows
	pairs   *pairBuffer

	current       int    // the probe being filtered
	firstDoubtful uint32 // no row before it can be that probe itself
	verified      int64
	tidyAt        int // the number of placings that are worth thinning out
}

func (v *visit) run(worker int, portion store.Range) (err error) {
	v.worker, v.candidates = worker, 0
	if v.portion, err = v.join.Store.LoadPortion(worker, portion); err != nil {
		return err
	}
	if err := v.loadProbes(); err != nil {
		return err
	}
	if err := v.filterProbes(); err != nil {
		return err
	}
	if err := v.verify(); err != nil {
		return err
	}
	v.join.candidates.Add(v.candidates)
	v.join.verified.Add(v.verified)
	return v.settlePlacings()
}

func (v *visit) loadProbes() (err error) {
	b, c, batch := v.block, v.portion, &v.batch
	if m := b.class.measure; v.verifiedBy != m {
		v.verifiedBy, v.verifier = m, m.NewVerifier()
	}
	batch.Indexed, batch.Candidates, v.placings = b.letters, batch.Candidates[:0], v.placings[:0]
	batch.Unscored = v.join.Unscored
	if v.own && c.Start >= b.Start {
		v.letters = v.letters[:0]
		for row := c.Start - b.Start; row < c.End-b.Start; row++ {
			v.letters = append(v.letters, b.letters.At(row))
		}
		batch.Probes = v.letters
	} else {
		if err := c.LoadLetters(); err != nil {
			return err
		}
		batch.Probes = c.Letters
		if b.class.keys == nil {
			v.fetchPortion(c)
		}
	}
	batch.Reversed = batch.Reversed[:0]
	if b.class.measure.Reverses() {
		v.reversed = slices.Grow(v.reversed[:0], int(c.Range.Letters()))
		for _, letters := range batch.Probes {
			start := len(v.reversed)
			v.reversed = fasta.ReverseComplement(v.reversed, letters)
			batch.Reversed = append(batch.Reversed, v.reversed[start:])
		}
	}
	if b.class.keys != nil {
		v.keys, err = b.class.keys.appendTo(v.keys[:0], v.join.Store.Reader(v.worker), c.Sequences)
	}
	return err
}

func (v *visit) filterProbes() (err error) {
	var (
		b, class     = v.block, v.block.class
		length       int
		partners     index.Rows
		p            probe
		stored, take = v.keys, v.addCandidates
		_, queues    = b.index.(index.QueueIndex)
		_, takesAll  = b.index.(index.PortionIndex)
	)
	v.queue.reset()
	for i, letters := range v.batch.Probes {
		seq := &v.portion.Sequences[i]
		if class.keys != nil {
			p.stored, stored = stored[:seq.Keys], stored[seq.Keys:]
		}
		if len(letters) != length {
			length = len(letters)
			partners, p.reach = b.rowsFor(length), class.measure.Reach(length)
			v.firstDoubtful = index.MostRows
			if class.pairing == withOthers {
				v.firstDoubtful = uint32(b.Lengths(length, length).Start - b.Start)
			}
		}
		p.place, p.letters, p.group, p.rows, p.sketch = i, letters, seq.Group, partners, nil
		if row := v.portion.Start + i - b.Start; v.own && row >= 0 {
			p.rows.First = uint32(row + 1)
			if len(class.Indexes) == 0 {
				p.sketch = b.sketch(row)
			}
		}
		if p.rows.Len() <= 0 || !class.Probes.Has(letters) {
			continue
		}
		if len(v.batch.Reversed) > 0 {
			p.reversed = v.batch.Reversed[i]
		}
		v.current = i
		switch {
		case queues:
			err = v.enqueue(&p)
		case takesAll:
			v.queue.addWhole(&p)
		default:
			err = v.filter(b, &p, take)
		}
		if err != nil {
			return err
		}
	}
	return v.lookUpQueue()
}
