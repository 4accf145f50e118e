package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"

	"seqjoin/internal/synth"
)

// A dataset is a file that the data folder keeps.
type dataset struct {
	write datasetWriter // nil for a file that the user brings
	// sha256 starts that of the file, so that figures are always for the same bytes.
	sha256 string
}

type datasetWriter func(b *bench, out io.Writer) error

func datasets() map[string]dataset {
	dense := synth.Options{Clusters: 1, Size: 200_000, Length: 400, Divergence: 0.02, Letters: synth.Nucleotide, Seed: 1}
	return map[string]dataset{
		"swissprot.fa":     {swissProt(0), "de856f189d90e9e0"},
		"swissprot-200.fa": {swissProt(200), "ad0f14a1011f76a8"},
		"swissprot-x10.fa": {tenDisguises, "22533de6c979271d"},
		"swissprot-old.fa": {hundredths(false), "5c41826a5df8cee3"},
		"swissprot-new.fa": {hundredths(true), "4ed1593b061c8e7f"},
		localProteins:      {everyNthProtein(proteinsEvery), "3d22c0d1d146ef91"},
		localQueries:       {everyNthProtein(proteinsEvery * queriesEvery), "2d27ec72e11526bc"},
		localTruth:         {allLocalPairs, "e5628115a0808f92"},
		"ssu.fa":           {silva(1), "0406f43349e963d2"},
		"ssu-20k.fa":       {silva(10), "b5d7a1ade6d4782b"},
		"windows.fa":       {genomeWindows, "1a469da384848ba2"},

		"cdr3-1m.fa":              {nil, "558a230fa5e49a9e"},
		"receptors-1m.fa":         {receptors(1_000_000), "257539868ba52914"},
		"barcodes-50k.fa":         {barcodes(50_000, 22, 0, 0), "76664cc544e2e4c1"},
		"barcodes-50k-flanked.fa": {barcodes(50_000, 22, 35, 25), "0dcdb42ec8916b64"},
		"barcodes-1m.fa":          {barcodes(1_000_000, 22, 0, 0), "50089a8f6bff9a16"},
		"barcodes-1m-flanked.fa":  {barcodes(1_000_000, 22, 35, 25), "caad27d84a5d5567"},
		"umis-1m.fa":              {barcodes(1_000_000, 16, 0, 0), "523e33e232ccdecc"},
		"umis-10m.fa":             {barcodes(10_000_000, 16, 0, 0), "98d791fcfc3feb7d"},

		"amplicons-1m.fa":    {amplicons(20, 50_000), "26acd110d5529e19"},
		"amplicons-dense.fa": {generated(dense), "f92f0fe12d3ec537"},

		"viruses.fa":          {generated(viruses), "a3b835d57141bc13"},
		"viruses-masked.fa":   {maskedViruses, "7f0ffc663ac7b77f"},
		"genomes-1.fa":        {genomes(1), "4aa07596801c046e"},
		"genomes-10.fa":       {genomes(10), "b337610314370593"},
		"genomes-1-reads.fa":  {genomeReads(1), "beb16c8516a3400e"},
		"genomes-10-reads.fa": {genomeReads(10), "5f6ee506e06b13e2"},
	}
}

// provide builds a dataset unless the data folder has it, and checks its bytes.
func (b *bench) provide(name string) error {
	d, path := datasets()[name], filepath.Join(b.data, name)
	if err := d.verify(path); !errors.Is(err, fs.ErrNotExist) || d.write == nil {
		return err
	}
	log.Printf("building %s", name)
	if err := os.MkdirAll(b.data, 0o777); err != nil {
		return err
	}
	draft := path + ".part"
	defer os.Remove(draft)
	if err := writeFile(draft, func(out io.Writer) error { return d.write(b, out) }); err != nil {
		return err
	}
	if err := d.verify(draft); err != nil {
		return err
	}
	return os.Rename(draft, path)
}

func (d dataset) verify(path string) error {
	sum, err := checksum(path)
	if err == nil && !strings.HasPrefix(sum, d.sha256) {
		return fmt.Errorf("%s has SHA-256 %.16s, not %s: it is not the file that the checks are for", path, sum, d.sha256)
	}
	return err
}

// eachRecordOf reads a dataset from which another is made.
func (b *bench) eachRecordOf(name string, visit recordVisitor) error {
	if err := b.provide(name); err != nil {
		return err
	}
	return eachRecordIn(filepath.Join(b.data, name), visit)
}

func generated(options synth.Options) datasetWriter {
	return func(_ *bench, out io.Writer) error { return synth.Write(out, options) }
}
