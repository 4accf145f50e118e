package join

import (
	"math/bits"
	"testing"

	"seqjoin/join/internal/measure"
)

func TestOneWordHoldsTheLargestValuesOrSaysThatItCannot(t *testing.T) {
	for _, c := range []struct {
		records, value uint
		fits           bool
	}{{2, 0, true}, {1<<27 - 1, 255, true}, {1<<27 - 1, 256, false}, {1 << 27, 255, false}, {1<<30 - 1, 3, true}, {1<<32 - 1, 0, false}} {
		l, fits := oneWord(int(c.records), bits.Len(c.value))
		if fits != c.fits {
			t.Errorf("%+v: fits is %v", c, fits)
		}
		a, b := uint32(c.records-2), uint32(c.records-1)
		var got measure.Score
		want := measure.Score{Value: uint64(c.value), Reverse: true, Swapped: true}
		e := withScore([1]uint64{l.inOrder(b, a)}, l.wordOfHead, &want)
		readScore(&got, e, &l)
		if fits && (l.a(e[0]) != a || l.b(e[0]) != b || got != want) {
			t.Errorf("%+v: read %d, %d and %+v", c, l.a(e[0]), l.b(e[0]), got)
		}
	}
}
