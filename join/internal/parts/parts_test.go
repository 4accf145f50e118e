package parts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/join/internal/offheap"
)

func groupsOf(sizes ...int) (groups []uint32) {
	for _, size := range sizes {
		groups = append(groups, slices.Repeat([]uint32{uint32(len(groups))}, size)...)
	}
	return groups
}

func folds(n int) []float64 { return slices.Repeat([]float64{1 / float64(n)}, n) }

var someShares = [][]float64{{0.8, 0.2}, {0.8, 0.1, 0.1}, folds(2), folds(3), folds(10)}

func newArena(t *testing.T) *offheap.Arena {
	arena := offheap.NewArena(0)
	t.Cleanup(arena.Free)
	return arena
}

// worstMiss counts afresh how far the parts are from their shares of the records that keep accepts.
func worstMiss(s *Split, keep func(record int) bool) (worst float64) {
	loads, all := make([]float64, len(s.Shares)), 0.0
	for record, group := range s.Groups {
		if group != Dropped && keep(record) {
			loads[s.Parts[group]]++
			all++
		}
	}
	for part, load := range loads {
		worst = max(worst, math.Abs(load-all*s.Shares[part]))
	}
	return worst
}

func everyRecord(int) bool { return true }

// familySizes has a long tail, as real families do.
func familySizes(random *rand.Rand, n int) (sizes []int) {
	for range n {
		sizes = append(sizes, min(int(math.Pow(random.Float64(), -0.8)), 100))
	}
	return sizes
}

func TestEveryPartGetsItsShareOfLargeAndSmallGroups(t *testing.T) {
	for seed := range uint64(20) {
		random, shares := rand.New(rand.NewPCG(seed, 0)), someShares[seed%5]
		sizes := append(familySizes(random, 5000), int(seed%2)*1000)
		s := New(Problem{Groups: groupsOf(sizes...), Shares: shares, Seed: seed}, newArena(t))
		if miss := worstMiss(s, everyRecord); miss >= 1 {
			t.Errorf("seed %d: a part is %.1f records from its share", seed, miss)
		}
		for name, keep := range map[string]func(size uint32) bool{"large": func(n uint32) bool { return n >= 10 }, "single": func(n uint32) bool { return n == 1 }} {
			if miss := worstMiss(s, func(record int) bool { return keep(s.Sizes[s.Groups[record]]) }); miss > 250+float64(seed%2)*500 {
				t.Errorf("seed %d: a part is %.0f records from its share of the %s groups", seed, miss, name)
			}
		}
		other := New(Problem{Groups: s.Groups, Shares: shares, Seed: seed + 1}, newArena(t))
		moved := 0
		for _, group := range s.Groups {
			if s.Parts[group] != other.Parts[group] {
				moved++
			}
		}
		if moved < len(s.Groups)/6 {
			t.Errorf("seed %d: the next one moves only %d records", seed, moved)
		}
	}
}

func TestPartsAreEvenWheneverTheyCanBe(t *testing.T) {
	possible := 0
	for seed := range uint64(300) {
		random, shares := rand.New(rand.NewPCG(seed, 1)), someShares[seed%4]
		sizes := make([]int, 3+random.IntN(6))
		for i := range sizes {
			sizes[i] = 10 + random.IntN(200)
		}
		s := New(Problem{Groups: groupsOf(sizes...), Shares: shares, Seed: seed}, newArena(t))
		records, can := float64(len(s.Groups)), false
		for choice := range int(math.Pow(float64(len(shares)), float64(len(sizes)))) {
			misses := make([]float64, len(shares))
			for _, size := range sizes {
				misses[choice%len(shares)] += float64(size)
				choice /= len(shares)
			}
			for part := range misses {
				misses[part] = math.Abs(misses[part] - shares[part]*records)
			}
			can = can || slices.Max(misses) <= 0.01*records
		}
		if is := worstMiss(s, everyRecord) <= 0.01*records; is != can || s.Even() != is || s.EmptyParts() > 0 {
			t.Errorf("%v into %v gave %v; an even split exists: %v", sizes, shares, s.Loads, can)
		}
		if can {
			possible++
		}
	}
	if possible < 50 || possible > 250 {
		t.Errorf("%d of the cases are possible", possible)
	}
}

func TestStrataAreSharedOut(t *testing.T) {
	for seed := range uint64(15) {
		random, shares := rand.New(rand.NewPCG(seed, 2)), someShares[seed%5]
		p := Problem{Groups: groupsOf(familySizes(random, 3000)...), Shares: shares, Seed: seed, StrataCount: []int{2, 20, 2000}[seed%3]}
		for record, group := range p.Groups { // a family has mostly one value, and some values are rare
			stratum := uint32(float64(p.StrataCount) * math.Pow(random.Float64(), 3))
			if int(group) != record && random.IntN(10) > 0 {
				stratum = p.Strata[group]
			}
			p.Strata = append(p.Strata, stratum)
		}
		s := New(p, newArena(t))
		if miss := worstMiss(s, everyRecord); miss >= 1 {
			t.Errorf("seed %d: a part is %.1f records from its share", seed, miss)
		}
		for stratum := range uint32(min(p.StrataCount, 20)) {
			inGroup, unavoidable, records := map[uint32]float64{}, 0.0, 0.0
			for record, group := range p.Groups {
				if p.Strata[record] == stratum {
					inGroup[group]++
					unavoidable, records = max(unavoidable, inGroup[group]), records+1
				}
			}
			if unavoidable < records*slices.Min(shares)/2 {
				unavoidable = 0
			}
			if miss := worstMiss(s, func(record int) bool { return p.Strata[record] == stratum }); miss > unavoidable+4+records/500 {
				t.Errorf("seed %d: a part is %.1f records from its share of the %.0f of stratum %d", seed, miss, records, stratum)
			}
		}
	}
}

// A network is records and their partners.
type network struct {
	partners [][]uint32
	nodes    []uint32
}

// add adds a node with its copies.
func (n *network) add(copies int) uint32 {
	node := uint32(len(n.nodes))
	n.nodes, n.partners = append(n.nodes, slices.Repeat([]uint32{node}, copies)...), append(n.partners, make([][]uint32, copies)...)
	return node
}

func (n *network) link(a, b uint32) {
	n.partners[a], n.partners[b] = append(n.partners[a], b), append(n.partners[b], a)
}

func (n *network) addClique(size int) (members []uint32) {
	for range size {
		node := n.add(1)
		for _, other := range members {
			n.link(node, other)
		}
		members = append(members, node)
	}
	return members
}

func (n *network) addSingles(count int) {
	for range count {
		n.add(1)
	}
}

// groups returns the connected sets of the records that are not dropped.
func (n *network) groups(dropped func(record uint32) bool) []uint32 {
	groups := slices.Repeat([]uint32{Dropped}, len(n.nodes))
	var visit func(record, group uint32)
	visit = func(record, group uint32) {
		if groups[record] == Dropped && !dropped(record) {
			groups[record] = group
			for _, other := range n.partners[record] {
				visit(other, group)
			}
		}
	}
	for record, node := range n.nodes {
		visit(node, node)
		if !dropped(uint32(record)) {
			groups[record] = groups[node]
		}
	}
	return groups
}

func TestCuttingDropsFew(t *testing.T) {
	for name, c := range map[string]struct {
		build  func(*network, *rand.Rand)
		shares []float64
		most   int // that may be dropped
	}{
		"families that share members": {func(n *network, random *rand.Rand) {
			var families [][]uint32
			for i := range 40 {
				families = append(families, n.addClique(20+random.IntN(20)))
				if i > 0 {
					bridge := n.add(1)
					for _, member := range slices.Concat(families[i], families[random.IntN(i)]) {
						n.link(bridge, member)
					}
				}
			}
			n.addSingles(300)
		}, folds(5), 12},
		"a chain": {func(n *network, _ *rand.Rand) {
			for i := range uint32(5000) {
				n.add(1)
				if i > 0 {
					n.link(i-1, i)
				}
			}
		}, folds(10), 20},
		"a grid": {func(n *network, _ *rand.Rand) {
			for i := range uint32(2500) {
				n.add(1)
				if i%50 > 0 {
					n.link(i-1, i)
				}
				if i >= 50 {
					n.link(i-50, i)
				}
			}
		}, []float64{0.8, 0.2}, 45},
		"a clique":        {func(n *network, _ *rand.Rand) { n.addClique(450); n.addSingles(100) }, []float64{0.8, 0.2}, 50},
		"copies":          {func(n *network, _ *rand.Rand) { n.link(n.add(449), n.add(1)); n.addSingles(100) }, []float64{0.8, 0.2}, 50},
		"three cliques":   {func(n *network, _ *rand.Rand) { n.addClique(100); n.addClique(100); n.addClique(100) }, folds(2), 100},
		"nothing to mend": {func(n *network, _ *rand.Rand) { n.addClique(400); n.addSingles(100) }, []float64{0.8, 0.2}, 0},
	} {
		var n network
		c.build(&n, rand.New(rand.NewPCG(1, 3)))
		s := New(Problem{Groups: n.groups(func(uint32) bool { return false }), Shares: c.shares}, newArena(t))
		s.CutUntilEven(Graph{n.nodes, func(uint32) {}, func(node uint32) []uint32 { return n.partners[node] }}, newArena(t))
		dropped, names := 0, map[uint32]uint32{}
		for record, want := range n.groups(func(record uint32) bool { return s.Groups[record] == Dropped }) {
			got := s.Groups[record]
			if got == Dropped {
				dropped++
			} else if earlier, seen := names[want]; want == Dropped || seen && earlier != got || s.Groups[want] != got {
				t.Fatalf("%s: record %d is in group %d, apart from %d", name, record, got, want)
			}
			names[want] = got
		}
		if miss := worstMiss(s, everyRecord); dropped > c.most || miss > 0.01*float64(len(n.nodes)) {
			t.Errorf("%s: %d dropped, and a part is %.1f records from its share", name, dropped, miss)
		}
	}
}
