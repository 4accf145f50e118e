package pipeline

import (
	"slices"
	"time"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
)

// A batch is verified once it has this many candidates or this many letters:
// enough to fill the kernel's lanes, and few enough to notice a cancellation.
const (
	batchCandidates = 1024
	batchLetters    = 16 << 20
)

// addCandidates puts the current probe's candidates into the batch.
func (v *visit) addCandidates(rows []uint32, strand measure.Strand, diagonals []index.Diagonals) error {
	probe, batch := &v.portion.Sequences[v.current], &v.batch
	doubtful := v.firstDoubtful
	if v.join.Skip != nil || probe.Group != 0 {
		doubtful = 0
	}
	for i, row := range rows {
		if row >= doubtful && v.skips(probe, &v.block.sequences[row]) {
			continue
		}
		// Filled in place: copying a struct that was just written field by field would stall.
		batch.Candidates = append(batch.Candidates, measure.Candidate{})
		c, letters := &batch.Candidates[len(batch.Candidates)-1], int(probe.Length)
		c.Probe, c.Indexed, c.Strand = uint32(v.current), row, strand
		if diagonals != nil {
			c.First, c.Last, letters = diagonals[i].First, diagonals[i].Last, len(batch.Indexed.At(int(row)))
		}
		if n := len(batch.Candidates); n >= batchCandidates || n*letters >= batchLetters {
			if err := v.verify(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (v *visit) skips(probe, indexed *store.Sequence) bool {
	switch pairing := v.block.class.pairing; {
	case probe.Group != indexed.Group, pairing == withOthers && probe.Record == indexed.Record:
		return true
	case v.join.Skip == nil:
		return false
	case pairing == mirrored:
		return v.join.Skip(indexed, probe)
	}
	return v.join.Skip(probe, indexed)
}

func (v *visit) emitPair(probe, row uint32, score *measure.Score) error {
	return v.join.Emit(v.worker, &v.portion.Sequences[probe], &v.block.sequences[row], *score)
}

// verify empties the batch.
func (v *visit) verify() error {
	candidates := v.batch.Candidates
	if len(candidates) == 0 {
		return nil
	}
	start := time.Now()
	v.scores = slices.Grow(v.scores[:0], len(candidates))[:len(candidates)]
	v.verifier.Verify(&v.batch, v.scores)
	v.batch.Candidates, v.verified = candidates[:0], v.verified+int64(len(candidates))
	v.join.verifying.Since(start)
	add, similar := v.addPair, v.fetchSimilar(v.block, candidates, v.scores)
	if v.block.class.measure.Directed() {
		add = v.addPlacing
	} else if similar > bufferedPairs/4 {
		add = v.emitPair // they would soon fill the buffer, which this worker would then empty itself
	}
	for i := range v.scores {
		if score := &v.scores[i]; score.Similar {
			if err := add(candidates[i].Probe, candidates[i].Indexed, score); err != nil {
				return err
			}
		}
	}
	return v.ctx.Err()
}
