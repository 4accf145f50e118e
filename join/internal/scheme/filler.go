package scheme

import (
	"bytes"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/store"
)

// A Filler is a letter, such as N or X, whose long runs make unrelated sequences
// share keys. Deleting a letter from two sequences never raises their distance,
// so they can be keyed without it.
type Filler byte

// Remove appends the other letters.
func (f Filler) Remove(dst, letters []byte) []byte {
	for part := range bytes.SplitSeq(letters, []byte{byte(f)}) {
		dst = append(dst, part...)
	}
	return dst
}

// KeyWithout returns the scheme for sequences less their filler. One with fewer
// letters left than shortest is no partner of an indexed one.
func (f Filler) KeyWithout(whole Scheme, shortest int) Scheme {
	s := whole
	s.Keyers = func(indexed store.Range) (func() Keyer, error) {
		newKeyer, err := whole.Keyers(indexed)
		return func() Keyer { return &fillerKeyer{Filler: f, keyer: newKeyer(), shortest: shortest} }, err
	}
	s.Sketch.NewSketcher = func() Sketcher { return &fillerSketcher{Filler: f, Sketcher: whole.Sketch.NewSketcher()} }
	return s
}

type fillerKeyer struct {
	Filler
	keyer    Keyer
	shortest int
	rest     []byte
}

func (k *fillerKeyer) Keys(dst []index.Key, letters []byte) []index.Key {
	if k.rest = k.Remove(k.rest[:0], letters); len(k.rest) < k.shortest {
		return dst
	}
	return k.keyer.Keys(dst, k.rest)
}

type fillerSketcher struct {
	Filler
	Sketcher
	rest []byte
}

func (s *fillerSketcher) Sketch(dst []uint64, letters []byte) {
	s.rest = s.Remove(s.rest[:0], letters)
	s.Sketcher.Sketch(dst, s.rest)
}
