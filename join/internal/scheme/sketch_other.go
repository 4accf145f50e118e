//go:build !amd64

package scheme

func (s bitSketcher) Prune(rows []uint32, sketches, probe []uint64) []uint32 {
	return s.portablePrune(rows, sketches, probe)
}
