package scheme

import (
	"slices"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
	"seqjoin/minhash"
	"seqjoin/partition"
)

// Chunks is the scheme of method exact. It is lossless by the pigeonhole principle.
//
// The keys of a sequence are c chunks of it that do not overlap. One edit spoils
// one chunk at most, so a partner within k edits holds at least c − k of them
// intact. A probe looks up all its q-grams and therefore finds each of those. So
// a similar pair has c − k matches, and that is all that a row needs. This holds
// whichever chunks are taken and however many: if c ≤ k, the row needs no match
// and meets every probe. The parameters decide only the speed.
//
// A code such as N would spoil the hash of a chunk, so chunks with codes are not
// taken. Where codes equal nothing, each code is one of the k edits, and has
// spoilt no chunk. Where codes match, the probe's own may hide intact chunks, and
// it is granted a match for each that they could.
type Chunks struct {
	Hashing
	Q     int                  // letters in a chunk
	Count func(length int) int // chunks to cut, if they fit
	Edits func(length int) int // the most between a sequence of this length and any probe
	Codes *measure.Codes
	// Rare leaves out common chunks, which pays where regions are conserved. Rarest
	// then leaves out all that it can, which pays where strangers share a long stretch.
	Rare, Rarest bool
}

// Whole returns the scheme for partners that are aligned from end to end, in
// which an intact chunk lies near its own position.
func (c Chunks) Whole() Scheme { return c.scheme(index.SharedGrams{Grams: c.grams()}, index.NewKeyAt) }

// Contained returns the scheme for sequences up to the longest length that lie
// somewhere in their partners, in which the intact chunks lie on near diagonals.
func (c Chunks) Contained(longest int) Scheme {
	filter := &index.SharedDiagonal{Grams: c.grams(), Edits: c.Edits, Longest: longest}
	return c.scheme(filter, func(hash uint64, offset, _ int) index.Key { return filter.Key(hash, offset) })
}

func (c Chunks) grams() index.Grams {
	hasher := c.hasher(c.Q)
	return index.Grams{Q: c.Q, Hash: hasher.Grams, Needed: c.needed, Hidden: c.hidden}
}

func (c Chunks) needed(keys int, letters []byte) int {
	if c.Codes.Mode == job.AmbiguousMismatch {
		keys += c.Codes.Count(letters)
	}
	return keys - c.Edits(len(letters))
}

// hidden returns the most chunks that fit into a probe side by side, each over a code.
func (c Chunks) hidden(letters []byte) (chunks int) {
	if c.Codes.Mode != job.AmbiguousMatch {
		return 0
	}
	end := 0 // of the last chunk, with each as far to the left as it can be
	for i, letter := range letters {
		if c.Codes.Is[letter] && i >= end {
			chunks, end = chunks+1, max(end+c.Q, i+1)
		}
	}
	return chunks
}

// LeastForRare is a number of sequences among which no chunk can be common enough to matter.
const LeastForRare = 1024

// RareChunks returns how many of the rarest chunks are wanted for a number of edits. A
// fifth more than the least keeps distant relatives from passing on one chunk.
func RareChunks(edits int) int { return (edits + 1) + (edits+1)/5 }

type keyMaker func(hash uint64, offset, length int) index.Key

func (c Chunks) scheme(filter index.Filter, newKey keyMaker) Scheme {
	hasher := c.hasher(c.Q)
	return Scheme{
		Filter:  filter,
		MaxKeys: func(length int) int { return min(c.Count(length), length/c.Q) },
		Keyers: func(indexed store.Range) (_ func() Keyer, err error) {
			var frequencies *gramCounts
			if c.Rare && indexed.Len() > LeastForRare {
				frequencies, err = countGrams(indexed, &hasher)
			}
			return func() Keyer { return &chunkKeyer{Chunks: c, hash: hasher, newKey: newKey, frequencies: frequencies} }, err
		},
	}
}

type chunkKeyer struct {
	Chunks
	hash        minhash.Hasher
	newKey      keyMaker
	frequencies *gramCounts // nil where no chunk is much more common than another

	offsets []int
	ranked  []uint64
}

func (k *chunkKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	first, coded := len(dst), k.Codes.In(letters)
	k.offsets = partition.Chunks(k.offsets[:0], len(letters), k.Q, k.Count(len(letters)))
	for _, offset := range k.offsets {
		if !coded || !k.Codes.In(letters[offset:offset+k.Q]) {
			dst = append(dst, k.newKey(k.hash.Hash(letters[offset:]), offset, len(letters)))
		}
	}
	if k.frequencies == nil {
		return dst
	}
	return dst[:first+len(k.keepRare(dst[first:], k.Edits(len(letters))))]
}

// keepRare drops the chunks that are so common that meeting all their holders
// would cost more than their stricter count saves. More than the edits stay.
func (k *chunkKeyer) keepRare(keys []index.Key, edits int) []index.Key {
	least, wanted := edits+1, RareChunks(edits)
	k.ranked = k.ranked[:0]
	var all, allowance, spent uint64
	for i, key := range keys {
		frequency := k.frequencies.of(uint64(key))
		k.ranked, all = append(k.ranked, frequency<<32|uint64(i)), all+frequency
	}
	if all <= k.frequencies.sequences && !k.Rarest || len(keys) <= least { // the least allowance
		return keys
	}
	slices.Sort(k.ranked)
	mostForSpare := k.frequencies.sequences // only a repeat is counted more often
	if k.Rarest {
		const slack = 4 // by which the counts of rare chunks differ by chance
		mostForSpare = 2*(k.ranked[least-1]>>32) + slack
	}
	for n, entry := range k.ranked {
		frequency, place := entry>>32, uint32(entry)
		spent += frequency
		if n < least || n < wanted && frequency <= mostForSpare {
			allowance = max(spent, k.frequencies.sequences)
		} else if spent > allowance || k.Rarest {
			keys[place] = 0
		}
	}
	return slices.DeleteFunc(keys, func(key index.Key) bool { return key == 0 })
}
