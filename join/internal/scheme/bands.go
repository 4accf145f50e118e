package scheme

import (
	"math/bits"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/minhash"
)

// Bands returns the lossless scheme of Max-Min clustering, for more bands than
// the measure has slack.
//
// A similar pair differs in at most slack places, so of more bands than that all
// but slack agree throughout. Where either value of a place may agree, a band has
// a key for each way to choose among them.
func Bands(m *measure.MaxMin, bands, rows int) Scheme {
	keyer := placeKeyer{bands, rows, m.Kind == measure.SketchMM}
	return Scheme{
		Filter:  index.SharedKeys{Needed: index.Always(bands - m.Slack())},
		MaxKeys: func(int) int { return bands << (rows * (m.Choices() - 1)) },
		Keyers:  plain(func() Keyer { return keyer }),
		Sketch: Sketch{
			Words:       m.Choices() * ((m.Hashes + nibblesPerWord - 1) / nibblesPerWord),
			NewSketcher: func() Sketcher { return nibbles{m.Choices(), m.Slack()} },
		},
	}
}

type placeKeyer struct {
	bands, rows int
	either      bool
}

// Keys sums a term for each row, so that another choice in a row is one addition.
func (k placeKeyer) Keys(dst []index.Key, values []byte) []index.Key {
	first, next := len(dst), 0
	term := func() uint64 {
		next++
		return minhash.Mix(uint64(next)<<32 | uint64(measure.ValueAt(values, next-1)))
	}
	for range k.bands {
		start, sum := len(dst), uint64(0)
		dst = append(dst, 0)
		for range k.rows {
			least := term()
			sum += least
			if k.either {
				change := term() - least
				for _, changes := range dst[start:] {
					dst = append(dst, changes+index.Key(change))
				}
			}
		}
		for i := start; i < len(dst); i++ {
			dst[i] += index.Key(sum)
		}
	}
	for i := first; i < len(dst); i++ {
		dst[i] = index.NewKey(uint64(dst[i]))
	}
	return dst
}

const nibblesPerWord = 16

// nibbles compares the low four bits of each value, which can only hide a
// difference. Candidates lie all over memory, and these take an eighth of it.
// For each 16 places there is a word for each choice.
type nibbles struct{ choices, slack int }

func (n nibbles) Sketch(dst []uint64, values []byte) {
	clear(dst)
	for place := range len(values) / measure.ValueBytes / n.choices {
		for choice := range n.choices {
			nibble := uint64(measure.ValueAt(values, place*n.choices+choice) & 0xf)
			dst[place/nibblesPerWord*n.choices+choice] |= nibble << (place % nibblesPerWord * 4)
		}
	}
}

func (n nibbles) Prune(rows []uint32, sketches, probe []uint64) []uint32 {
	kept := 0
	for _, row := range rows {
		rows[kept] = row
		kept += oneIf(n.differing(probe, sketches[int(row)*len(probe):]) <= n.slack)
	}
	return rows[:kept]
}

// differing counts the places at which no choice agrees.
func (n nibbles) differing(a, b []uint64) (differing int) {
	const high, low = 0x8888888888888888, 0x7777777777777777
	for first := 0; first < len(a); first += n.choices {
		last := first + n.choices - 1
		x, y := a[first]^b[first], a[last]^b[last]
		differing += bits.OnesCount64((x&low + low | x) & (y&low + low | y) & high)
	}
	return differing
}
