package cluster

import "sync/atomic"

// A forest holds disjoint sets of the numbers from 0. Each number names another of
// its set, or itself if it is the root. All workers may use it at once.
type forest []atomic.Uint32

// root returns that of a number's set, and shortens the way there.
func (f forest) root(n uint32) uint32 {
	for {
		parent := f[n].Load()
		grandparent := f[parent].Load()
		if parent == grandparent {
			return parent
		}
		f[n].CompareAndSwap(parent, grandparent)
		n = grandparent
	}
}

// unite joins two sets under the lower of their roots.
func (f forest) unite(a, b uint32) {
	for {
		a, b = f.root(a), f.root(b)
		if a == b || f[max(a, b)].CompareAndSwap(max(a, b), min(a, b)) {
			return
		}
	}
}

// connector returns a linker that unites the numbers for which the ranks stand.
func (f forest) connector(number func(rank uint32) uint32) linker {
	return linker{
		known: func(x, y uint32) bool { return f.root(number(x)) == f.root(number(y)) },
		link: func(_ int, x, y uint32, _ distance) error {
			f.unite(number(x), number(y))
			return nil
		},
	}
}
