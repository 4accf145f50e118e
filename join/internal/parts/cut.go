package parts

import (
	"math/rand/v2"
	"slices"

	"seqjoin/join/internal/offheap"
)

// A large group is mostly dense families, held together by the few records that belong
// to two: proteins of several domains, or chimeras. Those have many partners, so dropping
// the least connected records does little. Instead whole regions are cut off where their
// borders are thin (region.go), until the rest is small enough. That drops more than it
// must, so at the end every record is put back whose return leaves all pieces small enough.

// A Graph is the similar pairs within the large groups. Its nodes are records, each of
// which may stand for its copies.
type Graph struct {
	Nodes []uint32 // by record
	// Prepare comes before any question about the group that has this record.
	Prepare func(record uint32)
	// Neighbours returns each of a node's once. The result is valid until the next call.
	Neighbours func(node uint32) []uint32
}

// cutTables is how many a cutter has, each with a word for every record.
const cutTables = 11

// CutBytes returns what CutUntilEven takes from its arena.
func CutBytes(records int) int { return cutTables * records * offheap.SizeOf[uint32]() }

// CutUntilEven drops records and shares out the rest, until the parts are even or
// nothing is left to cut.
func (s *Split) CutUntilEven(graph Graph, arena *offheap.Arena) {
	c := newCutter(graph, arena)
	for !s.Even() {
		packed := s.pack()
		fullest := slices.Index(packed.rooms, slices.Min(packed.rooms))
		largest := slices.Index(packed.parts, fullest)
		if largest < 0 {
			return
		}
		group := packed.groups[largest]
		c.limit, c.share = float64(s.Sizes[group])+min(packed.rooms[fullest], -1), s.Shares[fullest]
		c.cut(s.Groups, group)
		s.share()
	}
}

// A cutter breaks one group at a time into pieces.
type cutter struct {
	Graph
	// No piece may have more records than limit. But the shares are of the records that
	// stay, so each one that is dropped lowers that by the share of the overfull part.
	limit, share float64

	nodes   []uint32 // of the group
	weights []uint32 // by node: its records; 0 while it is dropped
	dropped []uint32 // nodes, in the order of their dropping
	lost    []uint32 // the weight of each of those
	total   float64  // and their sum

	// By node. A forest: each names another of its piece, or itself if it is the root.
	pieces []uint32
	sizes  []uint32 // by root
	region region
	random *rand.Rand
}

func newCutter(graph Graph, arena *offheap.Arena) *cutter {
	table := func() []uint32 {
		words := offheap.Take[uint32](arena, len(graph.Nodes))
		clear(words)
		return words
	}
	c := &cutter{Graph: graph, nodes: table(), weights: table(), dropped: table(), lost: table(), pieces: table(), sizes: table()}
	c.region = region{cutter: c, members: table()[:0], border: table()[:0], places: table(), beyond: table(), tried: table()}
	c.random = rand.New(rand.NewPCG(0, 0)) // the pieces are not to depend on the seed
	return c
}

func (c *cutter) allowed() float64 { return max(c.limit-float64(c.share*c.total), 1) }

// cut gives each record of a group the number of its piece, or Dropped.
func (c *cutter) cut(groups []uint32, group uint32) {
	c.Prepare(group)
	c.nodes, c.dropped, c.lost, c.total = c.nodes[:0], c.dropped[:0], c.lost[:0], 0
	for record, node := range c.Nodes {
		if groups[record] != group {
			continue
		}
		if c.weights[node]++; c.weights[node] == 1 {
			c.nodes = append(c.nodes, node)
		}
	}
	for piece, size := c.largestPiece(); size > c.allowed(); piece, size = c.largestPiece() {
		if len(piece) == 1 {
			c.drop(piece[0])
		} else {
			c.cutOffRegions(piece, size)
		}
	}
	c.putBack()
	for record, node := range c.Nodes { // a node keeps its first copies, and ends without weight
		switch {
		case groups[record] != group:
		case c.weights[node] == 0:
			groups[record] = Dropped
		default:
			groups[record] = c.root(node)
			c.weights[node]--
		}
	}
}

func (c *cutter) drop(node uint32) {
	c.dropped, c.lost = append(c.dropped, node), append(c.lost, c.weights[node])
	c.total += float64(c.weights[node])
	c.weights[node] = 0
}

// largestPiece sets the pieces afresh, and returns the nodes and the size of the largest.
func (c *cutter) largestPiece() (piece []uint32, size float64) {
	for _, node := range c.nodes {
		c.pieces[node], c.sizes[node] = node, c.weights[node]
	}
	for _, node := range c.nodes {
		if c.weights[node] > 0 {
			c.connect(node)
		}
	}
	largest := c.nodes[0]
	for _, node := range c.nodes {
		if c.sizes[node] > c.sizes[largest] {
			largest = node
		}
	}
	n := 0
	for i, node := range c.nodes {
		if c.root(node) == largest {
			c.nodes[i], c.nodes[n] = c.nodes[n], node
			n++
		}
	}
	return c.nodes[:n], float64(c.sizes[largest])
}

func (c *cutter) root(node uint32) uint32 {
	for c.pieces[node] != node {
		c.pieces[node] = c.pieces[c.pieces[node]]
		node = c.pieces[node]
	}
	return node
}

// connect unites a node's piece with those of its neighbours.
func (c *cutter) connect(node uint32) {
	own := c.root(node)
	for _, other := range c.Neighbours(node) {
		if c.weights[other] == 0 {
			continue
		}
		if other = c.root(other); other != own {
			if c.sizes[other] > c.sizes[own] {
				own, other = other, own
			}
			c.pieces[other], c.sizes[own], c.sizes[other] = own, c.sizes[own]+c.sizes[other], 0
		}
	}
}

// putBack starts with the latest cut, which was the dearest. Of a node's copies it puts
// back as many as there is room for.
func (c *cutter) putBack() {
	for i, node := range slices.Backward(c.dropped) {
		around := c.sizeAround(node)
		// Each record that returns takes a place in its piece, and raises the limit by its share.
		const rounding = 1e-6
		room := max((c.limit-float64(c.share*c.total)-around)/(1-c.share)+rounding, 1-around)
		if back := uint32(min(max(room, 0), float64(c.lost[i]))); back > 0 {
			c.weights[node], c.sizes[node] = back, back
			c.total -= float64(back)
			c.connect(node)
		}
	}
}

// sizeAround returns that of all the pieces next to a node.
func (c *cutter) sizeAround(node uint32) (size float64) {
	counted := &c.region // which is free to serve as a set
	defer counted.reset()
	for _, other := range c.Neighbours(node) {
		if c.weights[other] == 0 {
			continue
		}
		if root := c.root(other); counted.add(root) {
			size += float64(c.sizes[root])
		}
	}
	return size
}
