package plan

import (
	"math"
	"sort"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
)

const (
	mostBands, mostRows = 4096, 64 // as for the flags

	bandCost        = 40.0 // store, count, index and look up one key
	screenTokenCost = 1.0  // hash a token and mark it in a bitmap
)

// PLSH returns the plan of Personalized LSH. What is given as zero is derived:
// the cheapest setting that misses few enough of the pairs at the threshold.
func (j Jaccard) PLSH(problem Problem, given lsh.Setting) (*Plan, error) {
	plan := &Plan{Method: "plsh", Measure: j.Jaccard, Complete: true, targetMiss: problem.targetMiss()}
	if problem.Indexed.Len() == 0 {
		return plan, nil
	}
	s := j.shapeOf(problem, problem.Indexed)
	bins, err := j.dissimilarPartners(problem.Probes, s.partners)
	if err != nil {
		return nil, err
	}
	best, setting := choice{miss: math.Inf(1)}, lsh.Setting{}
	for _, rows := range tries(given.Rows, ladder(1, mostRows, 1.15)...) {
		for _, minBands := range tries(given.MinBands, ladder(1, 32, 1.3)...) {
			b := lsh.Setting{Bands: given.Bands, Rows: rows, MinBands: minBands}
			if b.Bands == 0 {
				b.Bands = j.bandsFor(b, problem.targetMiss())
			}
			if b.MinBands > b.Bands || b.Bands*b.Rows > lsh.MaxValues {
				continue
			}
			if c := j.rateBands(s, b, bins); c.better(best, problem.targetMiss()) {
				best, setting = c, b
			}
		}
	}
	if best.miss > problem.targetMiss() && given == (lsh.Setting{}) {
		return j.Lossless(problem), nil
	}
	best.keys = "plsh"
	best.values = j.values(map[string]int{"bands": setting.Bands, "rows": setting.Rows, "min-bands": setting.MinBands})
	best.scheme = scheme.PLSH(j.Kind, setting)
	plan.add(s, best)
	return plan, nil
}

func (j Jaccard) shapeOf(problem Problem, r store.Range) shape {
	s := shape{Range: r, length: float64(r.Letters()) / float64(r.Len()), partners: float64(problem.Probes.Len())}
	if problem.Self {
		s.partners = float64(r.Start+r.End-1)/2 - float64(problem.Probes.Start)
	}
	return s
}

// dissimilarPartners returns how near to one sequence its partners below the
// threshold are. A small sample shows the background but few of the relatives,
// so some of those are assumed.
func (j Jaccard) dissimilarPartners(probes store.Range, partners float64) (bins []lsh.Bin, err error) {
	const assumed, steps = 8, 20
	sampled, _, err := j.Survey(probes, profileSequences, profileLetters)
	for _, bin := range sampled {
		if bin.Pairs *= partners; !bin.Similar {
			bins = append(bins, bin)
		}
	}
	for i := range steps {
		bins = append(bins, lsh.Bin{Similarity: (float64(i) + 0.5) / steps * j.Threshold.Value(), Pairs: min(assumed, partners) / steps})
	}
	return bins, err
}

// bandsFor returns the fewest bands that reach the target, or the most allowed.
func (j Jaccard) bandsFor(b lsh.Setting, targetMiss float64) int {
	return sort.Search(min(mostBands, lsh.MaxValues/b.Rows), func(bands int) bool {
		b.Bands = bands
		return bands >= b.MinBands && b.Miss(j.Threshold.Value()) <= targetMiss
	})
}

func (j Jaccard) rateBands(s shape, b lsh.Setting, dissimilar []lsh.Bin) choice {
	bands, values := float64(b.Bands), float64(b.Bands*b.Rows)
	offers := max(s.length, values*(math.Log(values)+1))
	c := choice{cost: bands*bandCost + (offers+2*values)*signGramCost, miss: b.Miss(j.Threshold.Value())}
	for _, bin := range dissimilar {
		matches, passing := bands*b.BandChance(bin.Similarity), 1-b.Miss(bin.Similarity)
		c.cost += bin.Pairs * (matches*(scanCost+matchCost) + passing*s.screenCost())
	}
	if j.Threshold.Shared(measure.Longest) < measure.Longest { // only equal sets are sure to meet
		c.miss = max(c.miss, math.SmallestNonzeroFloat64)
	}
	return c
}

// screenCost prices the verification of two sets that are not similar.
func (s shape) screenCost() float64 { return 60 + s.length*screenTokenCost }
