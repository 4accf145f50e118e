package store

import (
	"context"
	"slices"
)

// Pick returns a view of the sequences of r at some positions, which must rise.
// Each has its position in the place of its record.
func (s *Store) Pick(ctx context.Context, r Range, positions []uint32) (*View, error) {
	return s.Relist(ctx, r, func(c *Portion) error {
		first, _ := slices.BinarySearch(positions, uint32(c.Start))
		end, _ := slices.BinarySearch(positions, uint32(c.End))
		for i, position := range positions[first:end] {
			c.Sequences[i] = c.Sequences[int(position)-c.Start]
			c.Sequences[i].Record = position
		}
		c.Sequences = c.Sequences[:end-first]
		return nil
	})
}
