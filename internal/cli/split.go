package cli

import (
	"bufio"
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"seqjoin/fasta"
	"seqjoin/internal/output"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// A splitWriter writes a split's rows, and the files of its parts.
type splitWriter struct {
	*execution
	flags     *splitFlags
	partFiles []output.RecordWriter // by part, and then that of the dropped
}

func (f *splitFlags) run(ctx context.Context) error {
	return f.execute(func(x *execution, s job.Settings) (err error) {
		opts, w := f.split, &splitWriter{execution: x, flags: f}
		opts.Settings = s
		if opts.Pairs, err = x.addInputs("pairs", f.pairs); err != nil {
			return err
		}
		if err := cmp.Or(opts.Check(), checkFileIDs(&s, opts.Inputs)); err != nil {
			return err
		}
		warnOfIdleFlags(&s, false, false)
		if f.folder != "" {
			opts.KeepOriginal, opts.BeforeSearch = true, w.createPartFiles
			err = x.files.CreateFolder("part-files", f.folder) // first, since other outputs may go into it
		}
		if err != nil {
			return err
		}
		if err := x.createOutputs(&f.jobFlags); err != nil {
			return err
		}
		split, err := cluster.Split(ctx, opts)
		if err != nil {
			return err
		}
		x.figures.Cluster = &cluster.Options{Method: cluster.Components, Pairs: opts.Pairs}
		x.figures.Split = &output.Split{Options: &opts, Shares: split.Shares()}
		return x.deliver(split, func() error { return w.write(ctx, split) })
	})
}

// createPartFiles has to wait for the input's form, which their names tell.
func (w *splitWriter) createPartFiles(form fasta.Form) error {
	const allBuffers = 4 * bufferBytes
	if form.Mixed {
		w.console.Warn("-part-files are FASTA, since only some of the input is FASTQ")
	}
	var names []string
	for _, part := range w.flags.split.Parts {
		names = append(names, part.Name)
	}
	if w.flags.split.Drop {
		names = append(names, cluster.DroppedName)
	}
	known := slices.Concat(w.flags.input.paths, w.flags.pairs, []string{w.flags.out})
	for _, name := range names {
		path := filepath.Join(w.flags.folder, name+output.Extension(form))
		file, err := w.files.Create("part-files", path)
		if err != nil {
			return err
		}
		w.partFiles, known = append(w.partFiles, output.NewRecordWriter(file, form, allBuffers/len(names))), append(known, path)
	}
	w.warnOf(stalePart(w.flags.folder, output.Extension(form), known))
	return nil
}

func (w *splitWriter) write(ctx context.Context, split *cluster.SplitResult) error {
	if err := w.writeHeader(w.flags.header, output.SplitHeader); err != nil {
		return err
	}
	rows := bufio.NewWriterSize(w.out, bufferBytes)
	err := split.Each(ctx, func(p *cluster.Placement) error {
		if _, err := rows.Write(w.figures.Split.AppendRow(rows.AvailableBuffer(), p)); err != nil || w.partFiles == nil {
			return err
		}
		if p.Part < 0 {
			return w.partFiles[len(w.partFiles)-1].Add(&p.Record)
		}
		return w.partFiles[p.Part].Add(&p.Record)
	})
	if err != nil {
		return err
	}
	for _, file := range w.partFiles {
		if err := file.Flush(); err != nil {
			return err
		}
	}
	return rows.Flush()
}
