package cluster

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// Components need every pair but those already known to be connected. On dense
// data nearly all pairs are such, and even skipping them one by one is quadratic.
//
// So a few random sequences, the pivots, first attract their partners, which
// connects the bulk of each family. Then the large components are searched against
// each other and the rest, but never against themselves. Only the rest, which is
// sparse by then, meets itself.

const (
	// A pair that is known to be connected costs a tenth of one that is verified, so
	// components bear far more similar pairs for each sequence than greedy does.
	componentPairs = 64
	// The first pivots give the average sequence firstPartners, and each round has
	// pivotGrowth times as many. After a share of mostPivots, whatever has many partners has met one.
	firstPartners, pivotGrowth, mostPivots = 4, 4, 1.0 / 16
	// A component with more of a round's pivots has little to gain from it, and leaves the rounds.
	enoughPivots = 16
	// A component is large if a sample of one sequence in sizingStride has leastHits of it.
	// The pairs within a smaller one cost less than keeping them apart.
	sizingStride, leastHits = 64, 4
	// Below this length, verifying a candidate costs less than looking up its two components.
	worthSkipping = 32
)

func (c *clustering) components(ctx context.Context) error {
	all := within(c.inputs)
	allowance := c.allowance(c.finder, all, componentPairs)
	d, err := c.estimate(ctx, c.finder, all, allowance)
	if err != nil {
		return err
	}
	if d.similar <= allowance {
		l := c.connector()
		l.step = job.StepFilter
		if !c.skippingPays() {
			l.known = nil
		}
		return c.link(ctx, all, l)
	}
	if err := c.attract(ctx, c.inputs, 0, firstPartners*all.sequences()/(2*d.similar)); err != nil {
		return err
	}
	c.Advance(job.StepFilter, 1, 2)
	defer c.Advance(job.StepFilter, 1, 2)
	return c.connect(ctx)
}

// skippingPays tells whether to ask of each candidate if it can still change anything.
func (c *clustering) skippingPays() bool {
	return c.inputs.Letters() >= worthSkipping*int64(c.inputs.Len())
}

func (c *clustering) connector() linker {
	return c.owners.connector(func(rank uint32) uint32 { return rank })
}

// attract links the sequences of r with rounds of pivots. The first are those whose
// lots lie from used up to share.
func (c *clustering) attract(ctx context.Context, r store.Range, used, share float64) error {
	if share > mostPivots || r.Len() == 0 {
		return nil
	}
	isPivot := func(rank uint32) bool { return used <= lot(rank) && lot(rank) < share }
	err := c.withPart(ctx, c.inputs, isPivot, func(pivots store.Range) error { return c.link(ctx, sides{a: pivots, b: r}, c.connector()) })
	if err != nil {
		return err
	}
	sizes, err := c.largeComponents()
	if err != nil {
		return err
	}
	next := share * pivotGrowth
	goesOn := func(rank uint32) bool { return sizes[c.root(rank)]*next <= enoughPivots }
	return c.withPart(ctx, r, goesOn, func(rest store.Range) error { return c.attract(ctx, rest, share, next) })
}

// largeComponents estimates their sizes, by root.
func (c *clustering) largeComponents() (map[uint32]float64, error) {
	roots := make([]uint32, 0, c.inputs.Len()/sizingStride)
	err := c.eachSampled(c.inputs, cap(roots), func(rank uint32) { roots = append(roots, c.root(rank)) })
	slices.Sort(roots)
	sizes := map[uint32]float64{}
	for len(roots) > 0 {
		hits, _ := slices.BinarySearch(roots, roots[0]+1)
		if hits >= leastHits {
			sizes[roots[0]] = float64(hits * sizingStride)
		}
		roots = roots[hits:]
	}
	return sizes, err
}

// connect unites all similar pairs.
func (c *clustering) connect(ctx context.Context) error {
	sizes, err := c.largeComponents()
	if err != nil {
		return err
	}
	inLarge := func(rank uint32) bool { return sizes[c.root(rank)] > 0 }
	return c.withParts(ctx, within(c.inputs), inLarge, func(rank uint32) bool { return !inLarge(rank) }, func(s sides) error {
		if err := c.connectLarge(ctx, s.a, sizes); err != nil {
			return err
		}
		if err := c.link(ctx, s, c.connector()); err != nil {
			return err
		}
		return c.link(ctx, within(s.b), c.connector())
	})
}

// connectLarge unites the similar pairs of r that are in different ones of these
// components. They are cut into two heaps, which are searched against each other,
// and so on within each heap. All cuts at one depth are one search.
func (c *clustering) connectLarge(ctx context.Context, r store.Range, sizes map[uint32]float64) error {
	roots := slices.SortedFunc(maps.Keys(sizes), func(a, b uint32) int { return cmp.Or(cmp.Compare(sizes[b], sizes[a]), cmp.Compare(a, b)) })
	// A sequence finds its heap by its root, so until the end components merge only by their places in roots.
	places, merged := map[uint32]uint32{}, make(forest, len(roots))
	for place, root := range roots {
		places[root] = uint32(place)
		merged[place].Store(uint32(place))
	}
	connector := merged.connector(func(rank uint32) uint32 { return places[c.root(rank)] })
	for heaps := [][]uint32{roots}; len(heaps) > 0; {
		var halves [][]uint32
		groups := [2]map[uint32]uint64{{}, {}} // of the roots on each side
		for _, heap := range slices.DeleteFunc(heaps, func(heap []uint32) bool { return len(heap) < 2 }) {
			halves = append(halves, halve(heap, sizes)...)
			for side, half := range halves[len(halves)-2:] {
				for _, root := range half {
					groups[side][root] = uint64(len(halves))
				}
			}
		}
		onSide := func(side int) grouping {
			return func(rank uint32) (uint64, bool) {
				group, ok := groups[side][c.root(rank)]
				return group, ok
			}
		}
		heaps = halves
		if len(heaps) == 0 {
			break
		}
		err := c.withGroups(ctx, r, onSide(0), func(a store.Range) error {
			return c.withGroups(ctx, r, onSide(1), func(b store.Range) error { return c.link(ctx, sides{a: a, b: b}, connector) })
		})
		if err != nil {
			return err
		}
	}
	for place, root := range roots {
		c.owners.unite(root, roots[merged.root(uint32(place))])
	}
	return nil
}

// halve cuts two or more roots, the largest first, into two heaps of about equal size.
func halve(roots []uint32, sizes map[uint32]float64) [][]uint32 {
	var excess float64 // of the second heap
	for _, root := range roots {
		excess += sizes[root]
	}
	n := 0
	for ; excess > 0 && n < len(roots)-1; n++ {
		excess -= 2 * sizes[roots[n]]
	}
	return [][]uint32{roots[:n], roots[n:]}
}
