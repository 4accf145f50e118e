package cli

import (
	"bufio"
	"context"
	"slices"

	"seqjoin/fasta"
	"seqjoin/internal/cli/safefile"
	"seqjoin/internal/columns"
	"seqjoin/internal/output"
	"seqjoin/join/cluster"
)

// A clusterWriter writes a clustering's rows and its representatives.
type clusterWriter struct {
	*execution
	options  cluster.Options
	clusters *cluster.Result
	layout   output.ClusterLayout
	header   bool

	representatives     output.Representatives
	representativesFile *safefile.Output // or nil
}

func (w *clusterWriter) write(ctx context.Context) error {
	alphabet := w.clusters.Stats().Alphabet
	w.layout.Columns = columns.Of(&w.options.Settings, new(w.clusters.Stats()))
	w.layout.Nucleotides = alphabet == fasta.Nucleotide
	w.representatives.FASTQ, w.representatives.Sizes = w.options.KeepQuality, w.options.Sizes

	writeRows := w.writeMembers
	if w.layout.Format == output.OTUTab {
		writeRows = w.writeOTUTable
	}
	if err := writeRows(ctx); err != nil || w.representativesFile == nil {
		return err
	}
	w.console.WarnAll(w.representatives.Warnings())
	return w.clusters.WriteRepresentatives(ctx, w.representativesFile, w.representatives.NewEncoder)
}

// observed lets the first pass over the members also serve the other outputs.
func (w *clusterWriter) observed(newEncoder func() output.MemberEncoder) func() output.MemberEncoder {
	if w.report != nil {
		newEncoder = w.figures.TallyMembers(newEncoder)
	}
	if w.representativesFile != nil {
		newEncoder = w.representatives.Inspect(newEncoder)
	}
	return newEncoder
}

func (w *clusterWriter) writeMembers(ctx context.Context) error {
	if err := w.writeHeader(w.header, w.layout.Header()); err != nil {
		return err
	}
	if err := w.clusters.Write(ctx, w.out, w.observed(w.layout.NewEncoder)); err != nil || w.layout.Format != output.UC {
		return err
	}
	return w.clusters.WriteRepresentatives(ctx, w.out, output.NewUCClusterEncoder)
}

func (w *clusterWriter) writeOTUTable(ctx context.Context) error {
	const bufferBytes = 1 << 20
	inputs := slices.Concat(w.options.Fixed, w.options.Inputs)
	table := output.NewOTUTable(inputs)
	if err := w.clusters.EachRecord(ctx, table.Note); err != nil {
		return err
	}
	if shared := sharedStem(inputs); shared != "" && table.NamedByStem() {
		w.console.Warn(shared + ", and so share one column of the table")
	}
	if err := w.writeHeader(true, table.Header()); err != nil {
		return err
	}
	out, encode := bufio.NewWriterSize(w.out, bufferBytes), w.observed(func() output.MemberEncoder { return table.Append })()
	var row []byte
	err := w.clusters.Each(ctx, func(m *cluster.Member) (err error) {
		row = encode(row[:0], m)
		_, err = out.Write(row)
		return err
	})
	if err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	w.console.WarnAll(table.Warnings())
	return nil
}
