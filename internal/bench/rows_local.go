package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
)

const (
	localProteins = "swissprot-20k.fa"
	localQueries  = "swissprot-20k-queries.fa"
	// localTruth is every pair of 50 bits. It takes minutes, so the data folder keeps it.
	localTruth = "swissprot-20k.local.tsv"

	proteinsEvery, queriesEvery = 24, 100

	// With these flags DIAMOND answers the same question: all pairs of 50 bits, by plain BLOSUM62.
	diamondSearch = "diamond blastp -k 0 --min-score 50 --masking 0 --comp-based-stats 0 -p " + threads + ` -d "$0" -o ` + outputName
)

var (
	wholeAt30     = workload{file: localProteins, threshold: "-local -identity 0.3"}
	sharedDomains = workload{file: localProteins, threshold: "-local -coverage 0", pairs: 210_031}
)

// everyNthProtein keeps one of Swiss-Prot's proteins in n, from the first.
func everyNthProtein(n int) datasetWriter {
	return func(b *bench, out io.Writer) error {
		number := -1
		return b.eachRecordOf("swissprot.fa", func(header, letters []byte) error {
			if number++; number%n != 0 {
				return nil
			}
			return writeRecord(out, string(header), letters)
		})
	}
}

func allLocalPairs(b *bench, out io.Writer) error {
	if err := b.provide(localProteins); err != nil {
		return err
	}
	search := command(b.ctx, "", b.ours(sharedDomains, "run -recall 1").argv...)
	search.Stdout = out
	return search.Run()
}

func (b *bench) diamond(mode string) program {
	p := b.peer(sharedDomains, "DIAMOND", diamondSearch+" -q FILE "+mode)
	p.label = "`diamond blastp " + mode + "`"
	return p
}

func distantPairs(b *bench) ([]*result, error) {
	return b.besideDiamond(b.ours(wholeAt30, "run"), "--sensitive", 8, 0.99, keepsWholeAt30)
}

func domainPairs(b *bench) ([]*result, error) {
	return b.besideDiamond(b.ours(sharedDomains, "run -recall 0.95"), "--very-sensitive", 2, 0.95, func([][]byte) bool { return true })
}

func (b *bench) besideDiamond(ours program, mode string, faster, recall float64, counts func(fields [][]byte) bool) ([]*result, error) {
	r, err := b.inTurn(ours, b.diamond(mode))
	if err != nil {
		return nil, err
	}
	r[0].wantFaster(faster, r[1])
	_, _, wrongRow := countTrueRows(r[0].output(), filepath.Join(b.data, localTruth))
	pooled, bySequence, err := b.noteLocalRecall(r[0], counts)
	r[0].wantRecall(min(pooled, bySequence), recall)
	_, _, peerErr := b.noteLocalRecall(r[1], counts)
	return r, errors.Join(wrongRow, err, peerErr)
}

// keepsWholeAt30 takes the fields of one of run's rows.
func keepsWholeAt30(fields [][]byte) bool {
	const identity, lengthA, lengthB, startA, endA, startB, endB = 3, 4, 5, 7, 8, 9, 10
	number := func(column int) float64 {
		x, _ := strconv.ParseFloat(string(fields[column]), 64) // the file's checksum vouches for it
		return x
	}
	covers := func(start, end, length int) bool { return 5*(number(end)-number(start)+1) >= 4*number(length) }
	return number(identity) >= 0.3 && covers(startA, endA, lengthA) && covers(startB, endB, lengthB)
}

// noteLocalRecall notes the share of the true pairs that a table has, in either order: of
// all that count, and on average for a protein.
func (b *bench) noteLocalRecall(r *result, counts func(fields [][]byte) bool) (pooled, bySequence float64, err error) {
	if r.skipped != "" {
		return 0, 0, nil
	}
	pairOf := func(fields [][]byte) [2]string {
		x, y := string(fields[0]), string(fields[1])
		return [2]string{min(x, y), max(x, y)}
	}
	reported := map[[2]string]bool{}
	readErr := eachLine(r.output(), func(row []byte) error {
		reported[pairOf(bytes.SplitN(row, tab, 3))] = true
		return nil
	})
	var all, found int
	partners, partnersFound := map[string]float64{}, map[string]float64{}
	err = eachLine(filepath.Join(b.data, localTruth), func(row []byte) error {
		fields := bytes.Split(row, tab)
		if !counts(fields) {
			return nil
		}
		pair, hit := pairOf(fields), 0
		if reported[pair] {
			hit = 1
		}
		all, found = all+1, found+hit
		for _, id := range pair {
			partners[id]++
			partnersFound[id] += float64(hit)
		}
		return nil
	})
	for id, n := range partners {
		bySequence += partnersFound[id] / n / float64(len(partners))
	}
	pooled = float64(found) / float64(all)
	r.note("recall %.4f of %s pairs, and %.4f by protein", pooled, grouped(all), bySequence)
	return pooled, bySequence, errors.Join(readErr, err)
}

// everyLocalPair gives DIAMOND a sample of the queries, since all would take it an hour.
func everyLocalPair(b *bench) ([]*result, error) {
	queries := filepath.Join(b.data, localQueries)
	swipe := b.peer(sharedDomains, "DIAMOND", diamondSearch+` --swipe -q "$1"`)
	swipe.argv, swipe.label = append(swipe.argv, queries), fmt.Sprintf("`diamond blastp --swipe`, for one query in %d", queriesEvery)
	r, err := b.inTurn(b.ours(sharedDomains, "run -recall 1"), swipe)
	if err != nil {
		return nil, err
	}
	whole := result{program: r[1].program}
	for _, seconds := range r[1].seconds {
		whole.seconds = append(whole.seconds, seconds*queriesEvery)
	}
	r[0].wantFaster(7, &whole)
	isQuery := map[string]bool{}
	err = eachRecordIn(queries, func(header, _ []byte) error {
		isQuery[string(header)] = true
		return nil
	})
	_, _, peerErr := b.noteLocalRecall(r[1], func(fields [][]byte) bool { return isQuery[string(fields[0])] || isQuery[string(fields[1])] })
	return r, errors.Join(err, peerErr, datasets()[localTruth].verify(r[0].output()), checkPairs(r[0], sharedDomains))
}

func distantClusters(b *bench) ([]*result, error) {
	w := workload{file: "swissprot.fa", threshold: wholeAt30.threshold}
	r, err := b.inTurn(b.ours(w, "cluster -memory 2G"),
		b.peer(w, "DIAMOND", "diamond cluster -d FILE -o "+outputName+" --approx-id 30 --member-cover 80 -p "+threads))
	if err != nil {
		return nil, err
	}
	r[0].wantFaster(5, r[1])
	r[0].wantPeakUnder(2 * gigabyte)
	for _, one := range r {
		if err := b.writeRepresentatives(one, w); err != nil {
			return nil, err
		}
	}
	return r, b.noteRedundancy(w, "run -recall 0.998", r...)
}

// writeRepresentatives puts those of a table of clusters where noteRedundancy looks for them.
func (b *bench) writeRepresentatives(r *result, w workload) error {
	if r.skipped != "" {
		return nil
	}
	leads := map[string]bool{}
	err := eachLine(r.output(), func(row []byte) error {
		representative, _, _ := bytes.Cut(row, tab)
		leads[string(representative)] = true
		return nil
	})
	return errors.Join(err, writeFile(filepath.Join(r.folder, representativesName), func(out io.Writer) error {
		return eachRecordIn(b.input(w), func(header, letters []byte) error {
			if !leads[string(header)] {
				return nil
			}
			return writeRecord(out, string(header), letters)
		})
	}))
}
