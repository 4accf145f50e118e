package output

import (
	"cmp"
	"slices"

	"seqjoin/internal/columns"
	"seqjoin/join"
	"seqjoin/join/cluster"
)

const (
	largestClusters = 10
	largestPlotted  = 1 << 50 // an abundance can be 0, or too large to double; a bin cannot
)

// A counter is what the report needs of the rows. Each encoder fills its own as
// they pass, which saves a second pass and any lock.
type counter struct {
	measures map[int]int64 // pairs by the value that the measure plots
	sizes    map[int]int64 // clusters by size
	largest  []namedCluster
}

type namedCluster struct {
	Number, Size, Length int64
	Representative       string
}

func emptyCounter() *counter { return &counter{measures: map[int]int64{}, sizes: map[int]int64{}} }

func (r *Run) newCounter() *counter {
	r.mu.Lock()
	defer r.mu.Unlock()
	c := emptyCounter()
	r.counters = append(r.counters, c)
	return c
}

// CountPairs wraps a maker of encoders so that the report can plot their rows.
func (r *Run) CountPairs(newEncoder func() PairEncoder) func() PairEncoder {
	plot := r.plot()
	return func() PairEncoder {
		c, encode := r.newCounter(), newEncoder()
		return func(dst []byte, p *join.Pair) []byte {
			c.measures[plot.Value((*columns.Pair)(p))]++
			return encode(dst, p)
		}
	}
}

// CountMembers is CountPairs for a clustering, whose members may have distances.
func (r *Run) CountMembers(newEncoder func() MemberEncoder) func() MemberEncoder {
	plot := r.plot()
	return func() MemberEncoder {
		c, encode, pair := r.newCounter(), newEncoder(), new(columns.Pair)
		return func(dst []byte, m *cluster.Member) []byte {
			if m.Index == 0 {
				c.addCluster(m)
			} else if r.Cluster.Distances {
				c.measures[plot.Value(setMember(pair, m))]++
			}
			return encode(dst, m)
		}
	}
}

func (c *counter) addCluster(m *cluster.Member) {
	c.sizes[int(min(max(m.Total, 1), largestPlotted))]++
	named := namedCluster{Number: m.Cluster, Size: m.Total, Length: int64(m.Record.Length)}
	if len(c.largest) < largestClusters || largerFirst(named, c.largest[largestClusters-1]) < 0 {
		named.Representative = string(m.Record.ID)
		c.keepLargest(named)
	}
}

func (c *counter) keepLargest(more ...namedCluster) {
	c.largest = append(c.largest, more...)
	slices.SortFunc(c.largest, largerFirst)
	c.largest = c.largest[:min(len(c.largest), largestClusters)]
}

func largerFirst(a, b namedCluster) int {
	return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Number, b.Number))
}

func (r *Run) sumCounters() *counter {
	total := emptyCounter()
	for _, c := range r.counters {
		for value, n := range c.measures {
			total.measures[value] += n
		}
		for size, n := range c.sizes {
			total.sizes[size] += n
		}
		total.keepLargest(c.largest...)
	}
	return total
}
