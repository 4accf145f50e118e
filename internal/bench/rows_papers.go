package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// These rows repeat the papers' own experiments, and give the published figure beside
// each of ours. They count, and so run once and report no time.

// publishedMRSF are the paper's flags, less the bits of its sketch.
const publishedMRSF = runMRSF + " -q 4 -slices 3 -iterations 64 -sketch-bits "

// counted is a run and its -stats.
type counted struct {
	*result
	Candidates int `json:"candidates"`
	Verified   int `json:"verified"`
	Pairs      int `json:"pairs"`
}

// count runs a command, and notes its recall beside the paper's.
func (b *bench) count(w workload, command string, truth *result, published string) (c counted, err error) {
	if c.result, err = b.once(b.ours(w, command).with("-stats", statsName)); err != nil {
		return c, err
	}
	c.untimed = true
	found, all, err := countTrueRows(c.output(), truth.output())
	c.note("recall %.4f (paper: %s)", float64(found)/float64(all), published)
	text, errStats := os.ReadFile(filepath.Join(c.folder, statsName))
	return c, cmp.Or(err, errStats, json.Unmarshal(text, &c))
}

// notePrecision gives the share of the compared pairs that are similar.
func (c counted) notePrecision(published float64) {
	c.note("precision %.2f (paper: %g)", float64(c.Pairs)/float64(c.Verified), published)
}

// papersLengths is MRSF-join's Table 1.
func papersLengths(b *bench) (all []*result, err error) {
	for _, column := range []struct {
		length    int
		recall    string
		precision float64
	}{
		{25, "0.74", 0.87}, {50, "0.91", 0.74}, {75, "0.93", 0.75}, {100, "0.94", 0.67}, {250, "0.99", 0.63}, {500, "0.99", 0.63},
		{750, "0.99", 0.63}, {1000, "0.99", 0.61}, {2500, "0.99", 0.61}, {5000, "0.99", 0.59}, {7500, "0.99", 0.61}, {10_000, "0.99", 0.63},
	} {
		var w workload
		flags := fmt.Sprintf("-clusters 1000 -size 10 -noise 1000 -length %d", column.length)
		if w.file, err = b.generate(fmt.Sprintf("length-%d.fa", column.length), flags); err != nil {
			return nil, err
		}
		truth, err := b.once(b.ours(w, runExact))
		if err != nil {
			return nil, err
		}
		c, err := b.count(w, publishedMRSF+"192", truth, column.recall)
		if err != nil {
			return nil, err
		}
		c.notePrecision(column.precision)
		all = append(all, c.result)
	}
	return all, nil
}

// A noiseColumn is one of MRSF-join's Table 2.
type noiseColumn struct {
	millions, pruned, compared int
	precision                  float64
}

var noiseColumns = []noiseColumn{
	{0, 976_236, 1_915_057, 0.48}, {5, 2_284_439, 1_915_567, 0.48}, {10, 6_112_586, 1_916_983, 0.48},
	{25, 32_697_631, 1_926_660, 0.48}, {50, 127_353_919, 1_960_962, 0.47},
}

// papersNoise is Table 2 for some millions of unrelated sequences, and Table 3 for the last of those.
func papersNoise(millions ...int) measurer {
	return func(b *bench) (all []*result, err error) {
		var w workload
		if w.file, err = b.familiesInNoise(0); err != nil {
			return nil, err
		}
		truth, err := b.once(b.ours(w, runExact))
		if err != nil {
			return nil, err
		}
		var sketched counted
		for _, column := range noiseColumns {
			if !slices.Contains(millions, column.millions) {
				continue
			}
			if err := os.Remove(w.file); err != nil { // the disk need hold only one
				return nil, err
			}
			if w.file, err = b.familiesInNoise(column.millions * 1_000_000); err != nil {
				return nil, err
			}
			if sketched, err = b.count(w, publishedMRSF+"192 -memory 8G", truth, "0.995"); err != nil {
				return nil, err
			}
			sketched.note("%s pruned (paper: %s)", grouped(sketched.Candidates-sketched.Verified), grouped(column.pruned))
			sketched.note("%s compared (paper: %s)", grouped(sketched.Verified), grouped(column.compared))
			sketched.notePrecision(column.precision)
			all = append(all, sketched.result)
		}
		plain, err := b.count(w, publishedMRSF+"0 -memory 8G", truth, "0.998")
		if err != nil {
			return nil, err
		}
		plain.note("%.2f× the comparisons and %.2f× the processor time of the line above (paper, at 50 million: 66× and 3.3× the time)",
			float64(plain.Verified)/float64(sketched.Verified), plain.processor.Seconds()/sketched.processor.Seconds())
		return append(all, plain.result), nil
	}
}

// papersSettings runs the flags that come nearest to what each paper published, on real proteins.
func papersSettings(b *bench) (all []*result, err error) {
	const minJoin, plsh = "run -method minjoin -repeats 1 ", "run -bands 20 -rows 5 "
	type setting struct{ command, published string }
	for _, paper := range []struct {
		workload
		settings []setting
	}{
		{proteins85, []setting{{publishedMRSF + "192", "0.99"}}},
		{proteins20Edits, []setting{{minJoin + "-q 5 -partitions 4", "1"}, {minJoin + "-q 4 -partitions 10", "1"}, {minJoin + "-q 3 -partitions 20", "1"}}},
		{proteinsByJaccard, []setting{{plsh + "-min-bands 1", "0.975 at the threshold"}, {plsh + "-min-bands 2", "0.873 at the threshold"}}},
	} {
		truth, err := b.once(b.ours(paper.workload, runExact))
		if err != nil {
			return nil, err
		}
		if err := checkPairs(truth, paper.workload); err != nil {
			return nil, err
		}
		for _, s := range paper.settings {
			c, err := b.count(paper.workload, s.command, truth, s.published)
			if err != nil {
				return nil, err
			}
			all = append(all, c.result)
		}
	}
	return all, nil
}
