package cluster_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// same tells copies, which always stay together. Under AmbiguousMismatch, those with codes are none.
func (p *plain) same(i, j int) bool {
	if !slices.Equal(p.sequences[i], p.sequences[j]) || p.group(i) != p.group(j) {
		return false
	}
	edits, _ := p.distance(i, j)
	return edits == 0
}

// directional walks from each sequence that nothing has taken.
func (p *plain) directional() (clusters [][]int) {
	counts, tenths := p.counts(), int64(math.Round(10*p.options.Ratio))
	taken := make([]bool, len(counts))
	for _, start := range p.order() {
		if taken[start] {
			continue
		}
		members := []int{start}
		taken[start] = true
		for i := 0; i < len(members); i++ {
			for b := range taken {
				if a := members[i]; !taken[b] && (p.same(a, b) || 10*counts[a] >= tenths*counts[b]-10 && p.similar(a, b)) {
					members, taken[b] = append(members, b), true
				}
			}
		}
		clusters = append(clusters, members)
	}
	return clusters
}

// nearestOf returns the places of the clusters whose representatives have the least cost, which is below 0 for none.
func (p *plain) nearestOf(clusters [][]int, member int, cost func(representative, edits, basis int) float64) (nearest []int) {
	least := math.Inf(1)
	for n, members := range clusters {
		if !p.similar(members[0], member) {
			continue
		}
		edits, basis := p.distance(members[0], member)
		switch c := cost(members[0], edits, basis); {
		case c == least:
			nearest = append(nearest, n)
		case c >= 0 && c < least:
			nearest, least = []int{n}, c
		}
	}
	return nearest
}

func byDistance(_, edits, basis int) float64 { return float64(edits) / float64(basis) }

func (p *plain) unoise() (clusters [][]int) {
	counts := p.counts()
	for _, next := range p.order() {
		common := counts[next] >= p.options.MinCount
		cost := func(representative, edits, basis int) float64 {
			switch {
			case !common:
				return byDistance(representative, edits, basis)
			case p.same(representative, next) || float64(counts[representative]) >= math.Pow(2, p.options.Alpha*float64(edits)+1)*float64(counts[next]):
				return float64(edits)
			}
			return -1
		}
		if nearest := p.nearestOf(clusters, next, cost); len(nearest) > 0 {
			clusters[nearest[0]] = append(clusters[nearest[0]], next)
		} else if common {
			clusters = append(clusters, []int{next})
		}
	}
	return clusters
}

func (p *plain) byReferences() (clusters [][]int) {
	for reference := range p.fixed {
		clusters = append(clusters, []int{reference})
	}
	cost := byDistance
	if p.options.Assign == cluster.AssignFirst {
		cost = func(_, _, _ int) float64 { return 0 }
	}
	for member := p.fixed; member < len(p.sequences); member++ {
		if nearest := p.nearestOf(clusters, member, cost); len(nearest) == 1 || len(nearest) > 1 && p.options.Assign != cluster.AssignUnique {
			clusters[nearest[0]] = append(clusters[nearest[0]], member)
		}
	}
	return clusters
}

// drawRule picks one of the three rules in turn, and sizes from 0 to thousands, most of them small.
func (p *plain) drawRule(seed uint64) {
	random, o := rand.New(rand.NewPCG(seed, 9)), &p.options
	p.drawOptions(random)
	for range p.sequences {
		p.sizes = append(p.sizes, int64(1+random.IntN(1<<random.IntN(1+random.IntN(14)))-random.IntN(16)/15))
	}
	switch seed % 3 {
	case 0:
		o.Method, o.Order, o.Sizes, o.Ratio = cluster.Directional, cluster.BySize, true, []float64{2, 2, 1, 1.1, 1.5, 5}[random.IntN(6)]
	case 1:
		o.Method, o.Order, o.Sizes = cluster.Unoise, cluster.BySize, true
		o.Alpha, o.MinCount = []float64{2, 1, 0.25}[random.IntN(3)], []int64{1, 2, 8}[random.IntN(3)]
	case 2:
		p.referenced, p.fixed, o.Order = true, 1+random.IntN(len(p.sequences)/3), ""
		o.Assign = []cluster.Assignment{"", cluster.AssignFirst, cluster.AssignUnique, cluster.AssignUnique}[random.IntN(4)]
	}
}

func TestRulesAreThoseOfThePlainLoops(t *testing.T) {
	cluster.DivideSmallInputs(t)
	for seed := range jointest.Seeds(90) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, err := jointest.NewMeasureCase(seed, 40)
			if err != nil {
				t.Fatal(err)
			}
			p := plain{sequences: c.Sequences, distance: bruteForce(&c), options: cluster.Options{Settings: c.Settings, Distances: true}}
			p.drawRule(seed)
			o := p.withInputs()
			if stats := p.check(t, o, func(m *cluster.Member) { checkRelation(t, &c.Settings, m) }); !stats.Complete {
				t.Error("not complete")
			}
			o.Pairs, o.Threshold, o.Distances = p.pairTable(), job.Threshold{}, false
			p.check(t, o, nil)
		})
	}
}

// Barcodes of five bases have many neighbours and many copies, and so long chains and many ties.
func TestRulesOnCrowdedBarcodesInLittleMemory(t *testing.T) {
	defer jointest.Starve()()
	for seed := range jointest.Seeds(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 10))
			var p plain
			for range 900 {
				p.sequences = append(p.sequences, synth.Nucleotide.Random(random, 5))
			}
			p.distance = func(i, j int) (edits, basis int) {
				for place, letter := range p.sequences[i] {
					if letter != p.sequences[j][place] {
						edits++
					}
				}
				if edits > 1 {
					return -1, 1
				}
				return edits, 1
			}
			p.options.Threshold, _ = job.MaxEdits(1)
			p.options.Hamming, p.options.Threads = true, 3
			p.drawRule(seed)
			p.check(t, p.withInputs(), nil)
		})
	}
}

// The counts are simulated. Their groups were numbered by UMIClusterer("directional") of UMI-tools 1.1.6.
func TestDirectionalGivesTheGroupsOfUMITools(t *testing.T) {
	table, err := os.ReadFile("testdata/umi-tools-groups.tsv")
	if err != nil {
		t.Fatal(err)
	}
	o := cluster.Options{Method: cluster.Directional}
	o.Inputs, o.Columns = jointest.Text(string(table)), fasta.Columns{Sequence: "umi", Size: "count", ID: "group"}
	rows, _, err := run(t, o, func(m *cluster.Member) {
		if got := fmt.Sprint(m.Cluster + 1); got != string(m.Record.ID) {
			t.Errorf("row %d is in group %s, want %s", m.Record.Number+1, got, m.Record.ID)
		}
	})
	if err != nil || len(rows) != strings.Count(string(table), "\n")-1 {
		t.Errorf("%d rows, %v", len(rows), err)
	}
}

func TestRulesHaveTheirPublishedDefaults(t *testing.T) {
	gene := strings.Repeat("ACGGTCATTG", 10)
	changed := func(places int) string { return strings.Repeat("N", places) + gene[places:] }
	for method, c := range map[cluster.Method]struct{ input, want string }{
		// 9 takes 5 but not 6, and a deletion is no substitution.
		cluster.Directional: {">a;size=9\nAAAAAA\n>b;size=5\nAAAAAC\n>c;size=6\nCAAAAA\n>d\nAAAAA\n>e\nAAAACC\n", "[{0 0} {0 1} {0 4} {2 2} {3 3}]"},
		// At one edit 64 takes 8 but not 9; 7 is rare, and 4 edits are too many.
		cluster.Unoise: {fmt.Sprintf(">a;size=64\n%s\n>b;size=8\n%s\n>c;size=9\n%s\n>d;size=7\n%s\n>e;size=7\n%s\n",
			gene, changed(1), gene[:99], changed(3), changed(4)), "[{0 0} {0 1} {0 3} {2 2} {-1 4}]"},
	} {
		o := cluster.Options{Method: method}
		o.Inputs = jointest.Text(c.input)
		if rows, _, err := run(t, o, nil); err != nil || fmt.Sprint(rows) != c.want {
			t.Errorf("%s: got %v, %v; want %s", method, rows, err, c.want)
		}
	}
}

func TestUselessReferencesAreRefused(t *testing.T) {
	const gene, protein = ">gene\nACGGTCATTGACGGTCATTGACGGTCATTG\n", ">protein\nMKVLAAGIVEEQLSPFWDRHNMKVLAAGIV\n"
	for _, c := range []struct{ references, input, want string }{
		{"", gene, "has no records"},
		{protein, gene, "-reference holds proteins, and -in nucleotides"},
		{gene, protein, "-reference holds nucleotides"},
	} {
		o := cluster.Options{References: jointest.Text(c.references)}
		o.Inputs = jointest.Text(c.input)
		if _, _, err := run(t, o, nil); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestRuleOptionsWithoutMeaningAreRefused(t *testing.T) {
	const directional, unoise = cluster.Directional, cluster.Unoise
	file := jointest.Text(">a\nACGT\n")
	for option, cases := range map[string][]cluster.Options{
		"ratio":     {{Ratio: 2}, {Method: directional, Ratio: 0.5}, {Method: directional, Ratio: math.NaN()}},
		"alpha":     {{Method: directional, Alpha: 2}, {Method: unoise, Alpha: -1}},
		"min-count": {{MinCount: 2}, {Method: unoise, MinCount: -1}},
		"order":     {{Method: directional, Order: cluster.ByLength}, {Method: unoise, Order: cluster.ByInput}},
		"assign":    {{Assign: cluster.AssignUnique}, {Method: unoise, Assign: cluster.AssignNearest}},
		"reference": {{Method: cluster.Components, References: file}, {Method: unoise, References: file}},
		"fixed":     {{References: file, Fixed: file}, {Method: directional, Fixed: file}},
		"audit":     {{References: file, Audit: 1}, {Method: unoise, Audit: 1}},
	} {
		for _, o := range cases {
			o.Inputs = file
			if refusal, ok := errors.AsType[*job.OptionError](o.Check()); !ok || refusal.Option != option {
				t.Errorf("%+v: %v", o, o.Check())
			}
		}
	}
}
