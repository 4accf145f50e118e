package cluster

import (
	"context"
	"fmt"
	"sync"

	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// checkOneWay refuses OneWay where nothing says which of two must lie in the other.
func (o *Options) checkOneWay() error {
	switch {
	case o.OneWay && o.Method != Greedy && o.Method != Unoise:
		return &job.OptionError{Option: "one-way", Problem: fmt.Sprintf(
			"-method %s does not use it: drop it, or change the method (only greedy and unoise ask that a member lie in its representative)", o.Method)}
	case o.OneWay && len(o.Pairs) > 0:
		return &job.OptionError{Option: "one-way", Problem: "a table does not say which of two of equal length lies in the other: drop it, or -pairs"}
	}
	return nil
}

// mayHaveLongerMembers tells whether a fragment can be the representative of what it lies in,
// unasked. A reference, such as a guide, is often meant to lie in its reads.
func (c *clustering) mayHaveLongerMembers() bool {
	o := &c.options
	longestLead := o.Order == ByLength && o.Assign != AssignNearest && c.fixed.Len() == 0
	return o.Contain && (o.Method == Greedy || o.Method == Unoise) && !o.OneWay && !longestLead && !o.hasReferences()
}

// warnOfLongerMembers tells of members that their representative lies in. Two of
// those may share nothing but that fragment.
func (c *clustering) warnOfLongerMembers(ctx context.Context, members *shuffle.Sorter[memberEntry]) error {
	if !c.mayHaveLongerMembers() {
		return nil
	}
	var (
		mu    sync.Mutex
		count int
		first memberEntry
	)
	err := members.Parts(ctx, func(_ context.Context, worker int, part shuffle.Part[memberEntry]) error {
		records := c.Store.RecordReader(worker)
		for _, e := range part.Entries {
			own, err := records.Length(e.record())
			if err != nil {
				return err
			}
			leader, err := records.Length(e.representative())
			if err != nil {
				return err
			}
			if own > leader {
				mu.Lock()
				if count == 0 || e[0] < first[0] {
					first = e
				}
				count++
				mu.Unlock()
			}
		}
		return nil
	})
	if err != nil || count == 0 {
		return err
	}
	id, err := c.Store.ID(first.record())
	if err != nil {
		return err
	}
	c.Warn(fmt.Sprintf("members that are longer than their representative: %d, first %q; "+
		"unless those are only longer ends, members may share nothing but that fragment, and -one-way keeps them apart", count, id))
	return nil
}
