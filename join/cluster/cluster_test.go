package cluster_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// drawOptions picks all that may go with any measure.
func (p *plain) drawOptions(random *rand.Rand) {
	o := &p.options
	o.Order, o.Sizes = orders[random.IntN(3)], random.IntN(2) == 0
	o.Totals = random.IntN(2) == 0
	o.MinSize, p.groups = []int64{0, 0, 2, 7}[random.IntN(4)], []int{0, 0, 0, 2}[random.IntN(4)]
	if slices.ContainsFunc(p.sequences, func(letters []byte) bool { return string(letters) == "NA" || string(letters) == "NAN" }) {
		p.groups = 0 // a table would take that for a missing value
	}
	if o.Method == cluster.Greedy {
		o.Assign = []cluster.Assignment{cluster.AssignFirst, cluster.AssignNearest}[random.IntN(2)]
		p.fixed = random.IntN(2) * random.IntN(len(p.sequences)/2)
	}
}

// bruteForce compares each pair of a case at most once.
func bruteForce(c *jointest.Case) func(i, j int) (edits, basis int) {
	known := map[[2]int]int{}
	return func(i, j int) (int, int) {
		pair := [2]int{min(i, j), max(i, j)}
		if _, ok := known[pair]; !ok {
			known[pair] = -1
			if edits, _, similar := c.Similar(i, j); similar {
				known[pair] = edits
			}
		}
		return known[pair], c.Basis(i, j)
	}
}

// checkRelation holds what a member says of its representative against plain dynamic programming.
func checkRelation(t *testing.T, settings *job.Settings, m *cluster.Member) {
	inner, outer := m.Record.Letters, m.Representative.Letters
	edits, reverse := 0, false
	if m.Index > 0 {
		edits, reverse = jointest.Measure(settings, inner, outer)
	}
	if m.Edits != edits || m.Reverse != reverse {
		t.Errorf("%s: got %d %v, want %d %v", m.Record.ID, m.Edits, m.Reverse, edits, reverse)
	}
	if !settings.Contain || m.Index == 0 {
		return
	}
	if !m.Inside {
		inner, outer = outer, inner
	}
	place := outer[m.Start-1 : m.End]
	if m.Reverse {
		place = jointest.ReverseComplement(place)
	}
	whole := job.Settings{Alphabet: settings.Alphabet, Ambiguous: settings.Ambiguous}
	if there, _ := jointest.Measure(&whole, inner, place); there != edits || len(inner) > len(outer) {
		t.Errorf("%s: %d edits from %d to %d, want %d", m.Record.ID, there, m.Start, m.End, edits)
	}
}

func TestClustersAreThoseOfThePlainLoop(t *testing.T) {
	cluster.DivideSmallInputs(t)
	for seed := range jointest.Seeds(120) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, err := []func(uint64, int) (jointest.Case, error){jointest.NewCase, jointest.NewMeasureCase}[min(seed%4, 1)](seed, 48)
			if err != nil {
				t.Fatal(err)
			}
			random := rand.New(rand.NewPCG(seed, 7))
			p := plain{sequences: c.Sequences, distance: bruteForce(&c)}
			p.options = cluster.Options{Settings: c.Settings, Method: methods[random.IntN(3)/2], Distances: true, Audit: 100}
			p.drawOptions(random)
			o := p.withInputs()
			stats := p.check(t, o, func(m *cluster.Member) { checkRelation(t, &c.Settings, m) })
			if a := stats.ClusterAudit; !stats.Complete || a.Flawed != 0 || a.Pairs != 0 || a.Sampled != a.Population {
				t.Errorf("complete: %v, audit: %+v", stats.Complete, a)
			}
			o.Pairs, o.Threshold, o.Audit, o.Distances = p.pairTable(), job.Threshold{}, 0, false
			p.check(t, o, nil)
		})
	}
}

// denseFamilies returns families whose members drift, so that some chain and some part.
func denseFamilies(seed uint64, families, n int) (sequences [][]byte) {
	const length = 60
	random := rand.New(rand.NewPCG(seed, 5))
	root := synth.Nucleotide.Random(random, length)
	for range families {
		sequences = append(sequences, synth.Nucleotide.Mutate(random, root, 4+random.IntN(10)))
	}
	for len(sequences) < n {
		parent := sequences[random.IntN(min(len(sequences), 2*families))]
		sequences = append(sequences, synth.Nucleotide.Mutate(random, parent, 1+random.IntN(2+random.IntN(6))))
	}
	return sequences
}

func denseCase(seed uint64, families, n int) *plain {
	const edits = 5
	p := &plain{sequences: denseFamilies(seed, families, n)}
	p.options.Threshold, _ = job.MaxEdits(edits)
	verifier, pair, found := editdist.NewVerifier(editdist.Portable), make([]editdist.Pair, 1), make([]int, 1)
	p.distance = func(i, j int) (int, int) {
		pair[0] = editdist.Pair{A: p.sequences[i], B: p.sequences[j], Limit: edits}
		verifier.Distances(pair, found)
		return found[0], max(len(pair[0].A), len(pair[0].B))
	}
	return p
}

func TestDenseDataIsNotPairedInFull(t *testing.T) {
	cluster.DivideSmallInputs(t)
	for seed := range jointest.Seeds(9) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			families := []int{6, 1, 3}[seed%3]
			p := denseCase(seed, families, 900+300*families)
			p.options.Method, p.options.Threads = methods[1-min(seed%4, 1)], 3
			p.drawOptions(rand.New(rand.NewPCG(seed, 8)))
			stats := p.check(t, p.withInputs(), nil)
			if all := stats.Records * stats.Records / 2; families == 1 && p.options.Assign != cluster.AssignNearest && stats.Candidates > all/4 {
				t.Errorf("%d candidates of %d pairs", stats.Candidates, all)
			}
		})
	}
}

// The families are far apart but for one bridge each, which no sample is likely to hold.
func TestLargeComponentsMeetThroughOnePair(t *testing.T) {
	const families, size, length, edits = 7, 500, 60, 4
	random := rand.New(rand.NewPCG(1, 1))
	var sequences [][]byte
	centre := synth.Nucleotide.Random(random, length)
	for family := range families {
		for range size {
			sequences = append(sequences, synth.Nucleotide.Mutate(random, centre, 2))
		}
		// Three steps of the whole threshold lead to the next centre, and the middle one is the bridge.
		if family == 3 {
			centre = synth.Nucleotide.Random(random, length)
			continue
		}
		for step := range 3 {
			sequences = append(sequences, centre)
			centre = slices.Concat(centre[:edits*step+family*5], []byte("NRYK"), centre[edits*step+family*5:])
		}
	}
	o := cluster.Options{Method: cluster.Components}
	o.Inputs = jointest.Sources(sequences)
	o.Threshold, _ = job.MaxEdits(edits)
	if _, stats, err := run(t, o, nil); err != nil || stats.Clusters != 2 || stats.Candidates > families*size*size/4 {
		t.Errorf("%d clusters from %d candidates, %v", stats.Clusters, stats.Candidates, err)
	}
}

func TestReadsAreLocatedInLongRecords(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	sequences := [][]byte{synth.Nucleotide.Random(random, 3000), synth.Nucleotide.Random(random, 2500)}
	for i := range 24 {
		read := synth.Nucleotide.Mutate(random, sequences[i%2][100*i:][:80], i%5)
		if i%3 == 0 {
			read = jointest.ReverseComplement(read)
		}
		sequences = append(sequences, read, read)
	}
	for _, method := range methods {
		for _, readsFirst := range []bool{false, true} {
			o := cluster.Options{Method: method, Order: cluster.ByInput, Distances: true}
			slices.Reverse(sequences)
			if method == cluster.Greedy && !readsFirst {
				o.Fixed = jointest.Sources(sequences[len(sequences)-1:])
			}
			o.Inputs, o.Contain, o.BothStrands = jointest.Sources(sequences), true, true
			o.Threshold, _ = job.Lambda("0.05")
			if _, _, err := run(t, o, func(m *cluster.Member) { checkRelation(t, &o.Settings, m) }); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestManyMembersAreNumberedAcrossParts(t *testing.T) {
	const records = 40_000 // several parts of a sorter, within one cluster and across many
	p := plain{sequences: make([][]byte, records), options: cluster.Options{Order: cluster.BySize, Sizes: true, MinSize: 388}}
	for i := range p.sequences {
		p.sequences[i] = fmt.Appendf(nil, "x%d", i%3/2*(i%103))
	}
	p.options.Threshold, _ = job.MaxEdits(0)
	p.options.Alphabet, p.options.Threads = "text", 3
	p.distance = zeroIf(func(i, j int) bool { return slices.Equal(p.sequences[i], p.sequences[j]) })
	if stats := p.check(t, p.withInputs(), nil); stats.LeftOutClusters == 0 || stats.Clusters < 2 {
		t.Errorf("%d clusters kept and %d left out", stats.Clusters, stats.LeftOutClusters)
	}
}

func TestAbundancesCannotWrap(t *testing.T) {
	o := cluster.Options{Sizes: true, Order: cluster.BySize}
	o.Inputs = jointest.Text(">a;size=9223372036854775806\nACGT\n>b\nACGT\n")
	if _, stats, err := run(t, o, nil); err != nil || stats.Abundance != 1<<63-1 {
		t.Errorf("the largest sum is %d, %v", stats.Abundance, err)
	}
	o.Inputs = jointest.Text(strings.Repeat(">a;size=9223372036854775807\nACGT\n", 3))
	if _, _, err := run(t, o, nil); !strings.Contains(fmt.Sprint(err), "add up to more than") {
		t.Errorf("got %v", err)
	}
}

func TestOptionsWithoutMeaningAreRefused(t *testing.T) {
	const maxMin, components = cluster.MaxMin, cluster.Components
	file := jointest.Text(">a\nACGT\n")
	for option, cases := range map[string][]cluster.Options{
		"fixed":     {{Method: components, Fixed: file}, {Method: maxMin, Fixed: file}},
		"assign":    {{Assign: "best"}, {Method: components, Assign: cluster.AssignNearest}, {Method: maxMin, Assign: cluster.AssignNearest}},
		"audit":     {{Audit: -1}, {Audit: 5, Pairs: file}, {Method: maxMin, Audit: 5}},
		"min-size":  {{MinSize: -1}},
		"recall":    {{Pairs: file, Settings: job.Settings{Recall: 0.9}}, {Method: maxMin, Settings: job.Settings{Recall: 0.9}}},
		"contain":   {{Method: maxMin, Settings: job.Settings{Contain: true}}},
		"hamming":   {{Method: maxMin, Settings: job.Settings{Hamming: true}}},
		"ambiguous": {{Method: maxMin, Settings: job.Settings{Ambiguous: job.AmbiguousMatch}}},
		"epsilon":   {{Epsilon: 0.9}},
	} {
		for _, o := range cases {
			o.Inputs = file
			if refusal, ok := errors.AsType[*job.OptionError](o.Check()); !ok || refusal.Option != option {
				t.Errorf("%+v: %v", o, o.Check())
			}
		}
	}
}
