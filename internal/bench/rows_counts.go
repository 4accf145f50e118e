package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strconv"
)

func directionalUMIs(b *bench) ([]*result, error) {
	w := workload{file: "umis-10m.fa", threshold: "-hamming -max-edits 1", pairs: 569_342, clusters: 9_432_919}
	r, err := b.inTurn(b.ours(w, "cluster -method directional -memory 1G"), b.ours(w, "run -memory 1G"))
	if err != nil {
		return nil, err
	}
	r[0].wantAtMost(1.5, r[1], "the pairs")
	r[0].wantPeakUnder(1024 * mebibyte)
	return r, errors.Join(checkClusters(r[0], w), checkPairs(r[1], w))
}

// readTables makes a denoised table, and one against references. VSEARCH's slow step is the
// same for both, so each of its steps is timed alone and leaves its file in the row's folder.
// It searches for the distinct reads of all samples. That is its faster way, although its
// table then has each sequence under one sample only.
func readTables(b *bench) ([]*result, error) {
	w := workload{file: "amplicons-1m.fa", threshold: "-identity 0.97"}
	steps := []program{
		b.peer(w, "VSEARCH", "vsearch --derep_fulllength FILE --sizeout --output ../uniques"),
		b.peer(w, "VSEARCH", "vsearch --cluster_unoise ../uniques --sizein --centroids ../centroids --threads "+threads),
		b.peer(w, "VSEARCH", "vsearch --usearch_global ../uniques --db ../centroids --id 0.97 --sizein --otutabout out --threads "+threads),
	}
	denoising := b.ours(w, "cluster -method unoise -format otutab").with("-stats", statsName)
	counting := b.ours(w, "cluster -reference ../centroids -format otutab").with("-stats", statsName)
	if !b.peers || steps[0].skipped != "" {
		if _, err := b.once(denoising.with("-representatives", "../centroids")); err != nil {
			return nil, err
		}
	}
	r, err := b.inTurn(denoising, steps[0], steps[1], counting, steps[2])
	if err != nil {
		return nil, err
	}
	denoised, uniques, centroids, counted, table := r[0], r[1], r[2], r[3], r[4]
	denoised.wantFaster(20, together("VSEARCH's three steps", uniques, centroids, table))
	counted.wantFaster(20, together("its first and third", uniques, table))
	return []*result{denoised, counted, uniques, centroids, table}, errors.Join(checkNoReadLost(denoised), checkNoReadLost(counted), notePeerTable(table))
}

// together returns a result that takes as long as all the steps.
func together(name string, steps ...*result) *result {
	sum := &result{program: program{name: name, skipped: steps[0].skipped}, seconds: []float64{0}}
	for _, step := range steps {
		if step.skipped == "" {
			sum.seconds[0] += step.median()
		}
	}
	return sum
}

// sumTable returns the rows of an OTU table, and the reads in them.
func sumTable(path string) (rows, reads int, err error) {
	err = eachLine(path, func(line []byte) error {
		if line[0] == '#' {
			return nil
		}
		rows++
		for _, cell := range bytes.Split(line, tab)[1:] {
			count, err := strconv.Atoi(string(cell))
			if err != nil {
				return err
			}
			reads += count
		}
		return nil
	})
	return rows, reads, err
}

func checkNoReadLost(r *result) error {
	text, err := os.ReadFile(filepath.Join(r.folder, statsName))
	if err != nil {
		return err
	}
	var stats struct{ Unmatched int }
	if err := json.Unmarshal(text, &stats); err != nil {
		return err
	}
	rows, reads, err := sumTable(r.output())
	r.note("%s rows", grouped(rows))
	const allReads = 1_000_000
	return errors.Join(err, r.checkCount("reads in the table", reads, allReads-stats.Unmatched))
}

func notePeerTable(r *result) error {
	if r.skipped != "" {
		return nil
	}
	rows, reads, err := sumTable(r.output())
	r.note("%s rows; %s reads in the table", grouped(rows), grouped(reads))
	return err
}
