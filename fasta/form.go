package fasta

import (
	"bytes"
	"fmt"
	"slices"

	"seqjoin/internal/annotation"
)

// A Format is a way to write records.
type Format string

// The formats.
const (
	FASTA Format = "fasta"
	FASTQ Format = "fastq"
	Lines Format = "lines" // one sequence a line
	Table Format = "table"
)

// A Form says how to write records back as they were read, all into one file.
type Form struct {
	// Format is that of all sources, or FASTA if they differ or have no record.
	Format Format
	Mixed  bool // they differ

	// Of tables, with Options.KeepRows.
	HeaderRow string // with its line end
	Separator byte
}

// Form returns that of the records read so far.
func (r *Reader) Form() Form {
	r.ordering.Lock()
	defer r.ordering.Unlock()
	if r.form.Format == "" || r.form.Mixed {
		return Form{Format: FASTA, Mixed: r.form.Mixed}
	}
	return r.form
}

var publicFormats = [...]Format{fastaFormat: FASTA, fastqFormat: FASTQ, linesFormat: Lines, tableFormat: Table}

// noteForm takes the blocks in order. Rows can go into one file only under one header.
func (r *Reader) noteForm(p *parser) error {
	if len(p.records) == 0 {
		return nil
	}
	if r.form.Format == "" {
		r.form.Format = publicFormats[p.format]
	}
	r.form.Mixed = r.form.Mixed || r.form.Format != publicFormats[p.format]
	if p.format != tableFormat || !p.KeepRows {
		return nil
	}
	if r.firstTable == nil {
		r.firstTable, r.form.HeaderRow, r.form.Separator = p.table, p.table.headerRow, p.table.Separator
	}
	first, own := r.firstTable.columns, p.table.columns
	if r.form.Separator != p.table.Separator || first.shift != own.shift || !slices.EqualFunc(first.names, own.names, bytes.Equal) {
		return fmt.Errorf("%s: its columns or its separator differ from the first table's, so their rows cannot be written under one header", p.file)
	}
	return nil
}

// keepRow copies a table's row, before its sequence is cleaned in place.
func (p *parser) keepRow(text []byte) {
	if p.KeepRows {
		p.rowText = slices.Clip(p.copy(bytes.TrimSuffix(text, lineEnd)))
	}
}

// stratum returns the value of Options.Stratum for the record that is being read.
func (p *parser) stratum() []byte {
	if p.format != tableFormat {
		return annotation.Value(p.header, p.Stratum)
	}
	l := p.table.columns
	if value := p.row.Fields[l.stratum]; !isMissing(value, true) {
		return trim(value)
	}
	return nil
}
