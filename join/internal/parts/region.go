package parts

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

// A region grows from one node. Its border is the nodes next to its inside, and dropping
// them would cut it off. It always takes in the node of the border that has the fewest
// neighbours beyond. So it fills a family before it leaves it, and just then its border
// is the few nodes that lead elsewhere.

// On Swiss-Prot, fifteen times the effort that these ask for drops about as many records.
const (
	// Regions may grow to the size of the piece, then to a quarter of that, and so on.
	scaleStep, smallestScale = 4, 16
	coverings                = 2 // those of one scale could hold the piece this many times
	dearest                  = 2 // a cut at more times the best price waits for the next round

	mostCuts = 1 << 14 // in one round; this bounds their memory
)

// Where a node is.
const (
	outside = iota
	inside
	arrived    // in the border, but not yet in its heap
	firstPlace // and onwards: its place in the heap
)

type region struct {
	*cutter
	members []uint32 // of the inside and the border
	border  []uint32 // a heap by beyond
	places  []uint32 // by node
	beyond  []uint32 // by node of the border: the weight of its neighbours outside
	tried   []uint32 // by node: the latest sweep in which it was inside
	sweep   uint32

	insideWeight, borderWeight float64
}

// A cut is a region as it was after some steps.
type cut struct {
	start uint32
	steps int
	scale float64 // the size up to which it could grow
	price float64 // records dropped for each that the piece has to lose
}

// cutOffRegions drops the borders of the cheapest regions of a piece that is too large.
func (c *cutter) cutOffRegions(piece []uint32, size float64) {
	r, cuts := &c.region, c.findCuts(piece, size)
	r.sweep++
	for i, found := range cuts {
		if size <= c.allowed() || found.price > dearest*cuts[0].price {
			return
		}
		if c.weights[found.start] == 0 || r.tried[found.start] == r.sweep {
			continue
		}
		// Earlier cuts have changed what is left to gain, and perhaps the region.
		if found = r.cheapest(found.start, found.scale, size); i > 0 && found.price > dearest*cuts[0].price {
			continue
		}
		r.grow(found.start, func(steps int) bool { return steps < found.steps })
		size -= r.insideWeight + r.borderWeight
		for _, node := range r.members {
			if r.places[node] != inside {
				c.drop(node)
			}
		}
		r.reset()
	}
}

// findCuts sweeps the piece with regions of each scale, and returns their cuts by rising price.
func (c *cutter) findCuts(piece []uint32, size float64) (cuts []cut) {
	r := &c.region
	for scale := size; scale >= min(smallestScale, size); scale /= scaleStep {
		r.sweep++
		c.random.Shuffle(len(piece), func(i, j int) { piece[i], piece[j] = piece[j], piece[i] })
		tries := min(coverings*size/scale, mostCuts)
		for _, start := range piece {
			if tries > 0 && r.tried[start] != r.sweep {
				cuts = append(cuts, r.cheapest(start, scale, size))
				tries--
			}
		}
		slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(a.price, b.price) })
		cuts = cuts[:min(len(cuts), mostCuts)]
	}
	return cuts
}

// cheapest grows a region in a piece of this size, and returns its cheapest cut.
func (r *region) cheapest(start uint32, scale, size float64) cut {
	excess, best := size-r.allowed(), cut{start: start, scale: scale, price: math.Inf(1)}
	r.grow(start, func(steps int) bool {
		// No more of the border stays dropped than would do the job without any cut.
		cost := min(r.borderWeight, excess/(1-r.share))
		gain := min(r.insideWeight+float64(r.borderWeight*(1-r.share)), size-r.insideWeight, excess, r.allowed())
		if cost > 0 && cost/gain < best.price {
			best.steps, best.price = steps, cost/gain
		}
		return r.insideWeight+r.borderWeight <= scale && 2*r.insideWeight < size
	})
	r.reset()
	return best
}

// grow takes in one node after another, as long as goOn says and any is left.
func (r *region) grow(start uint32, goOn func(steps int) bool) {
	r.add(start)
	for node, steps := start, 1; ; steps++ {
		known := len(r.members)
		r.takeIn(node)
		if !goOn(steps) || r.borderWeight == 0 {
			return
		}
		r.countBeyond(r.members[known:])
		node = r.border[0]
		heap.Pop(r)
	}
}

// add puts a node into the border, and tells whether it was outside.
func (r *region) add(node uint32) bool {
	if r.places[node] != outside {
		return false
	}
	r.members, r.places[node] = append(r.members, node), arrived
	r.borderWeight += float64(r.weights[node])
	return true
}

func (r *region) takeIn(node uint32) {
	r.places[node], r.tried[node] = inside, r.sweep
	r.insideWeight += float64(r.weights[node])
	r.borderWeight -= float64(r.weights[node])
	for _, other := range r.Neighbours(node) {
		if r.weights[other] > 0 {
			r.add(other)
		}
	}
}

// countBeyond puts the nodes that have just arrived into the heap.
func (r *region) countBeyond(nodes []uint32) {
	for _, node := range nodes {
		r.beyond[node] = 0
		for _, other := range r.Neighbours(node) {
			if place := r.places[other]; place == outside {
				r.beyond[node] += r.weights[other]
			} else if place >= firstPlace {
				r.beyond[other] -= r.weights[node]
				heap.Fix(r, int(place-firstPlace))
			}
		}
	}
	for _, node := range nodes {
		r.places[node], r.border = firstPlace+uint32(len(r.border)), append(r.border, node)
		heap.Fix(r, len(r.border)-1)
	}
}

func (r *region) reset() {
	for _, node := range r.members {
		r.places[node] = outside
	}
	r.members, r.border, r.insideWeight, r.borderWeight = r.members[:0], r.border[:0], 0, 0
}

// The border is a heap.Interface. Nodes go in and out beside Push and Pop, which would allocate for each.

func (r *region) Len() int           { return len(r.border) }
func (r *region) Less(i, j int) bool { return r.beyond[r.border[i]] < r.beyond[r.border[j]] }
func (r *region) Swap(i, j int) {
	r.border[i], r.border[j] = r.border[j], r.border[i]
	r.places[r.border[i]], r.places[r.border[j]] = firstPlace+uint32(i), firstPlace+uint32(j)
}
func (r *region) Push(any) {}
func (r *region) Pop() any {
	r.border = r.border[:len(r.border)-1]
	return nil
}
