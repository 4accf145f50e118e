package cli

import (
	"context"
	"errors"
	"slices"

	"seqjoin/fasta"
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
			"The distance is global, so a fragment does not join its full-length parent.",
		examples: []example{
			{"Remove redundancy at 90% identity", "seqjoin cluster -in proteins.fasta -lambda 0.1 -representatives nr.fasta"},
			{"Groups that no similar pair crosses, for a split without leakage",
				"seqjoin cluster -in proteins.fasta -lambda 0.3 -method components"},
			{"Amplicons, the most abundant first, in VSEARCH's format",
				"seqjoin cluster -in uniques.fasta -lambda 0.03 -order size -format uc"},
		},
		groups: []optionGroup{
			{"Input", slices.Insert(f.inputOptions(), 2,
				filesOption(&f.pairs, "pairs", "take the pairs from run's TSV instead of searching"))},
			f.tableGroup(),
			{"Similarity", f.editOptions()},
			{"Clustering", f.methodOptions()},
			{"Output", slices.Insert(f.outputOptions(), 1,
				choiceOption(&f.layout.Format, "format", "as MMseqs2, CD-HIT or VSEARCH write clusters", output.ClusterFormats()...),
				switchOption(&f.layout.Distances, "distances", "append each member's edits and distance to its representative"),
				fileOption(&f.representatives, "representatives", "write the representatives as FASTA, as they were read"))},
			{"Search", f.searchOptions()},
			f.resourceGroup(),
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
		choiceOption(&f.cluster.Order, "order", "who may become a representative first: the longest, the first read, or the largest ;size=N",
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

func (f *clusterFlags) run(ctx context.Context) error {
	layout := f.layout
	if layout.Distances && layout.Format != output.ClusterTSV {
		return badOption("distances", "-format %s has its own identity column: drop one of the two", layout.Format)
	}
	header, err := f.headerRow(layout.Header(), string(layout.Format))
	if err != nil {
		return err
	}
	opts := f.cluster
	opts.Distances, opts.KeepOriginal = layout.NeedsDistances(), f.representatives != ""

	x := execution{figures: output.Run{Clustering: true, FromPairs: len(f.pairs) > 0}}
	defer x.end()
	if opts.Settings, err = x.begin(&f.jobFlags); err != nil {
		return err
	}
	if opts.Pairs, err = x.addInputs("pairs", f.pairs); err != nil {
		return err
	}
	if opts.Fixed, err = x.addInputs("fixed", f.fixed); err != nil {
		return err
	}
	if err := checkFileIDs(&opts.Settings, slices.Concat(opts.Fixed, opts.Inputs)); err != nil {
		return err
	}
	if err := x.createOutputs(&f.jobFlags); err != nil {
		return err
	}
	representatives, err := x.files.create("representatives", f.representatives)
	if err != nil {
		return err
	}
	clusters, err := cluster.Run(ctx, opts)
	if err != nil {
		return err
	}
	layout.Nucleotides = clusters.Stats().Alphabet == fasta.Nucleotide
	sections := layout.Sections()
	if x.report != nil {
		sections[0] = x.figures.TallyMembers(sections[0], opts.Distances)
	}
	return x.deliver(clusters, header, func() error {
		for _, newEncoder := range sections {
			if err := clusters.Write(ctx, x.out, newEncoder); err != nil {
				return err
			}
		}
		if representatives == nil {
			return nil
		}
		return clusters.Write(ctx, representatives, output.NewRepresentativeEncoder)
	})
}
