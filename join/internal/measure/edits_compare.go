package measure

import (
	"bytes"

	"seqjoin/join/job"
)

// An editComparer has no limit to go by, since a member of a component may be any
// distance from its representative. So it tries wider and wider ones.
type editComparer struct {
	edits
	newVerifier func(edits) Verifier
	verifiers   []Verifier // for each limit so far
	single
}

// limitAt returns the limits that fill one word of a kernel, then four, then sixteen.
func limitAt(step int) int { return 64<<(2*step) - 1 }

func (c *editComparer) Copies([]byte) Score { return Score{Similar: true} }

func (c *editComparer) Compare(a, b []byte) (Score, error) {
	if c.areCopies(a, b) {
		return c.Copies(a), nil
	}
	for step := 0; ; step++ {
		if score := c.within(step, b, a); score.Similar {
			return score, nil
		}
	}
}

// areCopies leaves sequences with codes to the verifier: a code may differ from itself.
func (c *editComparer) areCopies(a, b []byte) bool { return bytes.Equal(a, b) && !c.codes.In(a) }

// within verifies a pair at the limit of a step.
func (c *editComparer) within(step int, probe, indexed []byte) Score {
	if step == len(c.verifiers) {
		wider := c.edits
		wider.threshold, _ = job.MaxEdits(limitAt(step)) // fails only below 0
		c.verifiers = append(c.verifiers, c.newVerifier(wider))
	}
	return c.verify(c.verifiers[step], probe, indexed, c.bothStrands)
}
