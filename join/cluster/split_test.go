package cluster_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// split returns each record's part and group.
func split(t *testing.T, o cluster.SplitOptions) (placed [][2]int, shares cluster.Shares, err error) {
	result, err := cluster.Split(t.Context(), o)
	if err != nil {
		return nil, shares, err
	}
	err = result.Each(t.Context(), func(p *cluster.Placement) error {
		placed = append(placed, [2]int{p.Part, int(p.Group)})
		return nil
	})
	return placed, result.Shares(), errors.Join(err, result.Close())
}

// checkGroups holds them against the connected sets of the records that stay.
func checkGroups(t *testing.T, placed [][2]int, similar func(i, j int) bool) {
	t.Helper()
	want, groups := make([]int, len(placed)), 0
	var visit func(i, first int)
	visit = func(i, first int) {
		want[i] = groups
		if placed[i] != [2]int{placed[first][0], groups} {
			t.Fatalf("record %d has the part and group %v, and belongs to group %d with %d", i, placed[i], groups, first)
		}
		for j := range placed {
			if want[j] == 0 && placed[j][0] >= 0 && similar(i, j) {
				visit(j, first)
			}
		}
	}
	for i := range placed {
		if want[i] == 0 && placed[i][0] >= 0 {
			groups++
			visit(i, i)
		}
	}
}

// randomSplit returns options under any measure, and that measure by brute force.
func randomSplit(seed uint64, n int) (o cluster.SplitOptions, similar func(i, j int) bool, err error) {
	o.Drop, o.Parts = seed%2 == 0, []cluster.Part{{Name: "a", Share: 1}, {Name: "b", Share: 1}, {Name: "c", Share: 1}}[:2+seed/2%2]
	if seed%5 == 0 {
		c, err := jointest.NewLocalCase(seed, n)
		o.Settings, o.Recall = c.Settings, 0
		return o, func(i, j int) bool {
			_, similar := c.Similar(i, j, jointest.Letters(c.Sequences))
			return similar
		}, err
	}
	c, err := jointest.NewMeasureCase(seed, n)
	o.Settings = c.Settings
	distance := bruteForce(&c)
	return o, func(i, j int) bool {
		edits, _ := distance(i, j)
		return edits >= 0
	}, err
}

func TestSplitByJaccard(t *testing.T) {
	sequences := jointest.Awkward(rand.New(rand.NewPCG(1, 9)), synth.Protein, 200, 60, false)
	o := cluster.SplitOptions{K: 3}
	o.Inputs, o.Alphabet = jointest.Sources(sequences), fasta.Protein
	o.Threshold, _ = job.Jaccard("0.5")
	placed, _, err := split(t, o)
	if err != nil {
		t.Fatal(err)
	}
	checkGroups(t, placed, func(i, j int) bool {
		in, shared := map[string]int{}, 0
		for side, letters := range [][]byte{sequences[i], sequences[j]} {
			for end := o.K; end <= len(letters); end++ {
				in[string(letters[end-o.K:end])] |= 1 << side
			}
		}
		for _, sides := range in {
			shared += sides / 3
		}
		return shared > 0 && 2*shared >= len(in) || slices.Equal(sequences[i], sequences[j])
	})
}

func TestNoSimilarPairCrossesASplit(t *testing.T) {
	cluster.DivideSmallInputs(t)
	dropped := 0
	for seed := range jointest.Seeds(60) {
		o, similar, err := randomSplit(seed, 48)
		if err != nil {
			t.Fatal(err)
		}
		placed, shares, err := split(t, o)
		if strings.Contains(fmt.Sprint(err), "would be empty") {
			continue
		} else if err != nil {
			t.Fatal(seed, err)
		}
		checkGroups(t, placed, similar)
		for _, part := range shares.Parts {
			if o.Drop && math.Abs(float64(part.Records)-part.Share*float64(48-shares.Dropped)) >= 1 {
				t.Errorf("seed %d: %+v", seed, shares)
			}
		}
		dropped += int(shares.Dropped)
	}
	if dropped == 0 {
		t.Error("no case dropped a record")
	}
}

// chainedFamilies are connected by a chain of sequences between each two.
func chainedFamilies(families, size int) (sequences [][]byte) {
	random := rand.New(rand.NewPCG(1, 5))
	centre := synth.Protein.Random(random, 30)
	for range families {
		for range size {
			sequences = append(sequences, synth.Protein.Mutate(random, centre, 1))
		}
		for range 4 {
			centre = synth.Protein.Mutate(random, centre, 2)
			sequences = append(sequences, centre)
		}
	}
	return sequences
}

func TestDropIsTheSameOnAnyMachine(t *testing.T) {
	const size = 50
	sequences, pairs := chainedFamilies(6, size), map[[2]int]bool{}
	for i := range sequences {
		for j := max(i-2*size, 0); j < i; j++ {
			if edits, _ := jointest.Measure(&job.Settings{}, sequences[i], sequences[j]); edits <= 2 {
				pairs[[2]int{j, i}] = true
			}
		}
	}
	search := cluster.SplitOptions{Drop: true, Parts: []cluster.Part{{Name: "a", Share: 1}, {Name: "b", Share: 1}, {Name: "c", Share: 1}}}
	search.Inputs, search.Threads = jointest.Sources(sequences), 1
	table, text := search, new(strings.Builder)
	search.Threshold, _ = job.MaxEdits(2)
	for pair := range pairs {
		fmt.Fprintf(text, "%d\t%d\n%[2]d\t%[1]d\n", pair[0], pair[1])
	}
	table.Pairs = jointest.Text(text.String())
	for _, o := range []cluster.SplitOptions{search, table} {
		want, shares, err := split(t, o)
		if err != nil || shares.Dropped == 0 || shares.Dropped > 10 {
			t.Fatal(shares, err)
		}
		checkGroups(t, want, func(i, j int) bool { return pairs[[2]int{min(i, j), max(i, j)}] })
		restore := jointest.Starve()
		o.Threads = 3
		got, _, err := split(t, o)
		restore()
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("with little memory the split differs: %v", err)
		}
	}
}

func TestEveryFileOperationOfASplitMayFail(t *testing.T) {
	sequences := chainedFamilies(2, 150)
	o := cluster.SplitOptions{Drop: true, KeepOriginal: true}
	o.Inputs, o.Threads = jointest.Sources(sequences), 2
	o.Threshold, _ = job.MaxEdits(2)
	jointest.FailEachFileOperation(t, func(dir string) error {
		o.TempDir = dir
		_, _, err := split(t, o)
		return err
	})
}
