package cluster

import (
	"bufio"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// A voteCount reads the votes in order, and writes each cluster's consensus.
type voteCount struct {
	*decoder // its member is the representative
	out      *bufio.Writer
	encode   func(dst []byte, representative *Member, consensus []byte) []byte

	open      bool // a cluster is under way
	consensus []byte
	passed    int   // letters of the representative that are in it, or were replaced
	cast      int64 // the votes at the current place

	// The current place's choices. Each is its first vote, with the weight of all.
	latest, best vote
	differing    int64

	source job.Record
	turned []byte
}

func (c *voteCount) addAll(votes []vote) (err error) {
	for i := 0; i < len(votes) && err == nil; i++ {
		err = c.add(votes[i])
	}
	return err
}

func (c *voteCount) add(v vote) error {
	if v.place() == 0 {
		if err := c.endCluster(); err != nil {
			return err
		}
		c.open, c.consensus, c.passed, c.cast = true, c.consensus[:0], 0, 0
		return c.decode(memberEntry(v))
	}
	if v[0] != c.latest[0] {
		if err := c.endPlace(); err != nil {
			return err
		}
	}
	if v.choice() == coverChange {
		c.cast += v.weight()
		return nil
	}
	if v.choice() == c.latest.choice() {
		c.latest[3] += v[3]
	} else {
		c.latest = v
	}
	c.differing += v.weight()
	if lead := c.latest.weight() - c.best.weight(); lead > 0 || lead == 0 && c.latest.record() < c.best.record() {
		c.best = c.latest
	}
	return nil
}

// endPlace puts the best choice into the consensus, if it has more votes than the representative's.
func (c *voteCount) endPlace() error {
	best, agreeing := c.best, c.cast-c.differing
	c.latest, c.best, c.differing = vote{}, vote{}, 0
	if best.weight() <= agreeing {
		return nil
	}
	if err := c.records.Read(&c.source, best.record()); err != nil {
		return err
	}
	letters := c.source.Letters
	if best.reversed() {
		c.turned = fasta.ReverseComplement(c.turned[:0], letters)
		letters = c.turned
	}
	before := (best.place() - 1) / 2
	c.consensus = append(c.consensus, c.member.Representative.Letters[c.passed:before]...)
	c.consensus = append(c.consensus, letters[best.start():][:best.length()]...)
	c.passed = best.place() / 2
	return nil
}

func (c *voteCount) endCluster() error {
	if err := c.endPlace(); err != nil || !c.open {
		return err
	}
	c.consensus = append(c.consensus, c.member.Representative.Letters[c.passed:]...)
	_, err := c.out.Write(c.encode(c.out.AvailableBuffer(), &c.member, c.consensus))
	return err
}
