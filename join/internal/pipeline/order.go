package pipeline

import (
	"context"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
)

// bufferedPairs fit the second-level cache beside a worker's other buffers.
const bufferedPairs = 1024

// A pair is two similar sequences, in the parts that the task gave them.
type pair struct {
	probe, indexed store.Sequence
	score          measure.Score
}

// A pairBuffer carries pairs to the last stage. Their number is fixed, and a
// task of the third stage starts only when one is spare.
type pairBuffer struct{ pairs []pair }

func (v *visit) addPair(probe, row uint32, score *measure.Score) error {
	buffer := v.pairs
	buffer.pairs = append(buffer.pairs, pair{v.portion.Sequences[probe], v.block.sequences[row], *score})
	if p := &buffer.pairs[len(buffer.pairs)-1]; v.block.class.pairing == mirrored {
		p.probe, p.indexed, p.score.Swapped = p.indexed, p.probe, true
	}
	if len(buffer.pairs) < bufferedPairs {
		return nil
	}
	// This worker may be the very one that the last stage waits for.
	return v.join.emit(v.worker, buffer)
}

// handOver never waits: both channels have room for every buffer.
func (j *join) handOver(ctx context.Context, buffer *pairBuffer, out work.Channel[*pairBuffer]) error {
	if len(buffer.pairs) == 0 {
		return j.spareBuffers.Send(ctx, buffer)
	}
	return out.Send(ctx, buffer)
}

// orderPairs is the last stage. It gives the pairs to the task, whose sorter turns
// them into sorted runs and spills those that the memory does not hold.
func (j *join) orderPairs(ctx context.Context, in work.Channel[*pairBuffer]) error {
	return j.Store.Pool.Feed(ctx, func(ctx context.Context, start func(work.Task) error) error {
		return in.Each(ctx, func(buffer *pairBuffer) error {
			return start(func(ctx context.Context, worker int) error {
				if err := j.emit(worker, buffer); err != nil {
					return err
				}
				return j.spareBuffers.Send(ctx, buffer)
			})
		})
	})
}

func (j *join) emit(worker int, buffer *pairBuffer) error {
	for i := range buffer.pairs {
		p := &buffer.pairs[i]
		if err := j.Emit(worker, &p.probe, &p.indexed, p.score); err != nil {
			return err
		}
	}
	buffer.pairs = buffer.pairs[:0]
	return nil
}
