package pipeline

import (
	"context"
	"fmt"
	"math"
	"sync"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
)

// WarnOfUnfit tells of the records that can have no partner under a measure.
func (p *Pipeline) WarnOfUnfit(ctx context.Context, m measure.Reported, collections ...store.Range) error {
	unfit := m.Unfit()
	if unfit == nil {
		return nil
	}
	var portions []store.Range
	for _, r := range collections {
		portions = append(portions, r.Lengths(0, unfit.Longest).Portions(0)...)
	}
	var mu sync.Mutex
	count, first := 0, uint32(math.MaxUint32)
	err := p.Store.Each(ctx, portions, func(_ context.Context, _ int, c *store.Portion) error {
		if err := c.LoadLetters(); err != nil {
			return err
		}
		for i, seq := range c.Sequences {
			if unfit.Is(c.Letters[i]) {
				mu.Lock()
				count, first = count+int(seq.Copies), min(first, seq.Record)
				mu.Unlock()
			}
		}
		return nil
	})
	if err != nil || count == 0 {
		return err
	}
	id, err := p.Store.ID(first)
	if err != nil {
		return err
	}
	records := fmt.Sprintf("%d records have", count)
	if count == 1 {
		records = "1 record has"
	}
	p.Warn(fmt.Sprintf("%s %s, first %q; %s", records, unfit.Has, id, unfit.Outcome))
	return nil
}
