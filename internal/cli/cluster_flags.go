package cli

import (
	"context"
	"errors"

	"seqjoin/internal/output"
	"seqjoin/join/cluster"
)

type clusterFlags struct {
	jobFlags
	cluster         cluster.Options
	pairs, fixed    []string
	layout          output.ClusterLayout
	representatives string
}

func clusterCommand() *command {
	f := &clusterFlags{cluster: cluster.Options{Method: cluster.Greedy}, layout: output.ClusterLayout{Format: output.ClusterTSV}}
	return &command{
		name:     "cluster",
		summary:  "group similar sequences under representatives",
		synopsis: "-in FILE [flags]",
		about: "Writes one row a record: representative and member. " +
			"Whole sequences are compared; with -contain a fragment joins its full-length parent.",
		examples: []example{
			{"Remove redundancy at 90% identity", "seqjoin cluster -in proteins.fasta -identity 0.9 -representatives nr.fasta"},
			{"The same with fragments, in CD-HIT's format", "seqjoin cluster -in genes.fasta -identity 0.9 -contain -format clstr"},
			{"Groups that no similar pair crosses, for a split without leakage",
				"seqjoin cluster -in proteins.fasta -identity 0.7 -method components"},
			{"From the amplicon reads of many samples to an OTU table",
				"seqjoin cluster -in-list samples.txt -identity 0.97 -order size -sizes -format otutab"},
		},
		groups: []optionGroup{
			f.inputGroup(filesOption(&f.pairs, "pairs", "take the pairs from run's TSV instead of searching")),
			{"Similarity", f.editOptions()},
			{"Clustering", f.methodOptions()},
			f.outputGroup(
				choiceOption(&f.layout.Format, "format", "as MMseqs2, CD-HIT or VSEARCH write clusters; otutab has each sample's counts", output.ClusterFormats()...),
				switchOption(&f.layout.Distances, "distances", "append each member's edits and distance to its representative"),
				fileOption(&f.representatives, "representatives", "write the representatives as they were read; FASTQ if named .fq or .fastq"),
			),
			f.resourceGroup(),
			f.recordGroup(),
			f.tableGroup(),
			{"Search", f.searchOptions()},
			{"Method tuning (maxmin only)", f.tuningOptions()},
			f.hiddenGroup(),
		},
		action: func(ctx context.Context, _ string) error { return f.run(ctx) },
	}
}

func (f *clusterFlags) methodOptions() []*option {
	return []*option{
		choiceOption(&f.cluster.Method, "method", "greedy keeps members within the threshold of their representative; "+
			"components lets no similar pair cross two clusters; maxmin compares only sketches",
			cluster.Greedy, cluster.Components, cluster.MaxMin),
		choiceOption(&f.cluster.Order, "order", "who may become a representative first: the longest, the first read, or the most abundant",
			cluster.ByLength, cluster.ByInput, cluster.BySize).withDefault("length; input for maxmin"),
		switchOption(&f.cluster.Sizes, "sizes", "count abundances; representatives get their cluster's total as ;size=N"),
		choiceOption(&f.cluster.Assign, "assign", "greedy: a member joins the earliest similar representative, or the nearest",
			cluster.AssignFirst, cluster.AssignNearest).withDefault(string(cluster.AssignFirst)),
		filesOption(&f.fixed, "fixed", "greedy: these records are representatives, ahead of all of -in"),
		valueOption(&f.cluster.MinSize, "min-size", "N", "leave out clusters with fewer records, or with -sizes a lower total",
			func(value string) (int64, error) {
				size, err := parseInt(value, 1)
				return int64(size), err
			}),
	}
}

func (f *clusterFlags) searchOptions() []*option {
	return []*option{
		recallOption(&f.settings.Recall).withDefault("1"),
		intOption(&f.cluster.Audit, "audit", 1, "search exhaustively around N sampled records, and count the similar pairs that were left apart"),
		seedOption(&f.settings.Seed),
	}
}

func (f *clusterFlags) tuningOptions() []*option {
	o := &f.cluster
	return []*option{
		valueOption(&o.Epsilon, "epsilon", "X", "least score of a member; 0 < X <= 1", parseEpsilon).withDefault("0.95"),
		intOption(&o.K, "k", 1, "letters in a k-mer").withDefault("derived"),
		intOption(&o.Hashes, "hashes", 1, "size of a sketch, H").withDefault("derived"),
		choiceOption(&o.Sketch, "sketch", "how sketches are made and scored", "mm", "half", "min").withDefault("mm"),
		choiceOption(&o.Hash, "hash", "the family of hash functions", "carter-wegman", "multiply-shift").withDefault("carter-wegman"),
	}
}

func parseEpsilon(value string) (float64, error) {
	epsilon, err := parseShare(value)
	if err == nil && epsilon == 0 {
		return 0, errors.New("0 would put every record in one cluster: give a share such as 0.95")
	}
	return epsilon, err
}
