package cluster_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

type placed struct{ representative, member int }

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
		if last = *m; see != nil {
			see(m)
		}
		rows = append(rows, placed{int(m.Representative.Number), int(m.Record.Number)})
		return nil
	})
	return rows, result.Stats(), errors.Join(err, result.Close())
}

// plainLoop clusters by definition. Records are taken by falling weight.
func plainLoop(method cluster.Method, weights []int, similar func(i, j int) bool) (rows []placed) {
	order := make([]int, len(weights))
	for i := range order {
		order[i] = i
	}
	byRank := func(i, j int) int { return cmp.Or(weights[j]-weights[i], i-j) }
	slices.SortFunc(order, byRank)
	taken := make([]bool, len(order))
	for _, representative := range order {
		if taken[representative] {
			continue
		}
		members := []int{representative}
		taken[representative] = true
		for i := 0; i < len(members) && (i == 0 || method == cluster.Components); i++ {
			for _, other := range order {
				if !taken[other] && similar(members[i], other) {
					members, taken[other] = append(members, other), true
				}
			}
		}
		slices.Sort(members[1:])
		for _, member := range members {
			rows = append(rows, placed{representative, member})
		}
	}
	return rows
}

// inOrder gives the sequences sizes, and returns their weights in the options' order.
func inOrder(options *cluster.Options, sequences [][]byte) (weights []int) {
	var text []byte
	for i, letters := range sequences {
		size := 1 + i*7%5
		text = fmt.Appendf(text, ">%s\n%s\n", sizedID(i), letters)
		weights = append(weights, map[cluster.Order]int{cluster.ByLength: len(letters), cluster.BySize: size}[options.Order])
	}
	options.Inputs = jointest.Text(string(text))
	return weights
}

func sizedID(i int) string { return fmt.Sprintf("%d;size=%d;", i, 1+i*7%5) }

var (
	methods = []cluster.Method{cluster.Greedy, cluster.Components}
	orders  = []cluster.Order{cluster.ByLength, cluster.ByInput, cluster.BySize}
)

func TestClustersAreThoseOfThePlainLoop(t *testing.T) {
	for seed := range jointest.Seeds(72) {
		c, err := jointest.NewCase(seed, 60)
		if err != nil {
			t.Fatal(err)
		}
		options := cluster.Options{Settings: c.Settings, Method: methods[seed%2], Order: orders[seed/2%3], Distances: true}
		similar := func(i, j int) bool { _, _, ok := c.Similar(i, j); return ok }
		want := plainLoop(options.Method, inOrder(&options, c.Sequences), similar)
		got, _, err := run(t, options, func(m *cluster.Member) {
			edits, reverse := jointest.Distance(c.Sequences[m.Record.Number], c.Sequences[m.Representative.Number], c.BothStrands)
			if m.Edits != edits || m.Reverse != reverse {
				t.Errorf("seed %d, %s: got %d %v, want %d %v", seed, m.Record.ID, m.Edits, m.Reverse, edits, reverse)
			}
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: %v\ngot  %v\nwant %v", seed, err, got, want)
		}

		var table string
		for i := range c.Sequences {
			for j := range i {
				if similar(i, j) {
					table += sizedID(j) + "\t" + sizedID(i) + "\n"
				}
			}
		}
		options.Pairs, options.Threshold = jointest.Text(table), job.Threshold{}
		if got, _, err := run(t, options, nil); err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d, from pairs: %v\ngot  %v\nwant %v", seed, err, got, want)
		}
	}
}

// denseFamilies returns families whose members drift, so that some chain and some part.
func denseFamilies(seed uint64, families, n int) (sequences [][]byte) {
	random := rand.New(rand.NewPCG(seed, 5))
	for range families {
		sequences = append(sequences, synth.Nucleotide.Random(random, 120))
	}
	for len(sequences) < n {
		parent := sequences[random.IntN(min(len(sequences), 4*families))]
		sequences = append(sequences, synth.Nucleotide.Mutate(random, parent, random.IntN(3+random.IntN(14))))
	}
	return sequences
}

func TestDenseDataIsNotPairedInFull(t *testing.T) {
	threshold, err := job.MaxEdits(9)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range jointest.Seeds(6) {
		families := []int{1, 3, 12}[seed/2]
		sequences := denseFamilies(seed, families, 3000)
		options := cluster.Options{Method: methods[seed%2], Order: orders[seed%3]}
		options.Threshold, options.Threads = threshold, 3
		want := plainLoop(options.Method, inOrder(&options, sequences), func(i, j int) bool {
			return editdist.Distance(sequences[i], sequences[j], 9) >= 0
		})
		got, stats, err := run(t, options, nil)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: the clusters differ (%v)", seed, err)
		}
		if allPairs := int64(len(sequences) * len(sequences) / 2); families == 1 && stats.Candidates > allPairs/4 {
			t.Errorf("seed %d: %d candidates of %d pairs", seed, stats.Candidates, allPairs)
		}
	}
}

func TestEveryFileOperationMayFail(t *testing.T) {
	options := cluster.Options{Method: cluster.Components, KeepOriginal: true}
	options.Threads = 2
	options.Inputs = jointest.Sources(jointest.Generate(synth.Options{
		Clusters: 1, Size: 150, Noise: 250, Length: 500, Divergence: 0.03, Letters: synth.Protein,
	}))
	jointest.FailEachFileOperation(t, func(dir string) error {
		options.TempDir = dir
		_, _, err := run(t, options, nil)
		return err
	})
}
