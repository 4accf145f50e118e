package seeds

import (
	"encoding/binary"
	"math"

	"seqjoin/editdist"
)

// Nearly all hits of a seed are chance, and the letters beside it show that. Fetching them from
// each protein would be a cache miss for every hit. So a posting carries its flanks with it, 16
// letters from either side at four bits each, and sixteen postings are stored as one group:
//
//	byte 16*i + p    low half: letter i of the left flank of posting p; high half: of the right
//
// One shuffle then scores a letter of the probe against 16 postings, and a bucket is read as a stream.

// These mirror waterman/gen/flanks.go.
const (
	flankLetters  = 16
	groupPostings = 16
	groupBytes    = flankLetters * groupPostings
	lookupsAhead  = 8 // the vector kernels ask for the groups of a lookup this early, so they read beyond the last
)

// classScores are the means of their letters' scores, capped so that a flank's sum fits a byte.
var classScores = func() (scores [len(classes)][len(classes)]int8) {
	for a := range scores {
		for b := range scores {
			if scores[a][b] = -1; a > 0 && b > 0 {
				scores[a][b] = int8(min(math.RoundToEven(meanScore(a, b)), math.MaxInt8/flankLetters))
			}
		}
	}
	return scores
}()

// twoRows holds the rows of classScores for each two classes, so that one load fills a vector.
type twoRows [len(classes) * len(classes)][2][len(classes)]int8

const twoBytes = uint16(2 * len(classes))

var scoresOfTwos = func() *twoRows {
	rows := new(twoRows)
	for two := range rows {
		rows[two] = [2][len(classes)]int8{classScores[two%len(classes)], classScores[two/len(classes)]}
	}
	return rows
}()

// twoAt returns where the scores of a class and the next one are in scoresOfTwos, in bytes.
func twoAt(class, next byte) uint16 { return uint16(class|next<<4) * twoBytes }

// writeClasses writes those of a protein, between two flanks of class 0. The left flank
// of a seed then starts at the seed's own place.
func writeClasses(dst, letters []byte) {
	clear(dst[:flankLetters])
	inner := dst[flankLetters:][:len(letters)]
	for i, letter := range letters {
		inner[i] = classOf[letter]
	}
	clear(dst[flankLetters+len(letters):][:flankLetters])
}

// rightAt returns how far after its left flank a seed's right flank starts.
func (s shape) rightAt() int { return flankLetters + s.span() }

// packFlanks writes the two flanks that start with these classes as 16 bytes.
func packFlanks(dst *[flankLetters]byte, left, right *[flankLetters]byte) {
	e := binary.LittleEndian
	e.PutUint64(dst[:], e.Uint64(left[:])|e.Uint64(right[:])<<4)
	e.PutUint64(dst[8:], e.Uint64(left[8:])|e.Uint64(right[8:])<<4)
}

// A lookup is postings to hold against one seed of a probe.
type lookup struct {
	first, last uint32
	place       uint32 // of the seed, in its batch
	mostFailing int32  // the highest score of the flanks that does not pass
}

// A hit tells which postings of a group pass a lookup. Some may lie outside of it.
//
//	| group: 32 | a bit for each posting: 16 | lookup: 16 |
type hit uint64

// A flanksFunc does lookups until it has found len(hits) or more, which may exceed that by the
// groups of one lookup. Twos has a twoAt for each of the probes' classes, as writeClasses lays
// them out. A flank counts only if it scores above 0, since a gap may lie on one side.
type flanksFunc func(hits []hit, lookups []lookup, groups []byte, twos []uint16, scores *twoRows, rightAt int) (found, done int)

func flanksOf(kernel editdist.Kernel) flanksFunc {
	if f, ok := vectorFlanks[kernel]; ok {
		return f
	}
	return portableFlanks
}

func portableFlanks(hits []hit, lookups []lookup, groups []byte, twos []uint16, scores *twoRows, rightAt int) (found, done int) {
	for ; done < len(lookups) && found < len(hits); done++ {
		l := lookups[done]
		var leftScores, rightScores [flankLetters][16]int8
		for i := range flankLetters {
			leftScores[i], rightScores[i] = scores[twos[int(l.place)+i]/twoBytes][0], scores[twos[int(l.place)+rightAt+i]/twoBytes][0]
		}
		for number := l.first / groupPostings; number <= l.last/groupPostings; number++ {
			group, passing := (*[groupBytes]byte)(groups[int(number)*groupBytes:]), 0
			for p := range groupPostings {
				var left, right int32
				for i := range flankLetters {
					both := group[i*groupPostings+p]
					left, right = left+int32(leftScores[i][both&15]), right+int32(rightScores[i][both>>4])
				}
				if max(left, 0)+max(right, 0) > l.mostFailing {
					passing |= 1 << p
				}
			}
			if passing != 0 {
				hits[:found+1][found] = hit(number)<<32 | hit(passing)<<16 | hit(done)
				found++
			}
		}
	}
	return found, done
}
