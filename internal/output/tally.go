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

// A tally is what the report needs of the rows. Each encoder fills its own as
// they pass, which saves a second pass and any lock.
type tally struct {
	measures map[int]int64 // pairs by the value that the measure plots
	sizes    map[int]int64 // clusters by size
	largest  []namedCluster
}

type namedCluster struct {
	Number, Size, Length int64
	Representative       string
}

func emptyTally() *tally { return &tally{measures: map[int]int64{}, sizes: map[int]int64{}} }

func (r *Run) newTally() *tally {
	r.mu.Lock()
	defer r.mu.Unlock()
	t := emptyTally()
	r.tallies = append(r.tallies, t)
	return t
}

// TallyPairs wraps a maker of encoders so that the report can plot their rows.
func (r *Run) TallyPairs(newEncoder func() PairEncoder) func() PairEncoder {
	plot := r.plot()
	return func() PairEncoder {
		t, encode := r.newTally(), newEncoder()
		return func(dst []byte, p *join.Pair) []byte {
			t.measures[plot.Value((*columns.Pair)(p))]++
			return encode(dst, p)
		}
	}
}

// TallyMembers is TallyPairs for a clustering, whose members may have distances.
func (r *Run) TallyMembers(newEncoder func() MemberEncoder) func() MemberEncoder {
	plot := r.plot()
	return func() MemberEncoder {
		t, encode, pair := r.newTally(), newEncoder(), new(columns.Pair)
		return func(dst []byte, m *cluster.Member) []byte {
			if m.Index == 0 {
				t.addCluster(m)
			} else if r.Cluster.Distances {
				t.measures[plot.Value(setMember(pair, m))]++
			}
			return encode(dst, m)
		}
	}
}

func (t *tally) addCluster(m *cluster.Member) {
	t.sizes[int(min(max(m.Total, 1), largestPlotted))]++
	c := namedCluster{Number: m.Cluster, Size: m.Total, Length: int64(m.Record.Length)}
	if len(t.largest) < largestClusters || largerFirst(c, t.largest[largestClusters-1]) < 0 {
		c.Representative = string(m.Record.ID)
		t.keepLargest(c)
	}
}

func (t *tally) keepLargest(more ...namedCluster) {
	t.largest = append(t.largest, more...)
	slices.SortFunc(t.largest, largerFirst)
	t.largest = t.largest[:min(len(t.largest), largestClusters)]
}

func largerFirst(a, b namedCluster) int {
	return cmp.Or(cmp.Compare(b.Size, a.Size), cmp.Compare(a.Number, b.Number))
}

func (r *Run) totalTally() *tally {
	total := emptyTally()
	for _, t := range r.tallies {
		for value, n := range t.measures {
			total.measures[value] += n
		}
		for size, n := range t.sizes {
			total.sizes[size] += n
		}
		total.keepLargest(t.largest...)
	}
	return total
}
