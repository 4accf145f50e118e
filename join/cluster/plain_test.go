package cluster_test

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"testing"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

var (
	methods = []cluster.Method{cluster.Greedy, cluster.Components}
	orders  = []cluster.Order{cluster.ByLength, cluster.ByInput, cluster.BySize}
)

type placed struct{ representative, member int }

// run clusters, and checks that the members are numbered as they come.
func run(t *testing.T, options cluster.Options, see func(*cluster.Member)) (rows []placed, stats job.Stats, err error) {
	result, err := cluster.Run(t.Context(), options)
	if err != nil {
		return nil, stats, err
	}
	var last cluster.Member
	last.Cluster, last.Size = -1, 1
	err = result.Each(t.Context(), func(m *cluster.Member) error {
		opens := last.Index == last.Size-1
		if opens && (m.Cluster != last.Cluster+1 || m.Index != 0) || !opens && (m.Cluster != last.Cluster || m.Index != last.Index+1) {
			t.Fatalf("cluster %d place %d follows cluster %d place %d of %d", m.Cluster, m.Index, last.Cluster, last.Index, last.Size)
		}
		last = *m
		if see != nil {
			see(m)
		}
		rows = append(rows, placed{int(m.Representative.Number), int(m.Record.Number)})
		return nil
	})
	return rows, result.Stats(), errors.Join(err, result.Close())
}

// A plain clustering follows the definitions, one record at a time.
type plain struct {
	options   cluster.Options
	sequences [][]byte
	fixed     int // how many of the first are given as representatives
	groups    int // 0 for FASTA; otherwise the input is a table

	// distance returns the edits and the length of which they are a share, or -1 edits beyond the threshold.
	distance func(i, j int) (edits, basis int)
}

// zeroIf returns the distance that is 0 for similar pairs.
func zeroIf(similar func(i, j int) bool) func(i, j int) (edits, basis int) {
	return func(i, j int) (int, int) {
		if similar(i, j) {
			return 0, 1
		}
		return -1, 1
	}
}

func (p *plain) size(i int) int64 { return int64(1 + i*7%5) }
func (p *plain) group(i int) int  { return i * i % 11 % max(p.groups, 1) }

func (p *plain) id(i int) string {
	switch {
	case p.groups > 0 || p.size(i) == 1:
		return fmt.Sprint(i)
	case i%2 == 0:
		return fmt.Sprintf("size=%d;%d", p.size(i), i)
	}
	return fmt.Sprintf("%d;size=%d;", i, p.size(i))
}

func (p *plain) source(first, end int) []fasta.Source {
	var text []byte
	if p.groups > 0 {
		text = []byte("id\tletters\tsize\tgroup\n")
	}
	for i := first; i < end; i++ {
		if p.groups > 0 {
			text = fmt.Appendf(text, "%s\t%s\t%d\tg%d\n", p.id(i), p.sequences[i], p.size(i), p.group(i))
		} else {
			text = fmt.Appendf(text, ">%s\n%s\n", p.id(i), p.sequences[i])
		}
	}
	return jointest.Text(string(text))
}

// withInputs returns the options that ask for this clustering.
func (p *plain) withInputs() cluster.Options {
	o := p.options
	o.Inputs = p.source(p.fixed, len(p.sequences))
	if p.fixed > 0 {
		o.Fixed = p.source(0, p.fixed)
	}
	if p.groups > 0 {
		o.Columns = fasta.Columns{Sequence: "letters", ID: "id", Size: "size", Groups: []string{"group"}}
	}
	return o
}

func (p *plain) similar(i, j int) bool {
	if p.group(i) != p.group(j) {
		return false
	}
	edits, _ := p.distance(i, j)
	return edits >= 0
}

func (p *plain) order() []int {
	order, weights := make([]int, len(p.sequences)), make([]int64, len(p.sequences))
	sums := map[string]int64{}
	alike := func(i int) string { return fmt.Sprint(p.group(i), string(p.sequences[i])) }
	for i := p.fixed; i < len(order); i++ {
		sums[alike(i)] += p.size(i)
	}
	for i, letters := range p.sequences {
		switch order[i] = i; {
		case p.options.Order == cluster.ByLength:
			weights[i] = int64(len(letters))
		case p.options.Order == cluster.BySize && p.options.Sizes:
			weights[i] = sums[alike(i)]
		case p.options.Order == cluster.BySize:
			weights[i] = p.size(i)
		}
	}
	slices.SortStableFunc(order[p.fixed:], func(i, j int) int { return cmp.Compare(weights[j], weights[i]) })
	return order
}

// clusters returns them with the representative first.
func (p *plain) clusters() (clusters [][]int) {
	order := p.order()
	taken := make([]bool, len(order))
	for _, representative := range order {
		if taken[representative] {
			continue
		}
		members := []int{representative}
		taken[representative] = true
		for i := 0; i < len(members) && (i == 0 || p.options.Method == cluster.Components); i++ {
			for _, other := range order[p.fixed:] {
				if !taken[other] && p.similar(members[i], other) {
					members, taken[other] = append(members, other), true
				}
			}
		}
		clusters = append(clusters, members)
	}
	if p.options.Assign == cluster.AssignNearest {
		return p.toNearest(clusters)
	}
	return clusters
}

func (p *plain) toNearest(clusters [][]int) (moved [][]int) {
	for _, members := range clusters {
		moved = append(moved, []int{members[0]})
	}
	for _, members := range clusters {
		for _, member := range members[1:] {
			nearest, least := 0, 2.0
			for n := range moved {
				if !p.similar(moved[n][0], member) {
					continue
				}
				if edits, basis := p.distance(moved[n][0], member); float64(edits)/float64(basis) < least {
					nearest, least = n, float64(edits)/float64(basis)
				}
			}
			moved[nearest] = append(moved[nearest], member)
		}
	}
	return moved
}

// check holds a clustering by the options against the plain one.
func (p *plain) check(t *testing.T, o cluster.Options, see func(*cluster.Member)) job.Stats {
	t.Helper()
	var (
		rows   []placed
		totals []int64
		want   job.Stats
	)
	for _, members := range p.clusters() {
		total := int64(len(members))
		if o.Sizes {
			total = 0
			for _, member := range members {
				total += p.size(member)
			}
			want.Abundance += total
		}
		if total < o.MinSize {
			want.LeftOutClusters++
			want.LeftOutRecords += int64(len(members))
			want.LeftOutAbundance += total
			continue
		}
		slices.Sort(members[1:])
		for _, member := range members {
			rows = append(rows, placed{members[0], member})
		}
		totals = append(totals, total)
	}
	var gotTotals []int64
	got, stats, err := run(t, o, func(m *cluster.Member) {
		if m.Index == 0 {
			gotTotals = append(gotTotals, m.Total)
		}
		if m.Abundance != p.size(int(m.Record.Number)) || m.Total != gotTotals[m.Cluster] {
			t.Errorf("%s has an abundance of %d in %d", m.Record.ID, m.Abundance, m.Total)
		}
		if see != nil {
			see(m)
		}
	})
	if err != nil || !slices.Equal(got, rows) || !slices.Equal(gotTotals, totals) {
		t.Fatalf("%+v: %v\ngot  %.2000s\nwant %.2000s", o, err, fmt.Sprint(got, gotTotals), fmt.Sprint(rows, totals))
	}
	counts := func(s job.Stats) [6]int64 {
		return [...]int64{s.Clusters, s.Fixed, s.Abundance, s.LeftOutClusters, s.LeftOutRecords, s.LeftOutAbundance}
	}
	want.Clusters, want.Fixed = int64(len(totals)), int64(p.fixed)
	if counts(stats) != counts(want) {
		t.Errorf("the counts are %v, want %v", counts(stats), counts(want))
	}
	return stats
}

// pairTable lists the similar pairs as a join would.
func (p *plain) pairTable() []fasta.Source {
	text := []byte("id_a\tid_b\tedits\n")
	for i := range p.sequences {
		for j := range i {
			if p.similar(i, j) {
				edits, _ := p.distance(i, j)
				text = fmt.Appendf(text, "%s\t%s\t%d\n", p.id(j), p.id(i), edits)
			}
		}
	}
	return jointest.Text(string(text))
}
