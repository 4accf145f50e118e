package cluster_test

import (
	"context"
	"fmt"
	"log"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// The third peptide is near the second but not the first, so it would be a
// representative under Greedy.
func Example() {
	options := cluster.Options{Method: cluster.Components, Distances: true}
	options.Inputs = []fasta.Source{fasta.File("../testdata/peptides.fasta")}
	var err error
	if options.Threshold, err = job.Lambda("0.2"); err != nil {
		log.Fatal(err)
	}
	result, err := cluster.Run(context.Background(), options)
	if err != nil {
		log.Fatal(err)
	}
	err = result.Each(context.Background(), func(m *cluster.Member) error {
		_, err := fmt.Printf("%d %s %s %d\n", m.Cluster, m.Representative.ID, m.Record.ID, m.Edits)
		return err
	})
	if closeErr := result.Close(); err != nil || closeErr != nil {
		log.Fatal(err, closeErr)
	}
	// Output:
	// 0 first first 0
	// 0 first second 2
	// 0 first third 4
	// 1 stranger stranger 0
}

// The first three peptides are a chain, and stay together.
func ExampleSplit() {
	options := cluster.SplitOptions{Parts: []cluster.Part{{Name: "train", Share: 3}, {Name: "test", Share: 1}}}
	options.Inputs = []fasta.Source{fasta.File("../testdata/peptides.fasta")}
	var err error
	if options.Threshold, err = job.Lambda("0.2"); err != nil {
		log.Fatal(err)
	}
	result, err := cluster.Split(context.Background(), options)
	if err != nil {
		log.Fatal(err)
	}
	err = result.Each(context.Background(), func(p *cluster.Placement) error {
		_, err := fmt.Printf("%s %s %d\n", p.Record.ID, options.Parts[p.Part].Name, p.Group)
		return err
	})
	if closeErr := result.Close(); err != nil || closeErr != nil {
		log.Fatal(err, closeErr)
	}
	// Output:
	// first train 1
	// second train 1
	// third train 1
	// stranger test 2
}
