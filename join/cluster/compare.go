package cluster

import (
	"bytes"
	"fmt"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/job"
)

// A relation is how a member compares with its representative. Its shape is
// listed in offheap.Plain.
type relation struct {
	Edits, Start, End      int32 // as in a measure.Score
	Reverse, Inside, Known bool
}

func newRelation(score *measure.Score, inside bool) relation {
	return relation{score.Edits, score.Start, score.End, score.Reverse, inside, true}
}

// A comparer finds relations under the job's measure, for one worker. There is no
// limit to go by, since a member of a component may be any distance from its
// representative. So it tries wider and wider ones.
type comparer struct {
	settings  job.Settings
	verifiers []measure.Verifier // for each limit so far
	codes     *measure.Codes

	batch    measure.Batch
	reversed []byte
	scores   [1]measure.Score
}

// limitAt returns the limits that fill one word of a kernel, then four, then sixteen.
func limitAt(step int) int { return 64<<(2*step) - 1 }

func (c *comparer) compare(member, representative *job.Record) (relation, error) {
	m, r := member.Letters, representative.Letters
	if c.codes == nil {
		c.codes = measure.NewCodes(c.settings.Alphabet, c.settings.Ambiguous)
		c.batch = measure.Batch{
			Probes: make([][]byte, 1), Reversed: make([][]byte, 1),
			Indexed: offheap.Lists[byte]{Spans: make([]offheap.Span, 1)}, Candidates: make([]measure.Candidate, 1),
		}
	}
	if member.Number == representative.Number || bytes.Equal(m, r) && !c.codes.In(m) {
		return relation{End: int32(len(m)), Inside: true, Known: true}, nil
	}
	if c.settings.Hamming && len(m) != len(r) {
		return relation{}, fmt.Errorf("-pairs puts %s with %s, whose length differs: -hamming has no distance for them, so drop it", member.ID, representative.ID)
	}
	for step := 0; ; step++ {
		if step == len(c.verifiers) {
			settings := c.settings
			settings.Threshold, _ = job.MaxEdits(limitAt(step)) // fails only below 0
			c.verifiers = append(c.verifiers, measure.ForEdits(&settings).NewVerifier())
		}
		// Of equal lengths, either may lie better in the other.
		contain := c.settings.Contain
		if (!contain || len(m) <= len(r)) && c.verify(step, m, r) {
			return newRelation(&c.scores[0], true), nil
		}
		if contain && len(r) <= len(m) && c.verify(step, r, m) {
			return newRelation(&c.scores[0], false), nil
		}
	}
}

func (c *comparer) verify(step int, inner, outer []byte) (similar bool) {
	b := &c.batch
	b.Probes[0], b.Indexed.Values, b.Indexed.Spans[0].End = outer, inner, len(inner)
	if c.settings.BothStrands {
		c.reversed = fasta.ReverseComplement(c.reversed[:0], outer)
		b.Reversed[0] = c.reversed
	}
	c.verifiers[step].Verify(b, c.scores[:])
	return c.scores[0].Similar
}
