package sample

import (
	"slices"

	"seqjoin/internal/lsh"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/tokens"
)

const (
	surveyBins = 100
	// An entry of a survey is a token, with a place in the sample for its low bits.
	surveyPlaceMask = 1<<16 - 1
)

// Survey compares the tokens of all pairs among a number of r's sequences, or among
// fewer if those have over mostTokens. It returns the bins' shares of the pairs, and
// the sample's size. Very long sequences are compared by one part of their tokens.
func Survey(j *measure.Jaccard, r store.Range, sequences, mostTokens int) (bins []lsh.Bin, sampled int, err error) {
	if r.Len() < 2 {
		return nil, r.Len(), nil
	}
	meanLength := int(r.Letters() / int64(r.Len()))
	seqs, err := r.SampleSequences(min(max(mostTokens/meanLength, sequences/32), sequences))
	if err != nil {
		return nil, 0, err
	}
	entries, sizes, err := sampledTokens(j, r, seqs, tokens.Part{Count: uint64((len(seqs)*meanLength + mostTokens - 1) / mostTokens)})
	if err != nil {
		return nil, 0, err
	}
	var all [2][surveyBins + 1]lsh.Bin // below the threshold, and from it on
	eachOverlap(entries, sizes, func(shared, union int) {
		similarity := float64(shared) / float64(max(union, 1))
		bin := &all[0][int(similarity*surveyBins)]
		if j.Reaches(shared, union) {
			bin = &all[1][int(similarity*surveyBins)]
		}
		bin.Pairs++
		bin.Similarity += similarity
	})
	pairs := float64(len(seqs) * (len(seqs) - 1) / 2)
	for side := range all {
		for _, bin := range all[side] {
			if bin.Pairs > 0 {
				bins = append(bins, lsh.Bin{Similarity: bin.Similarity / bin.Pairs, Pairs: bin.Pairs / pairs, Similar: side == 1})
			}
		}
	}
	return bins, len(seqs), nil
}

func sampledTokens(j *measure.Jaccard, r store.Range, seqs []store.Sequence, p tokens.Part) (entries []uint64, sizes []int, err error) {
	l := tokens.Lister{Tokenizer: j.NewTokenizer()}
	letters, spare := make([][]byte, 1), []byte(nil)
	for i := range seqs {
		if r.Spilled() {
			spare = slices.Grow(spare[:0], int(seqs[i].Length))
		}
		if err := r.GatherLetters(0, letters, seqs[i:i+1], spare[:cap(spare)]); err != nil {
			return nil, nil, err
		}
		set, _ := l.Distinct(letters[0], p)
		for _, token := range set {
			entries = append(entries, token&^surveyPlaceMask|uint64(i))
		}
		sizes = append(sizes, len(set))
	}
	return entries, sizes, nil
}

// eachOverlap calls do for every pair of the sets, which have these sizes.
func eachOverlap(entries []uint64, sizes []int, do func(shared, union int)) {
	places := make([]uint64, len(entries)) // in entries, set by set
	shuffle.SortWords(entries, places)
	next := make([]int, len(sizes))
	for set := 1; set < len(sizes); set++ {
		next[set] = next[set-1] + sizes[set-1]
	}
	for place, entry := range entries {
		places[next[entry&surveyPlaceMask]] = uint64(place)
		next[entry&surveyPlaceMask]++
	}
	shared := make([]int, len(sizes))
	for set, size := range sizes {
		for _, place := range places[next[set]-size : next[set]] {
			for at := int(place) - 1; at >= 0 && entries[at]^entries[place] <= surveyPlaceMask; at-- {
				shared[entries[at]&surveyPlaceMask]++
			}
		}
		for earlier, n := range shared[:set] {
			n = min(n, size, sizes[earlier]) // shortened tokens may collide
			do(n, size+sizes[earlier]-n)
		}
		clear(shared)
	}
}
