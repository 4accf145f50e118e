package cluster_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/offer"
	"seqjoin/join/job"
)

// Only the members of a family can be similar, which keeps brute force quick.
func TestRecallKeepsMembersNearAndAuditCountsTheRest(t *testing.T) {
	const families, size, length, audited = 2000, 4, 150, 2500
	random := rand.New(rand.NewPCG(3, 3))
	var sequences [][]byte
	for range families {
		parent := synth.Protein.Random(random, length)
		for range size {
			sequences = append(sequences, synth.Protein.Mutate(random, parent, 30+random.IntN(16)))
		}
	}
	threshold, _ := job.Lambda("0.45")
	similar := func(i, j int) bool {
		a, b := sequences[i], sequences[j]
		return i/size == j/size && editdist.Distance(a, b, threshold.Edits(max(len(a), len(b)))) >= 0
	}
	for _, method := range methods {
		t.Run(string(method), func(t *testing.T) {
			o := cluster.Options{Method: method, Order: cluster.ByInput}
			o.Inputs, o.Threshold, o.Recall, o.Threads = jointest.Sources(sequences), threshold, 0.1, 1
			rows, stats, err := run(t, o, nil)
			if err != nil || stats.Complete {
				t.Fatalf("complete: %v, %v", stats.Complete, err)
			}
			owners := make([]int, len(rows))
			for _, r := range rows {
				owners[r.member] = r.representative
				if method == cluster.Greedy && !similar(r.member, r.representative) {
					t.Errorf("%d is not near %d", r.member, r.representative)
				}
			}
			var population, flawed int64
			for i := range owners {
				if method == cluster.Greedy && owners[i] != i {
					continue
				}
				population++
				for j := i / size * size; j < (i/size+1)*size; j++ {
					if owners[j] != owners[i] && (method == cluster.Components || j < i && owners[j] == j) && similar(i, j) {
						flawed++
						break
					}
				}
			}

			cluster.DivideSmallInputs(t)
			o.Threads, o.Memory, o.Audit = 3, job.MinMemory, audited
			again, stats, err := run(t, o, nil)
			if err != nil || !slices.Equal(again, rows) {
				t.Fatalf("another division gives other clusters (%v)", err)
			}
			audit, expected := stats.ClusterAudit, flawed*audited/population
			if audit.Sampled != audited || audit.Population != population || audit.Flawed < expected/2 || audit.Flawed > 2*expected || expected < 10 {
				t.Errorf("%+v, where %d of %d are flawed", audit, flawed, population)
			}
		})
	}
}

// The family has nearly all pairs, and any filter finds those.
func TestALargeFamilyDoesNotHideTheCouples(t *testing.T) {
	const family, couples, recall = 400, 3000, 0.9
	offer.Scale = 100
	defer func() { offer.Scale = 1 }()
	var o cluster.Options
	o.Inputs, o.Recall = jointest.Sources(jointest.FamilyAndCouples(rand.New(rand.NewPCG(8, 8)), family, couples, 150, 68)), recall
	o.Threshold, _ = job.Lambda("0.46")
	_, stats, err := run(t, o, nil)
	if excess := stats.Clusters - (1 + couples); err != nil || excess <= 0 || float64(excess) > (1-recall)*(family+2*couples) {
		t.Errorf("%d clusters for %d, with %v (%v)", stats.Clusters, 1+couples, stats.Parameters, err)
	}
}
