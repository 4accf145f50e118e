package main

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

func wholeRRNA(b *bench) ([]*result, error) {
	w := rRNA95
	r, err := b.inTurn(b.ours(w, "cluster"), b.linclust(w, "--min-seq-id 0.95 -c 0.95"),
		b.peer(w, "CD-HIT", "cd-hit-est -i FILE -o out -c 0.95 -M 0 -T "+threads),
		b.peer(w, "VSEARCH", "vsearch --cluster_fast FILE --id 0.95 --centroids out --uc uc --threads "+threads))
	if err != nil {
		return nil, err
	}
	for _, peer := range r[1:] {
		r[0].wantFaster(5, peer)
	}
	return r, errors.Join(checkClusters(r[0], w), noteRecords(r[1], representativesName), noteRecords(r[2], outputName), noteRecords(r[3], outputName))
}

func rRNAWithFragments(b *bench) ([]*result, error) {
	w := workload{file: "ssu-20k.fa", threshold: "-contain -lambda 0.03", pairs: 205_805, clusters: 10_002}
	r, err := b.inTurn(b.ours(w, "cluster"), b.ours(w, "run"),
		b.peer(w, "CD-HIT", "cd-hit-est -i FILE -o out -c 0.97 -r 0 -M 0 -T "+threads))
	if err != nil {
		return nil, err
	}
	r[0].wantFaster(10, r[2])
	return r, errors.Join(checkClusters(r[0], w), checkPairs(r[1], w), noteRecords(r[2], outputName))
}

// otuTable lets VSEARCH dereplicate all samples together. That is its faster
// way, although its table then has each sequence under one sample only.
func otuTable(b *bench) ([]*result, error) {
	const samples, reads = 20, 1_000_000
	w := workload{file: "amplicons-1m.fa", threshold: "-lambda 0.03"}
	r, err := b.inTurn(b.ours(w, "cluster -order size -sizes -format otutab -memory 512M"),
		b.peer(w, "VSEARCH", "vsearch --derep_fulllength FILE --sizeout --output uniques && "+
			"vsearch --cluster_size uniques --id 0.97 --sizein --centroids out --otutabout table --threads "+threads))
	if err != nil {
		return nil, err
	}
	r[0].wantFaster(10, r[1])
	r[0].wantPeakUnder(563 * mebibyte)

	otus, counted := 0, 0
	err = eachLine(r[0].output(), func(line []byte) error {
		cells := bytes.Split(line, tab)[1:]
		if len(cells) != samples {
			return fmt.Errorf("the row %q is not for %d samples", line, samples)
		}
		if line[0] == '#' {
			return nil
		}
		otus++
		for _, cell := range cells {
			count, _ := strconv.Atoi(string(cell)) // a bad cell shows in the sum
			counted += count
		}
		return nil
	})
	r[0].note("%s OTUs", grouped(otus))
	return r, errors.Join(err, r[0].checkCount("reads in the table", counted, reads), noteRecords(r[1], outputName))
}

func denseAmplicons(b *bench) ([]*result, error) {
	w := workload{file: "amplicons-dense.fa", threshold: "-lambda 0.03", clusters: 1648}
	r, err := b.inTurn(b.ours(w, "cluster -memory 256M"), b.ours(w, "cluster -method components -memory 256M"))
	if err != nil {
		return nil, err
	}
	return r, errors.Join(checkClusters(r[0], w), checkClusters(r[1], workload{clusters: 1}))
}

// readsInGenomes grows both the reads and the genomes tenfold, and so their product a hundredfold.
func readsInGenomes(b *bench) ([]*result, error) {
	inGenomes := func(genomes string) program {
		w := workload{file: genomes + "-reads.fa", threshold: "-contain -lambda 0.03 -strand both"}
		p := b.ours(w, "run").with("-against", b.input(workload{file: genomes + ".fa"}))
		p.label += " against " + genomes + ".fa"
		return p
	}
	r, err := b.inTurn(inGenomes("genomes-1"), inGenomes("genomes-10"))
	if err != nil {
		return nil, err
	}
	r[1].wantAtMost(15, r[0], "a tenth of both")
	return r, errors.Join(checkReadsFound(r[0], readsPerGenome), checkReadsFound(r[1], 10*readsPerGenome))
}

func checkReadsFound(r *result, reads int) error {
	found := 0
	err := eachLine(r.output(), func(line []byte) error {
		columns := bytes.Split(line, tab)
		if origin, _, _ := bytes.Cut(columns[0], []byte(".")); bytes.Equal(origin, columns[1]) {
			found++
		}
		return nil
	})
	return errors.Join(err, r.checkCount("reads in their own genome", found, reads))
}

// virusPairs are all pairs of the viruses, which are at most 130 edits apart.
var virusPairs = viruses.Size * (viruses.Size - 1) / 2

func looseThreshold(b *bench) ([]*result, error) {
	tight := workload{file: "viruses.fa", threshold: "-max-edits 130", pairs: virusPairs}
	r, err := b.inTurn(b.ours(tight, "run"), b.ours(workload{file: tight.file, threshold: "-lambda 0.05"}, "run"))
	if err != nil {
		return nil, err
	}
	r[1].wantAtMost(2, r[0], "the tight threshold")
	return r, errors.Join(checkPairs(r[0], tight), checkSameBytes(r[0], r[1]))
}

func maskedGenomes(b *bench) ([]*result, error) {
	w := workload{file: "viruses-masked.fa", threshold: "-lambda 0.01"}
	r, err := b.inTurn(b.ours(w, "run"), b.ours(w, "run -ambiguous match"))
	if err != nil {
		return nil, err
	}
	r[1].wantAtMost(5, r[0], "literal Ns")
	return r, errors.Join(checkPairs(r[0], w), checkPairs(r[1], workload{pairs: virusPairs}))
}

func maxMinClusters(b *bench) ([]*result, error) {
	w := workload{file: "ssu.fa"}
	r, err := b.inTurn(b.ours(w, "cluster -method maxmin"))
	if err != nil {
		return nil, err
	}
	return r, checkClusters(r[0], w)
}
