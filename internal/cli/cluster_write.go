package cli

import (
	"bufio"
	"context"
	"io"
	"slices"
	"sync/atomic"

	"seqjoin/fasta"
	"seqjoin/internal/cli/safefile"
	"seqjoin/internal/columns"
	"seqjoin/internal/output"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// A clusterWriter writes a clustering's rows and its files of sequences.
type clusterWriter struct {
	*execution
	options  cluster.Options
	clusters *cluster.Result
	layout   output.ClusterLayout
	header   bool

	representatives output.Representatives

	representativesFile, consensusFile, unmatchedFile *safefile.Output // each may be nil
}

func (f *clusterFlags) newWriter(x *execution, opts cluster.Options) (w *clusterWriter, err error) {
	w = &clusterWriter{execution: x, options: opts, layout: f.layout, header: f.header}
	w.representatives.FASTQ, w.representatives.Sizes, w.representatives.SizeFrom = namesFASTQ(f.representatives), opts.Sizes, opts.SizeFrom
	if w.representativesFile, err = x.files.Create("representatives", f.representatives); err != nil {
		return nil, err
	}
	if w.consensusFile, err = x.files.Create("consensus", f.consensus); err != nil {
		return nil, err
	}
	w.unmatchedFile, err = x.files.Create("unmatched", f.unmatched)
	return w, err
}

func (w *clusterWriter) write(ctx context.Context) error {
	alphabet := w.clusters.Stats().Alphabet
	w.layout.Columns = columns.Of(&w.options.Settings, new(w.clusters.Stats()))
	w.layout.Nucleotides = alphabet == fasta.Nucleotide

	writeRows := w.writeMembers
	if w.layout.Format == output.OTUTab {
		writeRows = w.writeOTUTable
	}
	if err := writeRows(ctx); err != nil {
		return err
	}
	if err := w.warnOfUncountedReads(ctx); err != nil {
		return err
	}
	w.console.WarnAll(w.representatives.Warnings())
	if w.representativesFile != nil {
		if err := w.clusters.WriteRepresentatives(ctx, w.representativesFile, w.representatives.NewEncoder); err != nil {
			return err
		}
	}
	if w.consensusFile != nil {
		w.representatives.FASTQ = false
		if err := w.clusters.WriteConsensus(ctx, w.consensusFile, output.ConsensusEncoder(w.representatives.NewEncoder(), w.layout.Nucleotides)); err != nil {
			return err
		}
	}
	return w.writeUnmatched(ctx)
}

// bufferBytes gather the rows that one goroutine writes.
const bufferBytes = 1 << 20

func (w *clusterWriter) writeUnmatched(ctx context.Context) error {
	if w.unmatchedFile == nil {
		return nil
	}
	form := fasta.Form{Format: fasta.FASTA}
	if w.options.KeepRows {
		form = w.clusters.Form()
	}
	out := output.NewRecordWriter(w.unmatchedFile, form, bufferBytes)
	if err := w.clusters.EachUnmatched(ctx, out.Add); err != nil {
		return err
	}
	return out.Flush()
}

// observed lets the first pass over the members also serve the other outputs.
func (w *clusterWriter) observed(newEncoder func() output.MemberEncoder) func() output.MemberEncoder {
	if w.report != nil {
		newEncoder = w.figures.CountMembers(newEncoder)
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
	if w.layout.Format == output.Totals && w.report == nil && w.representativesFile == nil { // nothing observes the members
		return w.clusters.WriteRepresentatives(ctx, w.out, w.layout.NewEncoder)
	}
	if err := w.clusters.Write(ctx, w.out, w.observed(w.layout.NewEncoder)); err != nil || w.layout.Format != output.UC {
		return err
	}
	return w.clusters.WriteRepresentatives(ctx, w.out, output.NewUCClusterEncoder)
}

// warnOfUncountedReads is for a -min-size that has counted records where they stand for several reads.
func (w *clusterWriter) warnOfUncountedReads(ctx context.Context) error {
	if w.options.Sizes || w.clusters.Stats().LeftOutClusters == 0 {
		return nil
	}
	uncounted := false
	err := w.clusters.EachRecord(ctx, func(r *job.Record) error {
		uncounted = uncounted || r.Size > 1
		return nil
	})
	if uncounted {
		w.console.Warn("-min-size has counted records, though some stand for several reads, and so may have left out large clusters: add -sizes to count the reads")
	}
	return err
}

// newOTUTable returns one that knows its columns.
func (w *clusterWriter) newOTUTable(ctx context.Context) (*output.OTUTable, error) {
	inputs := slices.Concat(w.options.Fixed, w.options.Inputs)
	table, anyTaxonomy := output.NewOTUTable(w.options.References, inputs), false
	table.FileIDs = w.options.FileIDs
	for _, sample := range w.clusters.SampleColumns() {
		if err := table.AddSample([]byte(sample)); err != nil {
			return nil, err
		}
	}
	err := w.clusters.EachRecord(ctx, func(r *job.Record) error {
		anyTaxonomy = anyTaxonomy || table.HasTaxonomy(r)
		return table.Note(r)
	})
	if err != nil {
		return nil, err
	}
	if shared := sharedStem(inputs); shared != "" && table.NamedByStem() {
		w.console.Warn(shared + ", and so share one column of the table")
	}
	if table.NamedByStem() {
		w.warnOf(unmergedMates(inputs))
	}
	if !anyTaxonomy && len(w.options.References) == 0 {
		return table, nil
	}
	var named atomic.Bool // only that of a representative counts
	err = w.clusters.WriteRepresentatives(ctx, io.Discard, func() output.MemberEncoder {
		return func(dst []byte, m *cluster.Member) []byte {
			if table.HasTaxonomy(&m.Record) {
				named.Store(true)
			}
			return dst
		}
	})
	table.Taxonomy = named.Load()
	return table, err
}

func (w *clusterWriter) writeOTUTable(ctx context.Context) error {
	table, err := w.newOTUTable(ctx)
	if err != nil {
		return err
	}
	if err := w.writeHeader(true, table.Header()); err != nil {
		return err
	}
	out, encode := bufio.NewWriterSize(w.out, bufferBytes), w.observed(func() output.MemberEncoder { return table.Append })()
	var row []byte
	err = w.clusters.Each(ctx, func(m *cluster.Member) (err error) {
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
