package join

import (
	"testing"

	"seqjoin/join/internal/measure"
)

func TestOneWordHoldsTheLargestValuesOrSaysThatItCannot(t *testing.T) {
	for _, c := range []struct {
		records, edits int
		fits           bool
	}{{2, 0, true}, {1<<27 - 1, 511, true}, {1<<27 - 1, 512, false}, {1 << 27, 511, false}, {1<<31 - 1, 1, true}, {1<<32 - 1, 0, false}} {
		l, fits := oneWord(c.records, c.edits)
		if fits != c.fits {
			t.Errorf("%+v: fits is %v", c, fits)
		}
		a, b, got := uint32(c.records-2), uint32(c.records-1), Pair{}
		e := packOneWord(l.inOrder(b, a), measure.Score{Edits: int32(c.edits), Reverse: true})
		if l.unpackOneWord(&got, e); fits && (l.a(e[0]) != a || l.b(e[0]) != b || got.Edits != c.edits || !got.Reverse) {
			t.Errorf("%+v: read %d, %d and %+v", c, l.a(e[0]), l.b(e[0]), got)
		}
	}
}
