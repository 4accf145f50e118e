package waterman

import "seqjoin/editdist"

// An alignment with gaps is a few gapless pieces on nearby diagonals. The best piece of each of
// 63 diagonals takes a few instructions for each letter, since two vectors hold them all. What those
// pieces score beyond the reach of chance, summed, is a fair guess at the alignment's score.

const (
	bandLanes = 64
	// bandReach is how many diagonals a band has on either side of its middle. The last lane is
	// idle, so that a band is the same from both proteins.
	bandReach = 31
	// MostPiece is the most that one diagonal counts, so that the sum of all fits 16 bits.
	MostPiece = 1000
)

// A Band weighs the diagonals between one protein, the probe, and others. It serves one goroutine.
type Band struct {
	unit      *unit
	length    int // of the probe
	padded    []byte
	profile   []int8
	rowStarts [256]int32 // in the profile, by letter
	floors    [bandLanes]uint16
}

// NewBand returns a Band that uses a kernel which the processor has.
func NewBand(kernel editdist.Kernel) *Band { return &Band{unit: unitOf(kernel)} }

// SetProbe sets the protein that others are held against.
func (b *Band) SetProbe(letters []byte) {
	b.length = len(letters)
	b.padded = resize(b.padded, roundUp(len(letters), bandLanes)+2*bandLanes)
	copy(b.padded, paddings[:bandLanes])
	copy(b.padded[bandLanes+copy(b.padded[bandLanes:], letters):], paddings[:])
	b.profile = resize(b.profile, codes*len(b.padded))
	b.unit.profile(b.profile, b.padded, plainScores[:codes])
	for letter := byte('A'); letter <= 'Z'; letter++ { // '*' has the first row
		b.rowStarts[letter] = int32(code(letter) * len(b.padded))
	}
}

// Weight returns the sum, over the band around a diagonal, of what the best piece of each scores
// above floor. A diagonal is a place in the probe less the place in the other protein
// that it is aligned with. Some of the band must cross the matrix.
func (b *Band) Weight(letters []byte, diagonal, floor int) int {
	if int(b.floors[0]) != floor || b.floors[bandLanes-1] == 0 {
		fillWith(b.floors[:], uint16(floor))
		b.floors[bandLanes-1] = MostPiece
	}
	first, end := max(-diagonal-bandReach, 0), min(b.length-diagonal+bandReach, len(letters))
	return b.unit.band(b.profile[bandLanes+first+diagonal-bandReach:], &b.rowStarts, letters[first:end], &b.floors)
}

func portableBand(profile []int8, rowStarts *[256]int32, letters []byte, floors *[bandLanes]uint16) (weight int) {
	for lane, floor := range floors {
		score, best := 0, 0
		for i, letter := range letters {
			score = max(score+int(profile[int(rowStarts[letter])+lane+i]), 0)
			best = max(best, score)
		}
		weight += max(min(best, MostPiece)-int(floor), 0)
	}
	return weight
}
