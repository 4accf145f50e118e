package cluster_test

import (
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func TestEveryFileOperationMayFail(t *testing.T) {
	cluster.DivideSmallInputs(t)
	sequences := jointest.Generate(synth.Options{Clusters: 1, Size: 40, Noise: 120, Length: 1200, Divergence: 0.03, Letters: synth.Protein})
	long := jointest.Generate(synth.Options{Clusters: 3, Size: 4, Noise: 70, Length: 2100, Divergence: 0.03, Letters: synth.Protein})
	neighbours := zeroIf(func(i, j int) bool { return i == j+1 })
	for name, p := range map[string]plain{
		"greedy":     {sequences: sequences, fixed: 10, options: cluster.Options{Assign: cluster.AssignNearest, Sizes: true, Order: cluster.BySize}},
		"components": {sequences: sequences, options: cluster.Options{Method: cluster.Components, Audit: 9}},
		"contain":    {sequences: long, options: cluster.Options{Distances: true, Settings: job.Settings{Contain: true}}},
		"maxmin":     {sequences: sequences, options: cluster.Options{Method: cluster.MaxMin, K: 5, Hashes: 256}},
		"calibrated": {sequences: long, options: cluster.Options{Method: cluster.MaxMin, Hashes: 8}},
		"pairs":      {sequences: sequences, distance: neighbours, options: cluster.Options{Assign: cluster.AssignNearest}},
	} {
		t.Run(name, func(t *testing.T) {
			o := p.withInputs()
			if o.Threads, o.KeepOriginal = 2, !o.Contain; p.distance != nil {
				o.Pairs = p.pairTable()
			}
			jointest.FailEachFileOperation(t, func(dir string) error {
				o.TempDir = dir
				_, _, err := run(t, o, nil)
				return err
			})
		})
	}
}
