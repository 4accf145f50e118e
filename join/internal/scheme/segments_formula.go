package scheme

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"seqjoin/join/internal/index"
	"seqjoin/minhash"
)

// A sequence has dozens of segment keys, and building each from its letters would
// cost more than looking it up. But a key's hash is the sum of its segments' hashes.
// So each segment is hashed once at each shift, into a running sum, and a run of
// kept segments is then one subtraction. Which sums to subtract depends only on the
// lengths, and is worked out beforehand as a formula.

const wordLetters = 8

// A formula makes the keys of the sequences of one length.
type formula struct {
	words         []word
	keys, rowKeys int    // the first few are those that a row has too
	runs          int    // of each key; those that it lacks are empty
	terms         []term // one a run, key after key
}

// A word is up to eight letters of a segment, which a mask takes from the eight at an offset.
type word struct {
	weight  uint64 // the same wherever the segment lies, and for no other word
	mask    uint64
	offset  int
	skipped uint // bits below the mask, where the sequence ends too soon for it to start at the offset
}

// A term is the words from first up to end.
type term struct{ first, end uint32 }

func (s *Segments) formula(length int, unshifted bool) *formula {
	var keys [2][][]run // a row's, and the others
	mostRuns := 0
	s.eachKey(length, unshifted, func(runs []run) {
		probeOnly := oneIf(length != s.Length || slices.ContainsFunc(runs, func(r run) bool { return r.shift != 0 }))
		keys[probeOnly], mostRuns = append(keys[probeOnly], slices.Clone(runs)), max(mostRuns, len(runs))
	})
	all := slices.Concat(keys[0], keys[1])
	f := &formula{keys: len(all), rowKeys: len(keys[0]), runs: mostRuns, terms: make([]term, mostRuns*len(all))}
	wordsBefore := f.addWords(s, length, slices.Concat(all...))
	for i, runs := range all {
		for j, kept := range runs {
			f.terms[i*mostRuns+j] = term{wordsBefore[kept.shift][kept.first], wordsBefore[kept.shift][kept.end]}
		}
	}
	return f
}

// addWords adds the words that the runs need. For each shift, it returns how many
// words come before each segment.
func (f *formula) addWords(s *Segments, length int, runs []run) map[int][]uint32 {
	spans, wordsBefore := map[int]run{}, map[int][]uint32{}
	for _, kept := range runs {
		if span, ok := spans[kept.shift]; ok {
			kept.first, kept.end = min(kept.first, span.first), max(kept.end, span.end)
		}
		spans[kept.shift] = kept
	}
	for shift := -s.Edits; shift <= s.Edits; shift++ {
		span, before := spans[shift], make([]uint32, len(s.Cuts))
		for segment := span.first; segment < span.end; segment++ {
			before[segment] = uint32(len(f.words))
			for start, end := s.Cuts[segment], s.Cuts[segment+1]; start < end; start += wordLetters {
				letters, offset := min(end-start, wordLetters), max(min(start+shift, length-wordLetters), 0)
				skipped := uint(8 * (start + shift - offset))
				f.words = append(f.words, word{minhash.Mix(uint64(start+1)) | 1, (uint64(1)<<(8*letters) - 1) << skipped, offset, skipped})
			}
		}
		before[span.end], wordsBefore[shift] = uint32(len(f.words)), before
	}
	return wordsBefore
}

// apply appends the keys of a sequence.
func (f *formula) apply(dst []index.Key, letters []byte, scratch *[]uint64) []index.Key {
	if len(letters) < wordLetters {
		var padded [wordLetters]byte
		copy(padded[:], letters)
		letters = padded[:]
	}
	if len(*scratch) <= len(f.words) {
		*scratch = make([]uint64, len(f.words)+1)
	}
	sums := *scratch
	sumWords(sums[1:], f.words, letters)
	first := len(dst)
	dst = slices.Grow(dst, f.keys)[:first+f.keys]
	addUp(dst[first:first+f.rowKeys], f.terms, f.runs, sums, 0)
	addUp(dst[first+f.rowKeys:], f.terms[f.rowKeys*f.runs:], f.runs, sums, index.ProbeOnly)
	return dst
}

func sumWords(sums []uint64, words []word, letters []byte) {
	sums, sum := sums[:len(words)], uint64(0)
	for i := range words {
		w := &words[i]
		eight := binary.LittleEndian.Uint64(letters[w.offset : w.offset+wordLetters])
		high, low := bits.Mul64(eight&w.mask>>(w.skipped%64), w.weight)
		sum += high ^ low
		sums[i] = sum
	}
}

// addUp makes each key of the same number of terms.
func addUp(keys []index.Key, terms []term, each int, sums []uint64, mark index.Key) {
	for i := range keys {
		hash := uint64(0)
		for _, t := range terms[:each] {
			hash += sums[t.end] - sums[t.first]
		}
		keys[i], terms = index.NewKey(hash)|mark, terms[each:]
	}
}
