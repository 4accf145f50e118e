package sample

import (
	"math"

	"seqjoin/editdist"
	"seqjoin/join/internal/shuffle"
	"seqjoin/minhash"
)

const (
	// The figures are taken from this much of the sample, in about a millisecond.
	measuredSequences, measuredLetters = 512, 192 << 10
	// Real sequences repeat short words more than their letters alone predict.
	wordBias = 1.08
	// A longer run of one letter than real sequences have by chance.
	longRun = 12
)

// measuredGrams are the q for which a sample measures what sequences share.
var measuredGrams = [...]int{8, 16, 32}

func (s *Sample) measureLetters(kernel editdist.Kernel) {
	few := s.Probes.Within(measuredLetters).Thinned(measuredSequences).Letters()
	for i, letters := range few {
		few[i] = letters[:min(len(letters), measuredLetters)]
	}
	s.countLetters(few)
	for i, q := range measuredGrams {
		s.shared[i] = s.measureShared(few, q, kernel)
	}
}

// countLetters counts a long run only up to where it is one, since it tells nothing of the other letters.
func (s *Sample) countLetters(sequences [][]byte) {
	const maskedPart = 32 // with less of it in long runs, a sequence shares few keys because of them
	var counts [256]float64
	for _, letters := range sequences {
		run, masked := 0, 0
		for i, letter := range letters {
			if i > 0 && letter != letters[i-1] {
				run = 0
			}
			run++
			if run < longRun {
				counts[letter]++
			} else {
				masked++
			}
		}
		s.LongRuns = s.LongRuns || masked*maskedPart > len(letters)
	}
	var total, squares float64
	for _, count := range counts {
		total += count
		squares += count * count
	}
	s.LetterMatch = min(max(squares/max(total*total, 1), 0.01), 0.9)
}

// measureShared returns the mean part of one sequence's q-grams that another has too, beyond chance.
func (s *Sample) measureShared(sequences [][]byte, q int, kernel editdist.Kernel) float64 {
	const (
		ownerMask = measuredSequences - 1 // the low bits of an entry tell whose q-gram it is
		keptPart  = 4                     // one q-gram in four is enough, if it is the same in every sequence
	)
	hasher := minhash.NewHasher(q, 0, kernel)
	var hashes, grams []uint64
	for owner, letters := range sequences {
		hashes = hasher.Grams(hashes[:0], letters)
		for _, hash := range hashes {
			if hash <= math.MaxUint64/keptPart {
				grams = append(grams, hash&^ownerMask|uint64(owner))
			}
		}
	}
	if len(sequences) < 2 || len(grams) == 0 {
		return 0
	}
	shuffle.SortWords(grams, make([]uint64, len(grams)))
	var pairs, earlier float64
	for i := 1; i < len(grams); i++ {
		if grams[i]^grams[i-1] > ownerMask {
			earlier = 0
		} else if grams[i] != grams[i-1] {
			earlier++
			pairs += earlier
		}
	}
	meanGrams := float64(len(grams)) * keptPart / float64(len(sequences))
	return max(2*pairs/float64(len(grams)*(len(sequences)-1))-meanGrams*s.GramMatch(float64(q)), 0)
}

// GramMatch returns the chance that two unrelated q-grams are equal.
func (s *Sample) GramMatch(q float64) float64 { return math.Pow(min(s.LetterMatch*wordBias, 0.95), q) }

// GramsToTell returns the q at which GramMatch falls to one in n.
func (s *Sample) GramsToTell(n float64) int {
	return max(int(math.Ceil(math.Log(n)/-math.Log(s.GramMatch(1)))), 1)
}

// Conserved returns the mean part of a sequence's q-grams that another has beyond chance.
// It is large where regions are conserved, as in rRNA. It is read off the measured
// points on a logarithmic scale.
func (s *Sample) Conserved(q float64) float64 {
	const floor, steepest = 1e-9, 0.05 // a sample cannot show less, or a faster fall
	i := 0
	if q > float64(measuredGrams[1]) {
		i = 1
	}
	near, far := max(s.shared[i], s.shared[i+1], floor), max(s.shared[i+1], floor)
	steps := (q - float64(measuredGrams[i])) / float64(measuredGrams[i+1]-measuredGrams[i])
	return min(near*math.Pow(max(far/near, steepest), steps), 1)
}

// Codes describes the sequences that have letters such as N.
type Codes struct {
	Share         float64 // of all sequences
	Letters, Runs float64 // the codes and the runs of them, for each letter of those sequences
}

// Codes counts the letters that are marked as codes.
func (s *Sample) Codes(is *[256]bool) Codes {
	var coded, letters, codes, runs float64
	for _, sequence := range s.Probes {
		before := codes
		for i, letter := range sequence.Letters {
			if !is[letter] {
				continue
			}
			codes++
			if i == 0 || !is[sequence.Letters[i-1]] {
				runs++
			}
		}
		if codes > before {
			coded++
			letters += float64(len(sequence.Letters))
		}
	}
	// Half a sequence is added, since a sample cannot show that there is none.
	return Codes{(coded + 0.5) / float64(len(s.Probes)+1), codes / max(letters, 1), runs / max(letters, 1)}
}
