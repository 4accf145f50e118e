package join

import (
	"context"
	"io"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A Result holds the pairs of a join, in the input's order of A and then of B.
// Its methods are not safe for concurrent use.
type Result struct {
	pipeline *pipeline.Pipeline
	pairs    pairList
	jaccard  *measure.Jaccard // nil when scores are edits
}

func newResult(p *pipeline.Pipeline, jaccard *measure.Jaccard) *Result {
	r := &Result{pipeline: p, jaccard: jaccard}
	switch {
	case jaccard != nil:
		r.pairs = newSortedPairs(p, packJaccard, unpackJaccard)
	case p.Settings.Contain:
		r.pairs = newSortedPairs(p, packPlaced, unpackPlaced)
	default:
		r.pairs = newSortedPairs(p, packEdits, unpackEdits)
	}
	return r
}

// add adds the pair of a probe's record and an indexed one's.
func (r *Result) add(worker int, probe, indexed uint32, score measure.Score) error {
	if probe > indexed {
		probe, indexed, score.ProbeInside = indexed, probe, !score.ProbeInside
	}
	return r.pairs.add(worker, uint64(probe)<<32|uint64(indexed), score)
}

// addPair adds the pairs of all copies of two sequences.
func (r *Result) addPair(worker int, x, y *store.Sequence, score measure.Score) error {
	if x.Copies == 1 && y.Copies == 1 {
		return r.add(worker, x.Record, y.Record, score)
	}
	s := r.pipeline.Store
	return s.EachCopy(worker, x, func(a uint32) error {
		return s.EachCopy(worker, y, func(b uint32) error { return r.add(worker, a, b, score) })
	})
}

// addCopies adds the pairs among the copies of each sequence.
func (r *Result) addCopies(ctx context.Context, sequences store.Range) error {
	defer r.pipeline.Time(job.StepVerify)()
	s := r.pipeline.Store
	scorers := make([]copyScorer, r.pipeline.Workers())
	return s.Each(ctx, sequences.Chunks(0), func(ctx context.Context, _ int, c *store.Chunk) (err error) {
		c.Sequences = slices.DeleteFunc(c.Sequences, func(seq store.Sequence) bool { return seq.Copies == 1 })
		if r.jaccard != nil {
			err = c.LoadLetters()
		}
		for i := 0; i < len(c.Sequences) && err == nil; i++ {
			score := measure.Score{Similar: true, End: int32(c.Sequences[i].Length)} // no edits
			if r.jaccard != nil {
				score = scorers[c.Worker].score(r.jaccard, c.Letters[i])
			}
			if score.Similar {
				err = r.addCopiesOf(ctx, c.Worker, &c.Sequences[i], score)
			}
		}
		return err
	})
}

func (r *Result) addCopiesOf(ctx context.Context, worker int, seq *store.Sequence, score measure.Score) error {
	s := r.pipeline.Store
	return s.EachCopy(worker, seq, func(a uint32) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return s.EachCopy(worker, seq, func(b uint32) error {
			if b <= a {
				return nil
			}
			return r.add(worker, a, b, score)
		})
	})
}

// Write encodes the pairs in parallel and writes them to w in order. It calls
// newEncoder once for each worker; an encoder appends a pair's bytes to dst.
func (r *Result) Write(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, p *Pair) []byte) error {
	return r.pairs.write(ctx, w, newEncoder)
}

// Each calls do with every pair in order, until it returns an error.
func (r *Result) Each(ctx context.Context, do func(*Pair) error) error { return r.pairs.each(ctx, do) }

// Stats returns the join's figures so far.
func (r *Result) Stats() job.Stats { return r.pipeline.Figures() }

// Lengths counts the input's records of each length.
func (r *Result) Lengths() (map[int]int64, error) { return r.pipeline.Store.Lengths() }

// Close frees the result's memory and temporary files.
func (r *Result) Close() error {
	r.pairs.close()
	return r.pipeline.Close()
}
