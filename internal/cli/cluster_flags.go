package cli

import (
	"context"
	"errors"

	"seqjoin/internal/output"
	"seqjoin/join/cluster"
)

type clusterFlags struct {
	jobFlags
	cluster                               cluster.Options
	pairs, fixed, references              []string
	layout                                output.ClusterLayout
	representatives, consensus, unmatched string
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
			{"Merge the errors of UMIs, as UMI-tools does", "seqjoin cluster -in umis.fastq -method directional -format totals"},
			{"From the amplicon reads of many samples to a denoised table",
				"seqjoin cluster -in-list samples.txt -file-ids -method unoise -format otutab"},
		},
		groups: []optionGroup{
			f.inputGroup(filesOption(&f.pairs, "pairs", "take the pairs from run's TSV instead of searching")),
			{"Similarity", f.editOptions()},
			f.localGroup(),
			{"Clustering", f.methodOptions()},
			f.outputGroup(
				choiceOption(&f.layout.Format, "format", "tsv, clstr, uc: as MMseqs2, CD-HIT and VSEARCH do;\n"+
					"otutab: each cluster's count in each sample;\ntotals: each cluster's counts", output.ClusterFormats()...),
				switchOption(&f.layout.Distances, "distances", "append each member's edits and distance to its representative, or with -local its score and identity"),
				fileOption(&f.representatives, "representatives", "write the representatives as they were read; FASTQ if named .fq or .fastq"),
				fileOption(&f.consensus, "consensus", "write each cluster's consensus, as FASTA"),
				fileOption(&f.unmatched, "unmatched", "with -reference or unoise: write the records that joined no cluster, as they were read"),
			),
			f.resourceGroup(),
			f.recordGroup(),
			f.tableGroup(),
			{"Search", f.searchOptions()},
			{"Method tuning (directional and unoise)", f.countOptions()},
			{"Method tuning (maxmin only)", f.tuningOptions()},
			f.hiddenGroup(),
		},
		action: func(ctx context.Context, _ string) error { return f.run(ctx) },
	}
}

func (f *clusterFlags) methodOptions() []*option {
	return []*option{
		choiceOption(&f.cluster.Method, "method", "greedy: members are similar to their representative;\n"+
			"components: no similar pair crosses two clusters;\n"+
			"directional: for UMIs, at -hamming -max-edits 1;\n"+
			"unoise: denoises amplicons, at -identity 0.97;\n"+
			"maxmin: compares only sketches",
			cluster.Greedy, cluster.Components, cluster.Directional, cluster.Unoise, cluster.MaxMin),
		f.othersOption(&f.references, "reference", "these records are the only representatives: count -in against them"),
		choiceOption(&f.cluster.Order, "order", "who may become a representative first: the longest, the first read, or the most abundant",
			cluster.ByLength, cluster.ByInput, cluster.BySize).withDefault("length; input for maxmin"),
		switchOption(&f.cluster.Sizes, "sizes", "count abundances; representatives get their cluster's total as ;size=N"),
		choiceOption(&f.cluster.Assign, "assign", "greedy: a member joins the earliest similar representative, or the nearest; with -reference, unique leaves a tie unmatched",
			cluster.AssignFirst, cluster.AssignNearest, cluster.AssignUnique).withDefault("first; nearest with -reference"),
		f.othersOption(&f.fixed, "fixed", "greedy: these records are representatives, ahead of all of -in"),
		valueOption(&f.cluster.MinSize, "min-size", "N", "leave out clusters with fewer records, or with -sizes a lower total", parseCount),
	}
}

func (f *clusterFlags) countOptions() []*option {
	o := &f.cluster
	return []*option{
		valueOption(&o.Ratio, "ratio", "R", "directional: a takes b if count(a) >= R x count(b) - 1", parsePositive).withDefault("2"),
		valueOption(&o.Alpha, "alpha", "A", "unoise: a takes b, d edits away, if it is 2^(A x d + 1) times as common", parsePositive).withDefault("2"),
		valueOption(&o.MinCount, "min-count", "N", "unoise: a rarer sequence cannot be a representative", parseCount).withDefault("8"),
	}
}

func parseCount(value string) (int64, error) {
	count, err := parseInt(value, 1)
	return int64(count), err
}

func parsePositive(value string) (float64, error) {
	x, err := parseDecimal(value)
	if err == nil && x == 0 {
		return 0, errors.New("0 would ignore the rule: give a number such as 2")
	}
	return x, err
}

func (f *clusterFlags) searchOptions() []*option {
	return []*option{
		recallOption(&f.settings.Recall).withDefault("1; 0.99 with -local"),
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
