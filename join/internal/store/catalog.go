package store

import (
	"context"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/work"
)

// A catalogEntry stands for a record, so that sorting brings copies together, in
// order of length. Only a job with groups pays for the last word.
//
//	word 0   length (32) | CRC of the letters (32)
//	word 1   hash of the letters, xor that of the group
//	word 2   unused (31) | lone (1) | the record's number (32)
//	word 3   offset of the letters
//	word 4   hash of the group
type catalogEntry interface{ ~[4]uint64 | ~[5]uint64 }

const (
	recordWord = 2
	offsetWord = 3
	groupWord  = 4

	loneBit = 1 << 32 // the record is no copy of any other
)

func lengthOf[E catalogEntry](e *E) uint32 { return uint32((*e)[0] >> 32) }

func groupOf[E catalogEntry](e *E) uint64 {
	if last := len(*e) - 1; last == groupWord {
		return (*e)[last]
	}
	return 0
}

func sameLetters[E catalogEntry](a, b *E) bool {
	return (*a)[0] == (*b)[0] && (*a)[1] == (*b)[1] && groupOf(a) == groupOf(b)
}

func areCopies[E catalogEntry](a, b *E) bool {
	return sameLetters(a, b) && (*b)[recordWord]&loneBit == 0
}

// A collapser turns the sorted catalog into a view with one sequence for each set
// of copies. A set may span any number of parts. So each part lists the records of
// its first and last set even if they seem alone, which keeps such a set's records
// together, and holds its last sequence back for the next part to go on with.
type collapser[E catalogEntry] struct {
	*Store
	view  *View
	turns work.Turns

	held      []Sequence // none before the first part, and then one
	heldEntry E
	heldAt    uint32 // where its records are listed
}

// A collapsedPart is a worker's buffers.
type collapsedPart struct {
	sequences []Sequence // the first is a place for the held one
	copies    []uint32
	lastAt    uint32 // where the last sequence's records are in copies
	words     []uint64
}

func (l *loader[E]) collapseCopies(ctx context.Context) (*View, error) {
	c := &collapser[E]{Store: l.Store, view: l.newView(l.letters, bare, int(l.catalog.Len()))}
	c.view.inFiles = l.inFiles.Load()
	parts := make([]collapsedPart, l.Pool.Workers())
	err := l.catalog.Parts(ctx, func(ctx context.Context, worker int, part shuffle.Part[E]) error {
		return c.add(ctx, part, &parts[worker])
	})
	if err != nil {
		return nil, err
	}
	words := c.view.layout.pack(nil, c.held)
	offset, err := c.view.claim(words)
	if err != nil {
		return nil, err
	}
	return c.view, c.view.fill(offset, words)
}

func (c *collapser[E]) add(ctx context.Context, part shuffle.Part[E], p *collapsedPart) error {
	collapse(p, part.Entries)
	var (
		ended             []Sequence
		copiesAt, wordsAt int64
		firstCopy         uint32
	)
	err := c.turns.Take(ctx, part.Number, func() (err error) {
		if copiesAt, err = c.copies.Claim(len(offheap.BytesOf(p.copies))); err != nil {
			return err
		}
		firstCopy = uint32(copiesAt / int64(offheap.SizeOf[uint32]()))
		ended = c.stitch(p, part.Entries, firstCopy)
		wordsAt, err = c.view.claimFor(len(ended), func(i int) int { return int(ended[i].Length) })
		return err
	})
	if err != nil {
		return err
	}
	for i := 2; i < len(p.sequences); i++ { // stitch has seen to the first two
		p.sequences[i].moveCopies(firstCopy)
	}
	p.words = c.view.layout.pack(p.words[:0], ended)
	if err := c.view.fill(wordsAt, p.words); err != nil {
		return err
	}
	return c.copies.Fill(copiesAt, offheap.BytesOf(p.copies))
}

func (s *Sequence) moveCopies(by uint32) {
	if s.Copies > 1 {
		s.FirstCopy += by
	}
}

// collapse lists a part's sequences as if there were no other part.
func collapse[E catalogEntry](p *collapsedPart, entries []E) {
	if cap(p.sequences) <= len(entries) {
		p.sequences = make([]Sequence, len(entries)+len(entries)/4+1)
	}
	p.sequences, p.copies = p.sequences[:1], p.copies[:0]
	var firstAlike uint32
	for start, end := 0, 0; start < len(entries); start = end {
		e := &entries[start]
		for end++; end < len(entries) && areCopies(e, &entries[end]); end++ {
		}
		record := uint32((*e)[recordWord])
		if (*e)[recordWord]&loneBit == 0 || start == 0 || !sameLetters(&entries[start-1], e) {
			firstAlike = record
		}
		firstCopy := firstAlike
		p.lastAt = uint32(len(p.copies))
		if end-start > 1 {
			firstCopy = p.lastAt
		}
		p.sequences = append(p.sequences, Sequence{
			Offset: int64((*e)[offsetWord]), Group: groupOf(e), Length: lengthOf(e), Record: record, Copies: uint32(end - start), FirstCopy: firstCopy,
		})
		if end-start > 1 || start == 0 || end == len(entries) {
			for i := start; i < end; i++ {
				p.copies = append(p.copies, uint32(entries[i][recordWord]))
			}
		}
	}
}

// stitch joins a part to those before, and returns the sequences that have ended.
func (c *collapser[E]) stitch(p *collapsedPart, entries []E, firstCopy uint32) (ended []Sequence) {
	seqs, lastAt := p.sequences, firstCopy+p.lastAt
	seqs[1].moveCopies(firstCopy)
	switch {
	case len(c.held) == 0:
		ended = seqs[1:]
	case areCopies(&c.heldEntry, &entries[0]):
		c.held[0].Copies, c.held[0].FirstCopy = c.held[0].Copies+seqs[1].Copies, c.heldAt
		seqs[1], ended = c.held[0], seqs[1:]
		if len(ended) == 1 {
			lastAt = c.heldAt
		}
	default:
		seqs[0], ended = c.held[0], seqs
		for i := 0; i < len(entries) && sameLetters(&c.heldEntry, &entries[i]); i++ { // lone ones
			seqs[i+1].FirstCopy = seqs[0].FirstCopy
		}
	}
	c.held, c.heldEntry, c.heldAt = append(c.held[:0], seqs[len(seqs)-1]), entries[len(entries)-1], lastAt
	if len(seqs) > 2 {
		c.held[0].moveCopies(firstCopy)
	}
	return ended[:len(ended)-1]
}
