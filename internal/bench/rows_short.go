package main

import (
	"errors"
	"os"
	"path/filepath"
)

// A repertoire is a million receptors, and their pairs.
type repertoire struct{ oneEdit, oneSubstitution, twoEdits workload }

// repertoire prefers cdr3-1m.fa, which is recombined from real receptors. Those
// are not ours to distribute, so it is used only where the data folder has it.
func (b *bench) repertoire() repertoire {
	const recombined, generated = "cdr3-1m.fa", "receptors-1m.fa"
	if _, err := os.Stat(filepath.Join(b.data, recombined)); err == nil {
		return repertoire{
			workload{file: recombined, threshold: "-max-edits 1", pairs: 2_363_192, digest: "941860deb2532645"},
			workload{file: recombined, threshold: "-max-edits 1 -hamming", pairs: 1_640_092},
			workload{file: recombined, threshold: "-max-edits 2", pairs: 58_862_371, digest: "3478230453d9c8be"},
		}
	}
	return repertoire{
		workload{file: generated, threshold: "-max-edits 1", pairs: 2_146_396},
		workload{file: generated, threshold: "-max-edits 1 -hamming", pairs: 1_468_843},
		workload{file: generated, threshold: "-max-edits 2"},
	}
}

func receptorsAtOneEdit(b *bench) ([]*result, error) {
	w := b.repertoire()
	r, err := b.inTurn(b.ours(w.oneEdit, "run"), b.ours(w.oneSubstitution, "run"), b.ours(w.oneEdit, "cluster -method components"))
	if err != nil {
		return nil, err
	}
	r[1].wantAtMost(1, r[0], "any edit")
	r[2].wantAtMost(1, r[0], "the pairs")
	return r, errors.Join(checkPairs(r[0], w.oneEdit), checkPairs(r[1], w.oneSubstitution), checkClusters(r[2], w.oneEdit))
}

func receptorsAtTwoEdits(b *bench) ([]*result, error) {
	w := b.repertoire().twoEdits
	r, err := b.inTurn(b.ours(w, "run -memory 2G"))
	if err != nil {
		return nil, err
	}
	r[0].wantPeakUnder(2200 * mebibyte)
	return r, checkPairs(r[0], w)
}

// flankedBarcodes expects the pairs of the bare ones: shared ends change no distance.
func flankedBarcodes(b *bench) (all []*result, err error) {
	for _, name := range []string{"barcodes-50k", "barcodes-1m"} {
		bare, flanked := workload{file: name + ".fa", threshold: "-max-edits 2"}, workload{file: name + "-flanked.fa", threshold: "-max-edits 2"}
		r, err := b.inTurn(b.ours(bare, "run"), b.ours(flanked, "run"))
		if err != nil {
			return nil, err
		}
		r[1].wantAtMost(4, r[0], "the bare barcodes")
		if flanked.pairs, flanked.digest, err = digestPairs(r[0].output()); err != nil {
			return nil, err
		}
		if err := errors.Join(checkPairs(r[0], bare), checkPairs(r[1], flanked)); err != nil {
			return nil, err
		}
		all = append(all, r...)
	}
	return all, nil
}

func manyBarcodes(b *bench) ([]*result, error) {
	million := workload{file: "umis-1m.fa", threshold: "-max-edits 1", pairs: 5697}
	tenMillion := workload{file: "umis-10m.fa", threshold: "-max-edits 1"}
	r, err := b.inTurn(b.ours(million, "run -memory 1G"), b.ours(tenMillion, "run -memory 1G"))
	if err != nil {
		return nil, err
	}
	r[1].wantAtMost(12, r[0], "a tenth")
	r[1].wantPeakUnder(1100 * mebibyte)
	return r, errors.Join(checkPairs(r[0], million), checkPairs(r[1], tenMillion))
}
