package fasta_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
)

// readForm returns the form of the texts, and each record's stratum and row.
func readForm(options fasta.Options, texts ...string) (form fasta.Form, records []string, err error) {
	var sources []fasta.Source
	for _, text := range texts {
		sources = append(sources, fasta.Source{Name: "text", Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }})
	}
	options.KeepRows = true
	reader := fasta.NewReader(sources, options)
	var batch fasta.Batch
	for err = reader.Read(&batch); err == nil; err = reader.Read(&batch) {
		for _, record := range batch.Records {
			records = append(records, fmt.Sprintf("%s/%s", record.Stratum, record.Row))
		}
	}
	if errors.Is(err, io.EOF) {
		err = reader.Close()
	}
	return reader.Form(), records, err
}

func TestFormRowsAndStrata(t *testing.T) {
	const reads = "@a;kind=x\nACGT\n+\nIIII\n"
	headers, table := fasta.Options{Stratum: "kind"}, fasta.Options{Stratum: "kind", Columns: fasta.Columns{Sequence: "seq"}}
	long := strings.Repeat("acgt", 200_000)
	for _, c := range []struct {
		options fasta.Options
		texts   []string
		form    fasta.Form
		records []string
	}{
		{headers, []string{">a kind=x\nAC\nGT\n>b\nAC\n"}, fasta.Form{Format: fasta.FASTA}, []string{"x/", "/"}},
		{headers, []string{reads, reads}, fasta.Form{Format: fasta.FASTQ}, []string{"x/", "x/"}},
		{headers, []string{reads, ">b\nAC\n"}, fasta.Form{Format: fasta.FASTA, Mixed: true}, []string{"x/", "/"}},
		{fasta.Options{Lines: true}, []string{"ACGT\n"}, fasta.Form{Format: fasta.Lines}, []string{"/"}},
		{
			table, []string{"# made by hand\nseq,\"kind\"\r\nac gt,\"x,\ny\"\r\n\r\nNA,x\r\n", "seq,kind\n" + long + ",z\nacg,NA"},
			fasta.Form{Format: fasta.Table, HeaderRow: "seq,\"kind\"\n", Separator: ','},
			[]string{"x,\ny/ac gt,\"x,\ny\"", "z/" + long + ",z", "/acg,NA"},
		},
	} {
		form, records, err := readForm(c.options, c.texts...)
		if err != nil || form != c.form || !slices.Equal(records, c.records) {
			t.Errorf("%.40q gave %+v, %.40q, %v", c.texts, form, records, err)
		}
	}
	if _, _, err := readForm(table, "seq,kind\nAC,x\n", "kind,seq\nx,AC\n"); err == nil || !strings.Contains(err.Error(), "under one header") {
		t.Errorf("tables with other columns gave %v", err)
	}
}
