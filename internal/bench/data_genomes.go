package main

import (
	"bytes"
	"fmt"
	"io"
	"strconv"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
)

var viruses = synth.Options{Clusters: 1, Size: 400, Length: 30_000, Divergence: 0.002, Letters: synth.Nucleotide, Seed: 1}

// maskedViruses gives every second genome one to three runs of up to 2,000 Ns,
// as amplicons that drop out leave them.
func maskedViruses(_ *bench, out io.Writer) error {
	rng := random("masks")
	for i, virus := range synth.Records(viruses) {
		for range i % 2 * (1 + rng.IntN(3)) {
			run := bytes.Repeat([]byte{'N'}, 1+rng.IntN(2000))
			copy(virus.Letters[rng.IntN(len(virus.Letters)-len(run)):], run)
		}
		if err := writeRecord(out, virus.ID, virus.Letters); err != nil {
			return err
		}
	}
	return nil
}

const readsPerGenome = 10_000

func genomeID(number int) string { return "genome" + strconv.Itoa(number) }

// genome is bacterial in size, with copies of two repeats, each 1% changed: one
// like an rRNA operon and one like an insertion sequence.
func genome(number int) []byte {
	rng := random(genomeID(number))
	letters := synth.Nucleotide.Random(rng, 3_000_000+rng.IntN(2_000_000))
	for _, repeat := range []struct{ length, copies int }{{5000, 7}, {1200, 30}} {
		original := synth.Nucleotide.Random(rng, repeat.length)
		for range repeat.copies {
			copy(letters[rng.IntN(len(letters)):], synth.Nucleotide.Mutate(rng, original, repeat.length/100))
		}
	}
	return letters
}

func genomes(count int) datasetWriter {
	return func(_ *bench, out io.Writer) error {
		for number := 1; number <= count; number++ {
			if err := writeRecord(out, genomeID(number), genome(number)); err != nil {
				return err
			}
		}
		return nil
	}
}

// genomeReads are about 150 bases from either strand, with up to 4 edits, which
// is within 3%. An ID is that of the genome, a dot and a number.
func genomeReads(count int) datasetWriter {
	const length, mostEdits = 150, 4
	return func(_ *bench, out io.Writer) error {
		rng := random("reads")
		for number := 1; number <= count; number++ {
			letters := genome(number)
			for i := range readsPerGenome {
				read := synth.Nucleotide.Mutate(rng, letters[rng.IntN(len(letters)-length):][:length], rng.IntN(mostEdits+1))
				if rng.IntN(2) == 0 {
					read = fasta.ReverseComplement(nil, read)
				}
				if err := writeRecord(out, fmt.Sprintf("%s.%d", genomeID(number), i+1), read); err != nil {
					return err
				}
			}
		}
		return nil
	}
}
