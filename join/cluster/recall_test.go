package cluster_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// Only the members of a family can be similar, which keeps brute force quick.
func TestRecallKeepsMembersNearAndAuditCountsTheRest(t *testing.T) {
	const families, size, length = 2000, 4, 150
	random := rand.New(rand.NewPCG(3, 3))
	var sequences [][]byte
	for range families {
		parent := synth.Protein.Random(random, length)
		for range size {
			sequences = append(sequences, synth.Protein.Mutate(random, parent, 30+random.IntN(16)))
		}
	}
	o := cluster.Options{Order: cluster.ByInput}
	o.Inputs, o.Recall, o.Threads = jointest.Sources(sequences), 0.5, 1
	o.Threshold, _ = job.Lambda("0.45")
	similar := func(i, j int) bool {
		a, b := sequences[i], sequences[j]
		return i/size == j/size && editdist.Distance(a, b, o.Threshold.Edits(max(len(a), len(b)))) >= 0
	}
	rows, stats, err := run(t, o, nil)
	if err != nil || stats.Complete {
		t.Fatalf("complete: %v, %v", stats.Complete, err)
	}
	var representatives []int
	var redundant int64
	for _, r := range rows {
		if r.member != r.representative {
			if !similar(r.member, r.representative) {
				t.Errorf("%d is not near %d", r.member, r.representative)
			}
			continue
		}
		if slices.ContainsFunc(representatives[max(len(representatives)-size, 0):], func(earlier int) bool { return similar(earlier, r.member) }) {
			redundant++
		}
		representatives = append(representatives, r.member)
	}

	cluster.DivideSmallInputs(t)
	o.Threads, o.Memory, o.Audit = 3, job.MinMemory, 200
	again, stats, err := run(t, o, nil)
	if err != nil || !slices.Equal(again, rows) {
		t.Fatalf("another division gives other clusters (%v)", err)
	}
	audit := stats.ClusterAudit
	expected := redundant * audit.Sampled / audit.Population
	if audit.Sampled != 200 || audit.Population != stats.Clusters || audit.Flawed < expected/2 || audit.Flawed > 2*expected || expected < 10 {
		t.Errorf("%+v, with %d redundant representatives", audit, redundant)
	}
}
