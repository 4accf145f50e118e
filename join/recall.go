package join

import (
	"math"

	"seqjoin/join/job"
)

// An audited record has some true partners, of which some were found.
type audited struct{ truth, found int64 }

// estimateRecall turns a sample of records into the recall of the pairs pooled, and that
// in which each record with a partner counts the same.
func estimateRecall(sample []audited, population int) *job.Audit {
	audit := &job.Audit{Sampled: int64(len(sample))}
	for _, record := range sample {
		audit.TruePairs += record.truth
		audit.Found += record.found
	}
	if audit.TruePairs == 0 {
		return audit
	}
	unsampled := 1 - float64(len(sample))/float64(population)
	audit.Recall, audit.Interval = weightedRecall(sample, unsampled, func(record audited) float64 { return float64(record.truth) })
	audit.RecallBySequence, audit.IntervalBySequence = weightedRecall(sample, unsampled, func(audited) float64 { return 1 })
	return audit
}

// weightedRecall returns the mean of the records' recalls, with a 95% interval.
//
// Pairs are not independent: a record whose keys are unlucky loses its whole
// family. Records are drawn independently, so the variance is taken between
// records, and turned into the number of independent pairs that would give the
// same (Korn and Graubard 1998). The interval is Wilson's for that many.
func weightedRecall(sample []audited, unsampled float64, weight func(audited) float64) (recall float64, interval [2]float64) {
	sum := func(term func(w, found, truth float64) float64) (sum float64) {
		for _, record := range sample {
			if record.truth > 0 {
				sum += term(weight(record), float64(record.found), float64(record.truth))
			}
		}
		return sum
	}
	total := sum(func(w, _, _ float64) float64 { return w })
	recall = sum(func(w, found, truth float64) float64 { return w * found / truth }) / total
	if unsampled == 0 {
		return recall, [2]float64{recall, recall}
	}
	residuals := sum(func(w, found, truth float64) float64 { return squared(w * (found/truth - recall)) })
	// With nothing missed there is no spread to see: take a record's partners to
	// stand or fall together.
	independent, z := total*total/sum(func(w, _, _ float64) float64 { return w * w }), 1.96
	if residuals > 0 {
		pairs := total * total / sum(func(w, _, truth float64) float64 { return w * w / truth })
		independent = max(independent, min(recall*(1-recall)*total*total/residuals, pairs))
		// A variance that rests on a few records is itself unsure, as in Student's t.
		z += 1.2 * sum(func(w, found, truth float64) float64 { return squared(squared(w * (found/truth - recall))) }) / (residuals * residuals)
	}
	shrink := z * z * unsampled / independent
	centre := (recall + shrink/2) / (1 + shrink)
	radius := math.Sqrt(shrink*recall*(1-recall)+shrink*shrink/4) / (1 + shrink)
	return recall, [2]float64{max(min(centre-radius, recall), 0), min(max(centre+radius, recall), 1)}
}

func squared(x float64) float64 { return x * x }
