package cli

import (
	"cmp"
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
	case l.Distances && l.Format == output.OTUTab:
		return badOption("distances", "-format otutab has no row for a member: drop one of the two")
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
	opts.Settings, opts.Distances = s, f.layout.NeedsDistances()
	opts.KeepOriginal, opts.KeepQuality = f.representatives != "", output.NamesFASTQ(f.representatives)
	opts.OnlyRepresentatives = true
	if opts.Pairs, err = x.addInputs("pairs", f.pairs); err != nil {
		return opts, err
	}
	if opts.Fixed, err = x.addInputs("fixed", f.fixed); err != nil {
		return opts, err
	}
	return opts, cmp.Or(opts.Check(), checkFileIDs(&s, slices.Concat(opts.Fixed, opts.Inputs)))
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
		w := clusterWriter{execution: x, options: opts, layout: f.layout, header: f.header}
		if w.representativesFile, err = x.files.Create("representatives", f.representatives); err != nil {
			return err
		}
		x.figures.Cluster = &opts
		if w.clusters, err = cluster.Run(ctx, opts); err != nil {
			return err
		}
		return x.deliver(w.clusters, func() error { return w.write(ctx) })
	})
}
