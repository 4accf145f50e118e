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
// lengths, and is worked out beforehand as a recipe.

const wordLetters = 8

// A recipe makes the keys of the sequences of one length.
type recipe struct {
	words []word
	// marks has an entry for each key: index.ProbeOnly, or 0 for the first few, which a row has too.
	marks []index.Key
	// terms has the first run of every key, then the second, and so on. One that is missing is empty.
	terms []term
}

// A word is up to eight letters of a segment: those that are left of the eight at
// an offset when the others are shifted out, first to the left and then to the right.
type word struct {
	weight      uint64 // the same wherever the segment lies, and for no other word
	offset      int32
	left, right uint8
}

// A term is the words from first up to end.
type term struct{ first, end uint32 }

func (s *Segments) recipe(length int, unshifted bool) *recipe {
	var keys [2][][]run // a row's, and the others
	mostRuns := 0
	s.eachKey(length, unshifted, func(runs []run) {
		probeOnly := oneIf(length != s.Length || slices.ContainsFunc(runs, func(r run) bool { return r.shift != 0 }))
		keys[probeOnly], mostRuns = append(keys[probeOnly], slices.Clone(runs)), max(mostRuns, len(runs))
	})
	all := slices.Concat(keys[0], keys[1])
	r := &recipe{marks: make([]index.Key, len(all)), terms: make([]term, mostRuns*len(all))}
	wordsBefore := r.addWords(s, length, slices.Concat(all...))
	for i, runs := range all {
		r.marks[i] = index.ProbeOnly * index.Key(oneIf(i >= len(keys[0])))
		for j, kept := range runs {
			r.terms[j*len(all)+i] = term{wordsBefore[kept.shift][kept.first], wordsBefore[kept.shift][kept.end]}
		}
	}
	return r
}

// addWords adds the words that the runs need. For each shift, it returns how many
// words come before each segment.
func (r *recipe) addWords(s *Segments, length int, runs []run) map[int][]uint32 {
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
			before[segment] = uint32(len(r.words))
			for start, end := s.Cuts[segment], s.Cuts[segment+1]; start < end; start += wordLetters {
				letters, offset := min(end-start, wordLetters), max(min(start+shift, length-wordLetters), 0)
				r.words = append(r.words, word{
					weight: minhash.Mix(uint64(start+1)) | 1, offset: int32(offset),
					left: uint8(8 * (offset + wordLetters - (start + shift + letters))), right: uint8(8 * (wordLetters - letters)),
				})
			}
		}
		before[span.end], wordsBefore[shift] = uint32(len(r.words)), before
	}
	return wordsBefore
}

// follow appends the keys of a sequence.
func (r *recipe) follow(dst []index.Key, letters []byte, scratch *[]uint64) []index.Key {
	if len(letters) < wordLetters {
		var padded [wordLetters]byte
		copy(padded[:], letters)
		letters = padded[:]
	}
	if len(*scratch) <= len(r.words) {
		*scratch = make([]uint64, len(r.words)+1)
	}
	sums, sum := *scratch, uint64(0)
	for i, w := range r.words {
		high, low := bits.Mul64(binary.LittleEndian.Uint64(letters[w.offset:])<<(w.left%64)>>(w.right%64), w.weight)
		sum += high ^ low
		sums[i+1] = sum
	}
	first := len(dst)
	dst = append(dst, r.marks...)
	keys := dst[first:]
	for i := range keys {
		hash := uint64(0)
		for at := i; at < len(r.terms); at += len(keys) {
			hash += sums[r.terms[at].end] - sums[r.terms[at].first]
		}
		keys[i] |= index.NewKey(hash)
	}
	return dst
}
