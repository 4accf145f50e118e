package output

import (
	"bufio"
	"bytes"
	"io"
	"strconv"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// Extension returns the usual one for a file of this form.
func Extension(form fasta.Form) string {
	switch {
	case form.Format == fasta.FASTA, form.Format == fasta.FASTQ:
		return "." + string(form.Format)
	case form.Separator == '\t':
		return ".tsv"
	case form.Separator == ',', form.Separator == ';':
		return ".csv"
	}
	return ".txt"
}

// A RecordWriter writes records as they were read, with their letters on one line.
type RecordWriter struct {
	*bufio.Writer
	format fasta.Format
}

// NewRecordWriter returns a writer that must be flushed.
func NewRecordWriter(w io.Writer, form fasta.Form, bufferBytes int) RecordWriter {
	out := bufio.NewWriterSize(w, bufferBytes)
	_, _ = out.WriteString(form.HeaderRow) // an error stays until Flush
	return RecordWriter{out, form.Format}
}

// Add writes one record.
func (w RecordWriter) Add(r *job.Record) error {
	text := w.AvailableBuffer()
	switch w.format {
	case fasta.FASTA:
		text = append(append(append(append(text, '>'), r.Header...), '\n'), r.Original...)
	case fasta.FASTQ:
		text = append(append(append(append(text, '@'), r.Header...), '\n'), r.Original...)
		text = append(append(text, "\n+\n"...), r.Quality...)
	case fasta.Table:
		text = append(text, r.Row...)
	case fasta.Lines:
		if text = append(text, r.Original...); r.Size >= 0 {
			text = strconv.AppendInt(append(text, '\t'), r.Size, 10)
		}
	}
	_, err := w.Write(append(text, '\n'))
	return err
}

// ConsensusEncoder writes a consensus as encode writes its representative. Bases are
// compared with T for U, so that of RNA gets its U back.
func ConsensusEncoder(encode MemberEncoder, nucleotides bool) func(dst []byte, m *cluster.Member, consensus []byte) []byte {
	var changed cluster.Member
	return func(dst []byte, m *cluster.Member, consensus []byte) []byte {
		if nucleotides && bytes.ContainsAny(m.Record.Original, "Uu") {
			consensus = bytes.ReplaceAll(consensus, []byte("T"), []byte("U"))
		}
		changed = *m
		changed.Record.Original = consensus
		return encode(dst, &changed)
	}
}
