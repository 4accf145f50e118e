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

// run clusters, and checks that the members are numbered as they come. The unmatched come last, under -1.
func run(t *testing.T, options cluster.Options, see func(*cluster.Member)) (rows []placed, stats job.Stats, err error) {
	result, err := cluster.Run(t.Context(), options)
	if err != nil {
		return nil, stats, err
	}
	var last cluster.Member
	last.Cluster, last.Size = -1, 1
	unmatched := func(r *job.Record) error {
		rows = append(rows, placed{-1, int(r.Number)})
		return nil
	}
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
	err = errors.Join(err, result.EachUnmatched(t.Context(), unmatched))
	return rows, result.Stats(), errors.Join(err, result.Close())
}

// A plain clustering follows the definitions, one record at a time.
type plain struct {
	options    cluster.Options
	sequences  [][]byte
	fixed      int     // how many of the first are given as representatives
	referenced bool    // and those are references
	sizes      []int64 // if not the usual ones
	groups     int     // 0 for FASTA; otherwise the input is a table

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

func (p *plain) size(i int) int64 {
	if p.sizes != nil {
		return p.sizes[i]
	}
	return int64(1 + i*7%5)
}

// abundance is the size of a record that counts.
func (p *plain) abundance(i int) int64 {
	if p.referenced && i < p.fixed {
		return 0
	}
	return p.size(i)
}

// alike is the same for copies.
func (p *plain) alike(i int) string { return fmt.Sprint(p.group(i), string(p.sequences[i])) }

// counts returns each record's sum over its copies.
func (p *plain) counts() []int64 {
	sums, counts := map[string]int64{}, make([]int64, len(p.sequences))
	for i := p.fixed; i < len(counts); i++ {
		sums[p.alike(i)] += p.size(i)
	}
	for i := range counts {
		counts[i] = sums[p.alike(i)]
	}
	return counts
}

func (p *plain) group(i int) int { return i * i % 11 % max(p.groups, 1) }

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
	if p.referenced {
		o.References = p.source(0, p.fixed)
	} else if p.fixed > 0 {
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
	counts := p.counts()
	for i, letters := range p.sequences {
		switch order[i] = i; {
		case p.options.Order == cluster.ByLength:
			weights[i] = int64(len(letters))
		case p.options.Order == cluster.BySize && p.options.Sizes:
			weights[i] = counts[i]
		case p.options.Order == cluster.BySize:
			weights[i] = p.size(i)
		}
	}
	slices.SortStableFunc(order[p.fixed:], func(i, j int) int { return cmp.Compare(weights[j], weights[i]) })
	return order
}

// clusters returns them with the representative first.
func (p *plain) clusters() (clusters [][]int) {
	switch {
	case p.referenced:
		return p.byReferences()
	case p.options.Method == cluster.Directional:
		return p.directional()
	case p.options.Method == cluster.Unoise:
		return p.unoise()
	}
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

// totals are those of one cluster.
type totals struct{ total, records, reads, sequences int64 }

func (p *plain) totalsOf(members []int) (sum totals) {
	if p.referenced {
		members = members[1:]
	}
	distinct := map[string]bool{}
	for _, member := range members {
		sum.reads += p.size(member)
		distinct[p.alike(member)] = true
	}
	sum.records, sum.sequences, sum.total = int64(len(members)), int64(len(distinct)), int64(len(members))
	if p.options.Sizes {
		sum.total = sum.reads
	}
	return sum
}

// expected returns what run should.
func (p *plain) expected() (rows []placed, sums []totals, stats job.Stats) {
	matched := make([]bool, len(p.sequences))
	for _, members := range p.clusters() {
		for _, member := range members {
			matched[member] = true
		}
		sum := p.totalsOf(members)
		if sum.total < p.options.MinSize {
			stats.LeftOutClusters++
			stats.LeftOutRecords += sum.records
			stats.LeftOutAbundance += sum.total
			continue
		}
		slices.Sort(members[1:])
		for _, member := range members {
			rows = append(rows, placed{members[0], member})
		}
		if !p.options.Totals {
			sum.reads, sum.sequences = 0, 0
		}
		sums = append(sums, sum)
	}
	for i := range matched {
		var abundance int64
		if p.options.Sizes || p.options.Totals {
			abundance = p.abundance(i)
		}
		stats.Abundance += abundance
		if !matched[i] {
			rows = append(rows, placed{-1, i})
			stats.Unmatched++
			stats.UnmatchedAbundance += abundance
		}
	}
	stats.Clusters, stats.Fixed = int64(len(sums)), int64(p.fixed)
	if p.referenced {
		stats.References, stats.Fixed = stats.Fixed, 0
	}
	return rows, sums, stats
}

// check holds a clustering by the options against the plain one.
func (p *plain) check(t *testing.T, o cluster.Options, see func(*cluster.Member)) job.Stats {
	t.Helper()
	rows, sums, want := p.expected()
	var gotSums []totals
	got, stats, err := run(t, o, func(m *cluster.Member) {
		sum := totals{m.Total, m.Records(), m.Reads, m.Sequences}
		if m.Index == 0 {
			gotSums = append(gotSums, sum)
		}
		if m.Abundance != p.abundance(int(m.Record.Number)) || sum != gotSums[m.Cluster] {
			t.Errorf("%s has an abundance of %d in %v", m.Record.ID, m.Abundance, sum)
		}
		if see != nil {
			see(m)
		}
	})
	if err != nil || !slices.Equal(got, rows) || !slices.Equal(gotSums, sums) {
		t.Fatalf("%+v: %v\ngot  %.2000s\nwant %.2000s", o, err, fmt.Sprint(got, gotSums), fmt.Sprint(rows, sums))
	}
	counts := func(s job.Stats) []int64 {
		return []int64{s.Clusters, s.Fixed, s.References, s.Abundance, s.Unmatched, s.UnmatchedAbundance, s.LeftOutClusters, s.LeftOutRecords, s.LeftOutAbundance}
	}
	if !slices.Equal(counts(stats), counts(want)) {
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
