package measure

import (
	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// placedScore takes where one sequence lies on the other as that was read, from start
// up to end. The place is packed so that the earliest end along the strand is least.
//
//	forward   |    end: 32 | start: 32 |
//	reverse   | ^start: 32 |   end: 32 |
func placedScore(edits int, reverse bool, start, end int) Score {
	place := uint64(end)<<32 | uint64(start)
	if reverse {
		place = uint64(^uint32(start))<<32 | uint64(end)
	}
	return Score{Similar: true, Value: uint64(edits), Reverse: reverse, Details: [2]uint64{place}}
}

// ScoreSize implements Reported.
func (c *Contain) ScoreSize(longest int) (valueBits, details int) {
	valueBits, _ = c.edits.ScoreSize(longest)
	return valueBits, 1
}

// Describe implements Reported.
func (c *Contain) Describe(p *columns.Pair, score *Score) {
	c.edits.Describe(p, score)
	end, start := uint32(score.Details[0]>>32), uint32(score.Details[0])
	if score.Reverse {
		start, end = ^end, start
	}
	p.Start, p.End, p.AInB = int(start)+1, int(end), score.Swapped
}

// Columns implements Reported.
func (c *Contain) Columns() columns.Set {
	return &editColumns{edits: &c.edits, placed: true, newTracer: c.newTracer}
}

// Locating implements Locator: a comparer tries every place in the longer sequence,
// which for a read in a genome costs the product of their lengths.
func (c *Contain) Locating(hasThreshold bool) Measure {
	const usualLambda = "0.05" // finds the usual reads, and is quick
	locating := *c
	locating.placeless = false
	if !hasThreshold {
		locating.threshold, _ = job.Lambda(usualLambda) // it is one
	}
	return &locating
}

// NewComparer implements Reported.
func (c *Contain) NewComparer() Comparer {
	return &containComparer{editComparer{edits: c.edits, newVerifier: func(e edits) Verifier {
		return (&Contain{plainEdits: plainEdits{e}, oneWay: c.oneWay}).NewVerifier()
	}}, c.oneWay}
}

type containComparer struct {
	editComparer
	oneWay bool
}

func (*containComparer) Copies(letters []byte) Score { return placedScore(0, false, 0, len(letters)) }

// Compare takes a to lie in b where either way is as good, or only that way counts.
func (c *containComparer) Compare(a, b []byte) (score Score, _ error) {
	if c.areCopies(a, b) {
		score = c.Copies(a)
		score.Swapped = true
	}
	for step := 0; !score.Similar; step++ {
		if len(a) <= len(b) {
			score = c.within(step, b, a)
			score.Swapped = true
		}
		if len(b) < len(a) || len(b) == len(a) && !score.Similar && !c.oneWay {
			score = c.within(step, a, b)
		}
	}
	return score, nil
}

// NewRowReader implements Reported.
func (c *Contain) NewRowReader(table Table, wanted Wanted) (RowReader, error) {
	r, err := c.newEditReader(table, wanted)
	if err != nil {
		return nil, err
	}
	if wanted.Threshold && !table.Has("start", "end") {
		return nil, r.otherMeasure("the table has no start and end: it was made under another measure than -contain", "drop -contain")
	}
	r.basis = c.Basis
	return containReader{r, c.cover}, nil
}

type containReader struct {
	*editReader
	cover job.Share
}

func (r containReader) Read(row *fasta.Row, a, b *job.Record) (Score, error) {
	score, err := r.editReader.Read(row, a, b)
	score.Similar = score.Similar && min(a.Length, b.Length) >= r.cover.Of(max(a.Length, b.Length))
	return score, err
}
