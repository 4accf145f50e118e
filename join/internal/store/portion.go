package store

import (
	"cmp"
	"context"
	"slices"

	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// GatherLetters points each dst[i] at the letters of seqs[i], which are of r's
// view. If r is spilled, spare must be able to hold them. They last until MakeRoom.
func (r Range) GatherLetters(worker int, dst [][]byte, seqs []Sequence, spare []byte) error {
	return r.view.gather(r.view.store.Reader(worker), &r.view.store.fileReaders[worker], dst, seqs, spare)
}

func (v *View) gather(tapes *shuffle.Reader, files *fileReader, dst [][]byte, seqs []Sequence, spare []byte) error {
	err := tapes.Gather(dst, v.letters, func(i int) shuffle.Extent {
		if seqs[i].inFile() {
			return shuffle.Extent{}
		}
		return shuffle.Extent{Offset: seqs[i].Offset, Size: int(seqs[i].Length)}
	}, spare)
	if err != nil || !v.inFiles {
		return err
	}
	return files.gather(v.store.files, dst, seqs, spare)
}

// ResidentLetters returns the bytes to which the offsets of r's sequences refer,
// if r is not spilled.
func (r Range) ResidentLetters() []byte { return r.view.letters.Head() }

// A Portion is a worker's reusable copy of a short range.
type Portion struct {
	Range
	Worker    int
	Sequences []Sequence
	Letters   [][]byte // after LoadLetters

	spare []byte
}

// Load reads the sequences of r, without their letters.
func (c *Portion) Load(r Range) error {
	c.Range, c.Sequences = r, slices.Grow(c.Sequences[:0], r.Len())[:r.Len()]
	return r.view.read(r.view.store.Reader(c.Worker), c.Sequences, r.Start)
}

// LoadLetters reads the letters of c.Sequences.
func (c *Portion) LoadLetters() error {
	c.Letters = slices.Grow(c.Letters[:0], len(c.Sequences))[:len(c.Sequences)]
	if c.Spilled() {
		c.spare = slices.Grow(c.spare[:0], int(c.Range.Letters()))
	}
	return c.GatherLetters(c.Worker, c.Letters, c.Sequences, c.spare[:cap(c.spare)])
}

// Each loads the portions, without their letters, and hands them to do on all
// workers at once. Tasks count from 0.
func (s *Store) Each(ctx context.Context, portions []Range, do func(ctx context.Context, task int, c *Portion) error) error {
	return s.Pool.Each(ctx, len(portions), func(ctx context.Context, worker, task int) error {
		c, err := s.LoadPortion(worker, portions[task])
		if err != nil {
			return err
		}
		return do(ctx, task, c)
	})
}

// LoadPortion returns the worker's portion, with the sequences of r but not their letters.
func (s *Store) LoadPortion(worker int, r Range) (*Portion, error) {
	c := &s.portions[worker]
	c.Worker = worker
	return c, c.Load(r)
}

// Rewrite returns a new view of what edit leaves in the Sequences of each portion
// of r. If letters is not nil, their offsets refer to that tape.
func (s *Store) Rewrite(ctx context.Context, r Range, extra int, letters *shuffle.Tape, edit func(c *Portion) error) (*View, error) {
	return s.rewrite(ctx, r, bare, r.Portions(extra), letters, edit)
}

// Relist is Rewrite for an edit that reads no letters, in far fewer tasks.
func (s *Store) Relist(ctx context.Context, r Range, edit func(c *Portion) error) (*View, error) {
	return s.rewrite(ctx, r, bare, r.LargePortions(), nil, edit)
}

// Regroup is Relist for an edit that sets Group.
func (s *Store) Regroup(ctx context.Context, r Range, edit func(c *Portion) error) (*View, error) {
	return s.rewrite(ctx, r, grouped, r.LargePortions(), nil, edit)
}

// RewriteWithKeys is Rewrite for a view that keeps Keys and KeyOffset too.
func (s *Store) RewriteWithKeys(ctx context.Context, r Range, extra int, edit func(c *Portion) error) (*View, error) {
	return s.rewrite(ctx, r, keyed, r.Portions(extra), nil, edit)
}

func (s *Store) rewrite(ctx context.Context, r Range, l layout, portions []Range, letters *shuffle.Tape, edit func(c *Portion) error) (*View, error) {
	const leadPerWorker = 4 // tasks that may end before one that is slow
	if r.view != nil {
		l, letters = max(l, r.view.layout), cmp.Or(letters, r.view.letters)
	}
	view := s.newView(letters, l, r.Len())
	view.inFiles = r.InFiles() && letters == s.letters
	var turns work.Turns
	err := s.Each(ctx, portions, func(ctx context.Context, task int, c *Portion) error {
		if err := edit(c); err != nil {
			return err
		}
		var offset int64
		words := view.layout.pack(make([]uint64, 0, len(c.Sequences)*int(view.layout)), c.Sequences)
		return turns.Leave(ctx, task, leadPerWorker*s.Pool.Workers(), work.Ending{
			InTurn: func() (err error) {
				offset, err = view.claim(words)
				return err
			},
			After: func() error { return view.fill(offset, words) },
		})
	})
	if err != nil {
		view.Close()
		return nil, err
	}
	return view, nil
}

// Filter returns a new view of the sequences of r that keep accepts.
func (s *Store) Filter(ctx context.Context, r Range, keep func(seq *Sequence) bool) (*View, error) {
	return s.Relist(ctx, r, func(c *Portion) error {
		kept := c.Sequences[:0]
		for i := range c.Sequences {
			if keep(&c.Sequences[i]) {
				kept = append(kept, c.Sequences[i])
			}
		}
		c.Sequences = kept
		return nil
	})
}
