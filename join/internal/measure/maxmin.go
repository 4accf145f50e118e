package measure

import (
	"encoding/binary"
	"math/bits"
	"sort"

	"seqjoin/sketch"
)

// A SketchKind says what the places of a Max-Min sketch hold.
type SketchKind string

// The kinds of sketch.
const (
	SketchMM   SketchKind = "mm"   // a function's minimum and maximum, of which either may agree
	SketchHalf SketchKind = "half" // a function's minimum, and in the next place its maximum
	SketchMin  SketchKind = "min"  // a function's minimum
)

// ValueBytes is the size of a value in a sketch.
const ValueBytes = 4

// A MaxMin is the measure of Max-Min hash clustering. Its sequences are the
// sketches that SketchAll writes, and a score is the places that differ.
type MaxMin struct {
	sketch.MinMaxOptions
	Kind    SketchKind
	Hashes  int     // the places of a sketch
	Epsilon float64 // the least share of them in which a similar pair agrees
}

// Choices returns the number of values in a place.
func (m *MaxMin) Choices() int { return 1 + oneIf(m.Kind == SketchMM) }

// SketchBytes returns the length of a sketch.
func (m *MaxMin) SketchBytes() int { return m.Hashes * m.Choices() * ValueBytes }

// Slack returns the most places in which a similar pair differs. A quotient that
// equals epsilon in decimal rounds to the same number, which a product may not.
func (m *MaxMin) Slack() int {
	return m.Hashes - sort.Search(m.Hashes, func(agree int) bool { return float64(agree)/float64(m.Hashes) >= m.Epsilon })
}

// Partners implements Measure: all sketches have one length.
func (m *MaxMin) Partners(length int) (shortest, longest int) { return length, length }

// Reach implements Measure: keys have no position.
func (m *MaxMin) Reach(int) int { return 0 }

// Reverses implements Measure: canonical k-mers cover both strands.
func (m *MaxMin) Reverses() bool { return false }

// Directed implements Measure.
func (m *MaxMin) Directed() bool { return false }

// Basis implements Measure.
func (m *MaxMin) Basis(length, _ int) int { return length }

// Distance implements Measure.
func (m *MaxMin) Distance(score Score, _, _ int) uint64 {
	return fraction(score.Value, uint64(m.Hashes))
}

// Price implements Measure: most pairs are given up after one cache line.
func (m *MaxMin) Price(_, _ float64) float64 { return 30 }

// NewVerifier implements Measure.
func (m *MaxMin) NewVerifier() Verifier {
	return sketchVerifier{uint64(m.Slack()), m.Kind == SketchMM}
}

type sketchVerifier struct {
	slack  uint64
	either bool
}

func (v sketchVerifier) Verify(batch *Batch, scores []Score) {
	for i, c := range batch.Candidates {
		differing := v.score(batch.Probes[c.Probe], batch.Indexed.At(int(c.Indexed)))
		scores[i] = Score{Similar: differing >= 0, Value: uint64(differing)}
	}
}

// score returns the places that differ, or -1 if they are too many. It looks at
// its count only once a cache line, so that the branch is predictable.
func (v sketchVerifier) score(a, b []byte) int32 {
	const lineBytes, wordBytes, signs = 64, 8, 1<<63 | 1<<31
	var differing uint64
	for len(a) > 0 {
		line := min(len(a), lineBytes)
		var flags uint64 // a bit for each value that differs, in the half where the value was
		for at := 0; at+wordBytes <= line; at += wordBytes {
			x := binary.LittleEndian.Uint64(a[at:]) ^ binary.LittleEndian.Uint64(b[at:])
			flags = flags>>1 | (x&^signs+^uint64(signs)|x)&signs
		}
		if v.either {
			flags &= flags >> 32
		}
		differing += uint64(bits.OnesCount64(flags))
		if line%wordBytes != 0 {
			differing += uint64(oneIf(ValueAt(a, line/ValueBytes-1) != ValueAt(b, line/ValueBytes-1)))
		}
		if differing > v.slack {
			return -1
		}
		a, b = a[line:], b[line:]
	}
	return int32(differing)
}

// ValueAt returns one of a sketch's values.
func ValueAt(values []byte, index int) uint32 {
	return binary.LittleEndian.Uint32(values[index*ValueBytes:])
}
