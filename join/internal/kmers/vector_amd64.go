package kmers

import "math/bits"

// The AVX-512 kernel uses the AVX2 code, which mostly waits for memory.

//go:noescape
func hashKmersAVX2(hashes []uint32, letters *byte, quartets []quartet, seed uint32)

//go:noescape
func keepLowAVX2(keys *key, hashes []uint32, highest, place, step uint32) int

//go:noescape
func keepNewAVX2(keys *key, sampled []key) int

//go:noescape
func listMatchesAVX2(rows *uint32, s *scan) (listed, keysDone int)

// packings holds, for each set of lanes, the numbers of those lanes.
//
//nolint:unused // the assembly reads it
var packings = func() (table [1 << lanes][lanes]uint8) {
	for set := range table {
		for n, rest := 0, uint(set); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[set][n] = uint8(bits.TrailingZeros(rest))
		}
	}
	return table
}()

func hashKmers(vector bool, hashes []uint32, letters []byte, quartets []quartet, seed uint32) {
	if vector {
		hashKmersAVX2(hashes, &letters[0], quartets, seed)
	} else {
		portableHashKmers(hashes, letters, quartets, seed)
	}
}

func keepLow(vector bool, keys []key, hashes []uint32, highest, place, step uint32) int {
	if vector {
		return keepLowAVX2(&keys[0], hashes, highest, place, step)
	}
	return portableKeepLow(keys, hashes, highest, place, step)
}

func appendNew(vector bool, keys, sampled []key) []key {
	if vector {
		return keys[:len(keys)+keepNewAVX2(&keys[:len(keys)+1][len(keys)], sampled)]
	}
	return portableAppendNew(keys, sampled)
}

func listMatches(vector bool, rows []uint32, s *scan) int {
	if !vector {
		return portableListMatches(rows, s)
	}
	listed, keysDone := listMatchesAVX2(&rows[0], s)
	s.keys = s.keys[keysDone:]
	return listed
}
