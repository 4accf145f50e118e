package main

import (
	"fmt"
	"slices"
	"strings"
)

// A row is a group of programs that run in turn. Its measure fails on a wrong
// result; a time or a peak that misses its goal is only reported.
type row struct {
	name string
	// files are the datasets that it reads.
	files   string
	measure measurer
}

type measurer func(*bench) ([]*result, error)

// A workload is an input and a threshold, and what is known of its result.
type workload struct {
	file, threshold string
	// pairs and clusters were counted by other programs, or by an earlier release; 0 is unknown.
	pairs, clusters int
	// digest starts the SHA-256 of the first three columns of the pairs.
	digest string
}

const (
	runMRSF  = "run -method mrsf"
	runExact = "run -method exact"
)

var (
	proteins85 = workload{file: "swissprot.fa", threshold: "-lambda 0.15", pairs: 2_459_244}
	proteins90 = workload{file: "swissprot.fa", threshold: "-contain -lambda 0.1 -min-length 11", pairs: 1_757_758, clusters: 277_639}
	rRNA95     = workload{file: "ssu-20k.fa", threshold: "-lambda 0.05", pairs: 152_166, clusters: 10_974}

	proteins20Edits   = workload{file: "swissprot-200.fa", threshold: "-max-edits 20", pairs: 666_631}
	proteinsByJaccard = workload{file: "swissprot.fa", threshold: "-jaccard 0.7 -k 5"}
)

func (b *bench) rows() []row {
	return []row{
		{"proteins-90", "swissprot.fa", proteinsWithFragments},
		{"proteins-85", "swissprot.fa", closeProteins},
		{"proteins-70", "swissprot.fa", proteinsAt70},
		{"proteins-50", "swissprot.fa", proteinsAt50},
		{"local-pairs", localProteins + " " + localTruth, distantPairs},
		{"local-domains", localProteins + " " + localTruth, domainPairs},
		{"new-proteins", "swissprot.fa swissprot-old.fa swissprot-new.fa", addNewProteins},
		againstMinJoin("proteins-20-edits", proteins20Edits, "20 20 3 2", 1, 5),

		{"rrna-97", "ssu-20k.fa", rRNAWithFragments},
		{"rrna-95", "ssu-20k.fa", wholeRRNA},
		againstMinJoin("rrna-45-edits", workload{file: "ssu-20k.fa", threshold: "-max-edits 45", pairs: 70_086}, "45 20 10 2", 0.9997, 4),
		againstMinJoin("windows-500-edits", workload{file: "windows.fa", threshold: "-max-edits 500", pairs: 27_526}, "500 50 10 2", 1, 5),
		{"otu-table", "amplicons-1m.fa", otuTable},
		{"read-tables", "amplicons-1m.fa", readTables},
		{"dense-amplicons", "amplicons-dense.fa", denseAmplicons},
		{"reads-in-genomes", "genomes-1.fa genomes-1-reads.fa genomes-10.fa genomes-10-reads.fa", readsInGenomes},
		{"loose-threshold", "viruses.fa", looseThreshold},
		{"masked-genomes", "viruses-masked.fa", maskedGenomes},

		{"receptors-1-edit", b.repertoire().oneEdit.file, receptorsAtOneEdit},
		{"receptors-2-edits", b.repertoire().twoEdits.file, receptorsAtTwoEdits},
		{"flanked-barcodes", "barcodes-50k.fa barcodes-50k-flanked.fa barcodes-1m.fa barcodes-1m-flanked.fa", flankedBarcodes},
		{"many-barcodes", "umis-1m.fa umis-10m.fa", manyBarcodes},
		{"directional-umis", "umis-10m.fa", directionalUMIs},

		{"tenfold-pairs", "swissprot.fa swissprot-x10.fa", tenfoldPairs},
		{"tenfold-clusters", "swissprot.fa swissprot-x10.fa", tenfoldClusters("cluster -recall 0.998", proteins85.threshold, 11)},
		{"tenfold-fragments", "swissprot.fa swissprot-x10.fa", tenfoldClusters("cluster", proteins90.threshold, 13)},
		{"tenfold-mrsf", "swissprot.fa swissprot-x10.fa", tenfoldSampled},
		{"noise-5gb", "", amidNoise},
		{"small-memory", "swissprot.fa", underSmallBudget},
		{"awkward-shapes", "", awkwardShapes},
		{"threads", "swissprot.fa ssu-20k.fa", otherThreads},
		{"simulated-cores", "swissprot.fa amplicons-dense.fa", simulatedCores},
		{"simulated-tenfold", "swissprot-x10.fa", simulatedTenfold},
		{"kernels", "swissprot.fa", eachKernel},
		{"recall", "swissprot.fa ssu-20k.fa", sampledRecall},
		{"jaccard", "swissprot.fa", jaccardPairs},
		{"maxmin", "ssu.fa", maxMinClusters},

		{"papers-lengths", "", papersLengths},
		{"papers-noise", "", papersNoise(0, 5)},
		{"papers-settings", "swissprot.fa swissprot-200.fa", papersSettings},
	}
}

// longRows take many minutes or much disk, and so run only when -only names them.
func (b *bench) longRows() []row {
	return []row{
		{"local-complete", localProteins + " " + localQueries + " " + localTruth, everyLocalPair},
		{"local-clusters", "swissprot.fa", distantClusters},
		{"noise-25gb", "", papersExperiment(25_000_000)},
		{"noise-50gb", "", papersExperiment(50_000_000)},
		{"papers-noise-25gb", "", papersNoise(10, 25)},
		{"papers-noise-50gb", "", papersNoise(50)},
	}
}

// chooseRows returns the rows that -only names, or all but the long ones, less those of -skip.
func (b *bench) chooseRows() ([]row, error) {
	only, skip := strings.FieldsFunc(b.only, isComma), strings.FieldsFunc(b.skip, isComma)
	for _, name := range slices.Concat(only, skip) {
		if !slices.Contains(b.rowNames(), name) {
			return nil, fmt.Errorf("no row %q among %s", name, strings.Join(b.rowNames(), ", "))
		}
	}
	rows := b.rows()
	if len(only) > 0 {
		rows = append(rows, b.longRows()...)
	}
	return slices.DeleteFunc(rows, func(r row) bool {
		return len(only) > 0 && !slices.Contains(only, r.name) || slices.Contains(skip, r.name)
	}), nil
}

func isComma(r rune) bool { return r == ',' }

func (b *bench) rowNames() (names []string) {
	for _, r := range slices.Concat(b.rows(), b.longRows()) {
		names = append(names, r.name)
	}
	return names
}
