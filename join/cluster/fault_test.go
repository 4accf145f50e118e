package cluster_test

import (
	"testing"

	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// Few and long sequences spill, and keep each of the hundreds of runs short.
func TestEveryFileOperationMayFail(t *testing.T) {
	cluster.DivideSmallInputs(t)
	sequences := jointest.Generate(synth.Options{Clusters: 1, Size: 24, Noise: 56, Length: 2100, Divergence: 0.004, Letters: synth.Protein})
	near, _ := job.MaxEdits(20)
	for name, p := range map[string]plain{
		"greedy": {fixed: 10, options: cluster.Options{
			Assign: cluster.AssignNearest, Sizes: true, Order: cluster.BySize, Settings: job.Settings{Threshold: near},
		}},
		"components": {options: cluster.Options{Method: cluster.Components, Audit: 9, Settings: job.Settings{Threshold: near}}},
		"contain":    {options: cluster.Options{Distances: true, Settings: job.Settings{Threshold: near, Contain: true}}},
		"maxmin":     {options: cluster.Options{Method: cluster.MaxMin, K: 5, Hashes: 4}},
		"pairs":      {distance: zeroIf(func(i, j int) bool { return i == j+1 }), options: cluster.Options{Assign: cluster.AssignNearest}},
	} {
		t.Run(name, func(t *testing.T) {
			p.sequences = sequences
			o := p.withInputs()
			o.Threads, o.KeepOriginal = 2, !o.Contain
			if p.distance != nil {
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

func TestEveryFileOperationOnSketchesMayFail(t *testing.T) {
	o := cluster.Options{Method: cluster.MaxMin, Hashes: 1024} // k is left to a calibration, which sketches too
	o.Inputs, o.Threads = jointest.Sources(denseFamilies(4, 20, 22)), 2
	jointest.FailEachFileOperation(t, func(dir string) error {
		o.TempDir = dir
		_, _, err := run(t, o, nil)
		return err
	})
}
