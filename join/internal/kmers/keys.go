package kmers

import (
	"iter"
	"math"
	"slices"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/minhash"
)

// A key stands for a k-mer and its place:
//
//	31    26 25                       0
//	| place |          hash           |
//
// The place is the distance of the k-mer's middle from that of the sequence, in
// 64ths of the length. It wraps around, which can only let more through. Two
// keys match when their hashes are equal and their places within reach.
type key uint32

const (
	// HashBits is how many bits of its hash a key keeps.
	HashBits = 26
	// Places is how many places a sequence has.
	Places = 1 << (32 - HashBits)

	hashMask  = 1<<HashBits - 1
	placeMask = math.MaxUint32 &^ hashMask

	mixer = 0x9e3779b1 // odd, and near 2^32 over the golden ratio

	kmersPerRound = 2048 // the buffers of a round stay in the first-level cache
	// A key that equals one of the lookBack before it is dropped. Without that, two runs
	// of one letter would cost the product of their lengths.
	lookBack = 4
)

// A Sampling says which k-mers become keys, and when two keys match.
type Sampling struct {
	Shape Shape
	// Share is the part of all k-mers that is kept: those with the lowest hashes,
	// and so the same ones in every sequence.
	Share float64
	Reach int // how many places apart matching keys may be; at Places/2 they may be anywhere
	Seed  uint64
	// BothStrands gives a k-mer the hash of its reverse complement. A pair then
	// shares as many keys whichever of the two is turned around.
	BothStrands bool
	// Stretch, if set, looks for rows inside probes: it is the most letters that one
	// covers there. A probe is then cut into windows, of which one must have the matches.
	Stretch int
}

// MostKeys returns the most keys that a sequence has.
func (s *Sampling) MostKeys(length int) int {
	kmers := s.kmers(length)
	expected := s.Share * float64(kmers)
	return min(kmers, int(expected+5*math.Sqrt(expected))+lanes) // only repeats get there
}

func (s *Sampling) kmers(length int) int { return max(length-len(s.Shape)+1, 0) }

// A window is windowStretches stretches long, and overlaps the next by one. Longer ones would
// collect more chance matches, and shorter ones key more letters twice.
const windowStretches = 3

// windowsOf yields those of a probe. Each stretch of it lies wholly in one of them.
func (s *Sampling) windowsOf(letters []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for size := windowStretches * s.Stretch; size > 0 && len(letters) > size; letters = letters[size-s.Stretch:] {
			if !yield(letters[:size]) {
				return
			}
		}
		yield(letters)
	}
}

// Windows returns about how long and how many they are, in a probe of this length.
func (s *Sampling) Windows(length float64) (size, count float64) {
	stretch := float64(s.Stretch)
	if size = windowStretches * stretch; size == 0 || length <= size {
		return length, 1
	}
	return size, (length - stretch) / (size - stretch)
}

// A keyer makes keys, for one worker.
type keyer struct {
	Sampling
	vector   bool
	quartets []quartet
	keys     []key

	letters         []byte // of a round, with room for a vector to read on
	hashes, reverse [kmersPerRound]uint32
	sampled         [lookBack + kmersPerRound + lanes]key
}

func newKeyer(s Sampling, kernel editdist.Kernel) *keyer {
	return &keyer{
		Sampling: s, vector: kernel != editdist.Portable, quartets: s.Shape.quartets(),
		letters: make([]byte, kmersPerRound+len(s.Shape)+2*lanes),
	}
}

// keysOf returns the keys of a sequence, valid until the next call. Its group salts
// them, so that they match no other group's, and each other as they did.
//
// A repeat has few different k-mers, of which the share may hold none: it is
// then sampled anew at a higher one. Where that gives too many keys, only those
// at every second place are kept, or every fourth, and so on.
func (k *keyer) keysOf(letters []byte, group uint64) []key {
	seed, most := uint32(minhash.Mix(k.Seed+1)>>32), k.MostKeys(len(letters))
	highest, few := uint32(k.Share*math.MaxUint32), int(k.Share*float64(k.kmers(len(letters)))/3)
	k.sample(letters, seed, highest, most, 1)
	for len(k.keys) < few && highest < math.MaxUint32 {
		highest = uint32(min(4*uint64(highest)+3, math.MaxUint32))
		k.sample(letters, seed, highest, most, 1)
	}
	for stride := key(2); len(k.keys) > most && stride <= Places; stride *= 2 {
		k.sample(letters, seed, highest, most, stride)
	}
	for i := 0; group != 0 && i < len(k.keys); i++ {
		k.keys[i] ^= key(group>>32) & hashMask
	}
	return k.keys[:min(len(k.keys), most)]
}

// sample sets k.keys to those with hashes up to the highest, and places that are
// multiples of the stride. It stops soon after it has more than the most.
func (k *keyer) sample(letters []byte, seed, highest uint32, most int, stride key) {
	kmers, span := k.kmers(len(letters)), len(k.Shape)
	k.keys = slices.Grow(k.keys[:0], most+kmersPerRound+lanes+keysAhead)
	// With an odd unit no place is a tie to round, so the other strand's are exactly opposite.
	unit := uint32(1<<31/max(len(letters), 1)) | 1
	place := uint32(span-len(letters))*unit + 1<<(HashBits-1)
	for from := 0; from < kmers && len(k.keys) <= most; from += kmersPerRound {
		n := min(kmers-from, kmersPerRound)
		k.hashRound(letters[from:from+n+span-1], n, seed)
		kept := keepLow(k.vector, k.sampled[lookBack:], k.hashes[:n], highest, place+2*unit*uint32(from), 2*unit)
		if stride > 1 {
			kept = len(slices.DeleteFunc(k.sampled[lookBack:][:kept], func(x key) bool { return x>>HashBits%stride != 0 }))
		}
		if kept > 0 && len(k.keys) == 0 {
			for i := range lookBack {
				k.sampled[i] = ^k.sampled[lookBack] // nothing comes before the first key
			}
		}
		k.keys = appendNew(k.vector, k.keys, k.sampled[:lookBack+kept])
		copy(k.sampled[:lookBack], k.sampled[kept:])
	}
}

func (k *keyer) hashRound(letters []byte, n int, seed uint32) {
	copy(k.letters, letters)
	hashKmers(k.vector, k.hashes[:n], k.letters, k.quartets, seed)
	if !k.BothStrands {
		return
	}
	fasta.ReverseComplement(k.letters[:0], letters)
	hashKmers(k.vector, k.reverse[:n], k.letters, k.quartets, seed)
	for i, hash := range k.reverse[:n] {
		k.hashes[n-1-i] += hash
	}
}

func mix(x uint32) uint32 {
	x *= mixer
	return x ^ x>>15
}

// portableHashKmers sets the hash of the k-mer at each offset.
func portableHashKmers(hashes []uint32, letters []byte, quartets []quartet, seed uint32) {
	for i := range hashes {
		hashes[i] = seed
	}
	for _, q := range quartets {
		var picks [4][]byte
		used := uint32(0)
		for i, offset := range q.picks[:4] {
			picks[i] = letters
			if offset != noLetter {
				picks[i], used = letters[q.start+int64(offset):], used|0xff<<(8*i)
			}
		}
		a, b, c, d := picks[0][:len(hashes)], picks[1][:len(hashes)], picks[2][:len(hashes)], picks[3][:len(hashes)]
		for i, hash := range hashes {
			hashes[i] = mix(hash ^ (uint32(a[i])|uint32(b[i])<<8|uint32(c[i])<<16|uint32(d[i])<<24)&used)
		}
	}
	for i, hash := range hashes {
		hashes[i] = mix(hash)
	}
}

// portableKeepLow writes the keys of the hashes up to the highest, and returns their number.
func portableKeepLow(keys []key, hashes []uint32, highest, place, step uint32) (n int) {
	for _, hash := range hashes {
		keys[n] = key(place&placeMask | hash&hashMask)
		n += int((uint64(hash) - uint64(highest) - 1) >> 63)
		place += step
	}
	return n
}

// portableAppendNew appends each key that differs from the lookBack before it.
func portableAppendNew(keys, sampled []key) []key {
	for i := lookBack; i < len(sampled); i++ {
		if !slices.Contains(sampled[i-lookBack:i], sampled[i]) {
			keys = append(keys, sampled[i])
		}
	}
	return keys
}
