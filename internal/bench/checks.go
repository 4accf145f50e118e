package main

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

var tab = []byte{'\t'}

// checkCount notes a count, and fails if it is known to be another.
func (r *result) checkCount(what string, got, want int) error {
	if want != 0 && got != want {
		return fmt.Errorf("%s gave %d %s where there are %d", r.label, got, what, want)
	}
	r.note("%s %s", grouped(got), what)
	return nil
}

// checkPairs holds a table against what is known of the workload.
func checkPairs(r *result, w workload) error {
	pairs, digest, err := digestPairs(r.output())
	if err := cmp.Or(err, r.checkCount("pairs", pairs, w.pairs)); err != nil {
		return err
	}
	if !strings.HasPrefix(digest, w.digest) {
		return fmt.Errorf("%s gave pairs with the digest %.16s, not %.16s", r.label, digest, w.digest)
	}
	return nil
}

// digestPairs counts the rows, and hashes them as "cut -f 1-3 | sha256sum" does.
func digestPairs(path string) (rows int, digest string, err error) {
	hash := sha256.New()
	kept := bufio.NewWriter(hash)
	err = eachLine(path, func(row []byte) error {
		rows++
		for i, tabs := 0, 0; i < len(row); i++ {
			if row[i] == '\t' {
				if tabs++; tabs == 3 {
					row = row[:i]
				}
			}
		}
		_, err := kept.Write(row)
		return cmp.Or(err, kept.WriteByte('\n'))
	})
	err = cmp.Or(err, kept.Flush())
	return rows, hex.EncodeToString(hash.Sum(nil)), err
}

// checkRecallOf holds a result against the workload's pairs by -method exact.
func (b *bench) checkRecallOf(r *result, w workload, least float64) error {
	exact, err := b.once(b.ours(w, runExact))
	if err != nil {
		return err
	}
	return cmp.Or(checkPairs(exact, w), checkRecall(r, exact, least))
}

func checkRecall(r, exact *result, least float64) error {
	found, all, err := countTrueRows(r.output(), exact.output())
	r.note("%s of %s pairs", grouped(found), grouped(all))
	r.wantRecall(float64(found)/float64(all), least)
	return err
}

// checkAudit takes the recall from a run's own exhaustive search of a sample.
func checkAudit(r *result, least float64) error {
	var stats struct {
		Audit struct {
			Found     int `json:"found"`
			TruePairs int `json:"true_pairs"`
		} `json:"audit"`
	}
	text, err := os.ReadFile(filepath.Join(r.folder, statsName))
	if err := cmp.Or(err, json.Unmarshal(text, &stats)); err != nil {
		return err
	}
	audit := stats.Audit
	r.note("%s of %s audited pairs", grouped(audit.Found), grouped(audit.TruePairs))
	r.wantRecall(float64(audit.Found)/float64(audit.TruePairs), least)
	return nil
}

// countTrueRows walks two tables side by side, which their common order allows.
// A row that the truth lacks, or that is out of order, is an error.
func countTrueRows(path, truthPath string) (found, all int, err error) {
	file, err := os.Open(truthPath)
	if err != nil {
		return 0, 0, err
	}
	defer file.Close()
	truth := bufio.NewScanner(file)
	err = eachLine(path, func(row []byte) error {
		for truth.Scan() {
			all++
			if bytes.Equal(row, truth.Bytes()) {
				found++
				return nil
			}
		}
		return fmt.Errorf("the row %q is wrong, repeated or out of order", row)
	})
	for truth.Scan() {
		all++
	}
	return found, all, cmp.Or(truth.Err(), err)
}

// checkSameBytes fails if any result differs from the reference.
func checkSameBytes(reference *result, results ...*result) error {
	for _, r := range results {
		if same, err := sameBytes(reference, r); err != nil || !same {
			return cmp.Or(err, fmt.Errorf("%s differs from %s", r.label, reference.label))
		}
		r.note("the same bytes")
	}
	return nil
}

func sameBytes(a, b *result) (bool, error) {
	sumA, errA := checksum(a.output())
	sumB, errB := checksum(b.output())
	return sumA == sumB, errors.Join(errA, errB)
}

func checkClusters(r *result, w workload) error {
	clusters, err := countClusters(r.output())
	return cmp.Or(err, r.checkCount("clusters", clusters, w.clusters))
}

// countClusters counts the representatives' own rows.
func countClusters(path string) (clusters int, err error) {
	err = eachLine(path, func(row []byte) error {
		if representative, member, _ := bytes.Cut(row, tab); bytes.Equal(representative, member) {
			clusters++
		}
		return nil
	})
	return clusters, err
}

// noteRecords counts a peer's clusters in its file of representatives.
func noteRecords(r *result, name string) error {
	if r.skipped != "" {
		return nil
	}
	clusters, err := countRecords(filepath.Join(r.folder, name))
	r.note("%s clusters", grouped(clusters))
	return err
}

// countPaired counts the records that are in any pair.
func countPaired(path string) (int, error) {
	ids := map[string]bool{}
	err := eachLine(path, func(row []byte) error {
		columns := bytes.SplitN(row, tab, 3)
		ids[string(columns[0])], ids[string(columns[1])] = true, true
		return nil
	})
	return len(ids), err
}
