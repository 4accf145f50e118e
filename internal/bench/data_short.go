package main

import (
	"io"
	"math/rand/v2"
	"slices"
	"strconv"

	"seqjoin/internal/synth"
)

// barcodes are random bases between constant flanks. The bases between the
// flanks do not depend on the flanks' lengths.
func barcodes(count, length, leftFlank, rightFlank int) datasetWriter {
	return func(_ *bench, out io.Writer) error {
		flanks, middles := random("flanks"), random("barcodes")
		left, right := synth.Nucleotide.Random(flanks, leftFlank), synth.Nucleotide.Random(flanks, rightFlank)
		for i := range count {
			if err := writeRecord(out, strconv.Itoa(i+1), slices.Concat(left, synth.Nucleotide.Random(middles, length), right)); err != nil {
				return err
			}
		}
		return nil
	}
}

// receptors are distinct CDR3 sequences, made as a T cell makes them: the end
// of a V gene and the start of a J gene, each trimmed, around a few added
// letters. So they agree at their two ends, which is what makes them hard.
func receptors(count int) datasetWriter {
	vEnds := []string{"CASSL", "CASSP", "CASSQ", "CASSE", "CASSY", "CASSF", "CSAR", "CATSD", "CAWSV", "CSVE", "CAISE"}
	jStarts := []string{"SYEQYF", "SYNEQFF", "STDTQYF", "NTEAFF", "QETQYF", "NTGELFF", "NYGYTF", "SNQPQHF", "SYNSPLHF", "TNEKLFF", "SGNTIYF", "AKNIQYF", "SGANVLTF"}
	const added synth.Letters = "GGGGGGGGGSSSSRRRRTTTTAAALLLPPPQQDDVVEENYIFKHWM"
	return func(_ *bench, out io.Writer) error {
		rng, made := random("receptors"), map[string]bool{}
		for len(made) < count {
			v, j := vEnds[skewed(rng, len(vEnds))], jStarts[skewed(rng, len(jStarts))]
			letters := v[:len(v)-skewed(rng, 3)] + string(added.Random(rng, 1+rng.IntN(5)+rng.IntN(5))) + j[skewed(rng, 4):]
			if made[letters] {
				continue
			}
			made[letters] = true
			if err := writeRecord(out, strconv.Itoa(len(made)), []byte(letters)); err != nil {
				return err
			}
		}
		return nil
	}
}

// skewed draws a number below n, and the lower ones more often.
func skewed(rng *rand.Rand, n int) int { return rng.IntN(1 + rng.IntN(n)) }

// random returns the same numbers for the same name. The generators draw only
// whole numbers, so their files are the same on every processor.
func random(name string) *rand.Rand {
	var seed [32]byte
	copy(seed[:], name)
	return rand.New(rand.NewChaCha8(seed))
}
