package parts

import (
	"cmp"
	"math"
	"slices"
)

// Packing is hard in general, so the search gives up after it has looked at this many
// parts, some tenths of a second. Its first try is the usual one: each group, from the
// largest down, into the part with the most room.
const packingSteps = 1 << 22

// A packing gives the large groups their parts.
type packing struct {
	groups []uint32 // by falling size
	parts  []int
	rooms  []float64 // what is left in each part; negative if it is too full
	miss   float64   // of the worst part, once the small groups have filled the rest
}

type packer struct {
	*Split
	current, best packing
	steps         int
}

// pack returns the best packing that it finds, or one that is well within the tolerance.
func (s *Split) pack() packing {
	p := packer{Split: s, current: packing{rooms: s.targets()}, best: packing{miss: math.Inf(1)}}
	for group := range uint32(len(s.Sizes)) {
		if s.Large(group) {
			p.current.groups = append(p.current.groups, group)
		}
	}
	slices.SortStableFunc(p.current.groups, func(a, b uint32) int { return cmp.Compare(s.Sizes[b], s.Sizes[a]) })
	p.placeNext()
	return p.best
}

func (p *packer) placeNext() {
	c := &p.current
	p.steps += len(c.rooms)
	miss := max(-slices.Min(c.rooms), shortfall(c.rooms))
	switch {
	case miss >= p.best.miss: // more groups cannot lower it
		return
	case len(c.parts) == len(c.groups):
		p.best = packing{c.groups, slices.Clone(c.parts), slices.Clone(c.rooms), miss}
		return
	}
	size := float64(p.Sizes[c.groups[len(c.parts)]])
	for _, part := range byFallingRoom(c.rooms) {
		room := c.rooms[part]
		c.parts, c.rooms[part] = append(c.parts, part), room-size
		p.placeNext()
		c.parts, c.rooms[part] = c.parts[:len(c.parts)-1], room
		if p.steps > packingSteps || p.best.miss <= p.tolerance()/2 {
			return
		}
	}
}

// byFallingRoom returns the parts, but only one of any that have equal room.
func byFallingRoom(rooms []float64) []int {
	parts := make([]int, len(rooms))
	for part := range parts {
		parts[part] = part
	}
	slices.SortStableFunc(parts, func(a, b int) int { return cmp.Compare(rooms[b], rooms[a]) })
	return slices.CompactFunc(parts, func(a, b int) bool { return rooms[a] == rooms[b] })
}
