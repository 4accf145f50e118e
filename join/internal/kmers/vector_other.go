//go:build !amd64

package kmers

func hashKmers(_ bool, hashes []uint32, letters []byte, quartets []quartet, seed uint32) {
	portableHashKmers(hashes, letters, quartets, seed)
}

func keepLow(_ bool, keys []key, hashes []uint32, highest, place, step uint32) int {
	return portableKeepLow(keys, hashes, highest, place, step)
}

func appendNew(_ bool, keys, sampled []key) []key { return portableAppendNew(keys, sampled) }

func listMatches(_ bool, rows []uint32, s *scan) int { return portableListMatches(rows, s) }
