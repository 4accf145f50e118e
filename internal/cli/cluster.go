package cli

import (
	"context"
	"slices"

	"seqjoin/internal/columns"
	"seqjoin/internal/output"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

func (f *clusterFlags) checkLayout() error {
	f.layout.Columns = columns.Of(&f.settings, &job.Stats{})
	switch l := &f.layout; {
	case l.Format == output.UC && l.Columns.NewAligner() == nil:
		return badOption("format", "uc needs an alignment, and this measure makes none: give tsv or clstr")
	case l.Distances && l.Format.PerCluster():
		return badOption("distances", "-format %s has no row for a member: drop one of the two", l.Format)
	case f.consensus != "" && l.Columns.NewAligner() == nil:
		return badOption("consensus", "needs an alignment, and this measure makes none: drop one of the two")
	case l.Distances && l.Format != output.ClusterTSV:
		return badOption("distances", "-format %s has its own identity column: drop one of the two", l.Format)
	case l.Format == output.OTUTab: // always has its header
		return nil
	}
	return f.checkHeader(f.layout.Header(), string(f.layout.Format))
}

// options returns those of the clustering, once its inputs are checked.
func (f *clusterFlags) options(x *execution, s job.Settings) (opts cluster.Options, err error) {
	opts = f.cluster
	opts.Settings, opts.Distances, opts.Totals = s, f.layout.NeedsDistances() || f.consensus != "", f.layout.Format == output.Totals
	opts.KeepOriginal = f.representatives != "" || f.consensus != "" || f.unmatched != ""
	opts.KeepRows = f.unmatched != "" && !namesFASTA(f.unmatched) // they keep their form, unless the name asks for FASTA
	opts.KeepQuality = namesFASTQ(f.representatives) || opts.KeepRows
	opts.KeepSamples = f.layout.Format == output.OTUTab
	opts.OnlyRepresentatives = true
	if opts.Pairs, err = x.addInputs("pairs", f.pairs); err != nil {
		return opts, err
	}
	if opts.Fixed, err = x.addInputs("fixed", f.fixed); err != nil {
		return opts, err
	}
	if opts.References, err = x.addInputs("reference", f.references); err != nil {
		return opts, err
	}
	if opts, err = opts.Completed(); err != nil {
		return opts, err
	}
	if f.unmatched != "" && !opts.MayLeaveUnmatched() {
		return opts, badOption("unmatched", "every record gets a cluster, except with -reference or -method unoise: add one of those, or drop this flag")
	}
	if s.FileIDs {
		tellApart(opts.Fixed, opts.References, opts.Inputs)
	} else {
		tellApart(opts.Fixed, opts.Inputs) // a reference is no sample
	}
	warnOfIdleFlags(&s, opts.UsesAbundances(), opts.KeepSamples)
	return opts, checkFileIDs(&s, slices.Concat(opts.Fixed, opts.References, opts.Inputs))
}

func (f *clusterFlags) run(ctx context.Context) error {
	if err := f.checkLayout(); err != nil {
		return err
	}
	return f.execute(func(x *execution, s job.Settings) error {
		opts, err := f.options(x, s)
		if err != nil {
			return err
		}
		if err := x.createOutputs(&f.jobFlags); err != nil {
			return err
		}
		w, err := f.newWriter(x, opts)
		if err != nil {
			return err
		}
		x.warnOf(rowsNamedFASTA(f.out))
		x.figures.Cluster, x.figures.Settings = &opts, opts.Settings
		if w.clusters, err = cluster.Run(ctx, opts); err != nil {
			return err
		}
		x.warnOf(mostlyUnmatched(&opts, new(w.clusters.Stats())))
		return x.deliver(w.clusters, func() error { return w.write(ctx) })
	})
}
