package cli

import (
	"cmp"
	"context"

	"seqjoin/internal/columns"
	"seqjoin/internal/output"
	"seqjoin/join"
	"seqjoin/join/job"
)

// layout returns how rows are written, or why the flags do not go together.
func (f *runFlags) layout() (*output.PairLayout, error) {
	layout := &output.PairLayout{Format: f.format, Columns: columns.Of(&f.settings, &job.Stats{})}
	if f.format.Aligns() && layout.Columns.NewAligner() == nil {
		return nil, badOption("format", "%s needs an alignment, and this measure makes none: give tsv or abc", f.format)
	}
	return layout, f.checkHeader(layout.Header(), string(f.format))
}

// options returns those of the join, once its inputs are checked.
func (f *runFlags) options(x *execution, s job.Settings) (opts join.Options, err error) {
	opts = f.join
	opts.Settings, opts.Shard, opts.Shards = s, f.shard.index, f.shard.count
	opts.KeepLetters = f.format.Aligns()
	if opts.Against, err = x.addInputs("against", f.against); err != nil {
		return opts, err
	}
	if err := cmp.Or(opts.Check(), checkFileIDs(&s, opts.Inputs), checkFileIDs(&s, opts.Against)); err != nil {
		return opts, err
	}
	warnOfIdleFlags(&s, false, false)
	return opts, nil
}

func (f *runFlags) run(ctx context.Context) error {
	layout, err := f.layout()
	if err != nil {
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
		x.figures.Join = &opts
		pairs, err := join.Run(ctx, opts)
		if err != nil {
			return err
		}
		layout.Columns = columns.Of(&s, new(pairs.Stats()))
		return x.deliver(pairs, func() error { return f.writeRows(ctx, x, pairs, layout) })
	})
}

func (f *runFlags) writeRows(ctx context.Context, x *execution, pairs *join.Result, layout *output.PairLayout) error {
	if err := x.writeHeader(f.header, layout.Header()); err != nil {
		return err
	}
	newEncoder := layout.NewEncoder
	if x.report != nil {
		newEncoder = x.figures.CountPairs(newEncoder)
	}
	if err := pairs.Write(ctx, x.out, newEncoder); err != nil {
		return err
	}
	x.console.WarnAll(layout.Warnings())
	return nil
}
