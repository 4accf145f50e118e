package main

// Amplicon reads, with what makes real ones hard to cluster: species that are
// related at every distance and share conserved stretches, a few abundant ones
// among many rare, and errors that make a third of the reads unique.

import (
	"fmt"
	"io"
	"math/rand/v2"
	"slices"

	"seqjoin/internal/synth"
)

const (
	ampliconLength = 250
	speciesCount   = 3000
	// spareLetters follow the amplicon, so that a read with deletions still has its length.
	spareLetters = 20
)

func amplicons(samples, readsPerSample int) datasetWriter {
	return func(_ *bench, out io.Writer) error {
		rng := random("amplicons")
		species := evolveSpecies(rng)
		for sample := 1; sample <= samples; sample++ {
			draw := community(rng, species)
			for read := 1; read <= readsPerSample; read++ {
				molecule := draw()
				if rng.IntN(100) == 0 { // a chimera, from PCR
					cut := rng.IntN(ampliconLength)
					molecule = slices.Concat(molecule[:cut], draw()[cut:])
				}
				id := fmt.Sprintf("S%02d.%d;sample=S%02[1]d", sample, read)
				if err := writeRecord(out, id, misread(rng, molecule)); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// evolveSpecies grows a tree: each species is an earlier one with 1 to 31
// changes, mostly substitutions. Only every other stretch of letters varies.
func evolveSpecies(rng *rand.Rand) [][]byte {
	const stretch = 36
	species := [][]byte{synth.Nucleotide.Random(rng, ampliconLength+spareLetters)}
	for len(species) < speciesCount {
		child := slices.Clone(species[rng.IntN(len(species))])
		scale := 1 << rng.IntN(5)
		for range scale + rng.IntN(scale) {
			at := 2*stretch*rng.IntN(ampliconLength/(2*stretch)+1) + rng.IntN(stretch)
			child = change(rng, child, at, 30)
		}
		species = append(species, append(child, synth.Nucleotide.Random(rng, spareLetters)...)[:ampliconLength+spareLetters])
	}
	rng.Shuffle(len(species), func(i, j int) { species[i], species[j] = species[j], species[i] })
	return species
}

// community returns a sample's way to draw a species. Abundance falls as one
// over the rank, and varies 32-fold between samples; a third are absent.
func community(rng *rand.Rand, species [][]byte) func() []byte {
	sums, total := make([]int64, len(species)), int64(0)
	for rank := range species {
		if rng.IntN(3) > 0 {
			total += int64(1_000_000/(rank+1)) << rng.IntN(6)
		}
		sums[rank] = total
	}
	return func() []byte {
		rank, _ := slices.BinarySearch(sums, 1+rng.Int64N(total))
		return species[rank]
	}
}

// misread gives four reads in five an error in 1,000 bases, and the fifth one in 100.
func misread(rng *rand.Rand, molecule []byte) []byte {
	basesPerError := 1000
	if rng.IntN(5) == 0 {
		basesPerError = 100
	}
	read := slices.Clone(molecule)
	for at := range ampliconLength {
		if rng.IntN(basesPerError) == 0 {
			read = change(rng, read, at, 50)
		}
	}
	return read[:ampliconLength]
}

// change substitutes a base, or with a chance of 1/changesPerIndel inserts or deletes one.
func change(rng *rand.Rand, letters []byte, at, changesPerIndel int) []byte {
	const bases = synth.Nucleotide
	switch rng.IntN(2 * changesPerIndel) {
	case 0:
		return slices.Insert(letters, at, bases[rng.IntN(len(bases))])
	case 1:
		return slices.Delete(letters, at, at+1)
	}
	for old := letters[at]; letters[at] == old; {
		letters[at] = bases[rng.IntN(len(bases))]
	}
	return letters
}
