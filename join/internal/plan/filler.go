package plan

import (
	"bytes"
	"slices"
	"sort"

	"seqjoin/join/internal/scheme"
)

// Runs of a filler, such as N or X, make unrelated sequences share keys, and so
// make a search quadratic. Deleting a letter from two sequences never raises
// their distance, so they can be keyed without it. All edits may then lie in
// what is left, and the parameters must allow for that. Sequences with too
// little left are a class of their own, and are keyed whole.

const (
	shortestRun = 12 // longer than real letters repeat by chance
	// With less filler than this, a sequence shares few keys because of it.
	harmlessFiller = 0.03
	mostFiller     = 0.6 // with more, the edits could be all that is left
)

// A filler is a letter that occurs mostly in long runs. Without shares, there is none.
type filler struct {
	letter scheme.Filler
	shares []float64 // of each sampled sequence, in rising order
}

func findFiller(sample [][]byte) (f filler) {
	var all, inRuns [256]int
	for _, letters := range sample {
		for start, end := 0, 0; start < len(letters); start = end {
			for end < len(letters) && letters[end] == letters[start] {
				end++
			}
			if all[letters[start]] += end - start; end-start >= shortestRun {
				inRuns[letters[start]] += end - start
			}
		}
	}
	most := 0
	for letter, n := range inRuns {
		if n > most && 2*n > all[letter] {
			f.letter, most = scheme.Filler(letter), n
		}
	}
	for i := 0; i < len(sample) && most > 0; i++ {
		f.shares = append(f.shares, float64(f.countIn(sample[i]))/float64(len(sample[i])))
	}
	slices.Sort(f.shares)
	return f
}

func (f filler) countIn(letters []byte) int { return bytes.Count(letters, []byte{byte(f.letter)}) }

// over returns the part of the sequences with more than this share of filler.
func (f filler) over(share float64) float64 {
	if len(f.shares) == 0 {
		return 0
	}
	return 1 - float64(sort.SearchFloat64s(f.shares, max(share, harmlessFiller)))/float64(len(f.shares))
}

func (f filler) median() float64 {
	if len(f.shares) == 0 {
		return 0
	}
	return f.shares[len(f.shares)/2]
}

// sampled returns the choices of a method that samples words, for one class:
// one, or two that divide its sequences by their share of filler.
func (p *Planner) sampled(s shape, given bool, choose func(shape) choice) []choice {
	if p.hamming() && !given { // whose lossless keys are cheaper still
		return []choice{p.chooseExact(s)}
	}
	f, whole := p.Profile.filler, p.orExact(s, choose(s), given)
	if !given && whole.miss > 0 && f.over(0) == 0 {
		whole = p.trySampled(s, whole)
	}
	if given || whole.miss == 0 || f.over(0) == 0 {
		return []choice{whole}
	}
	// meeting prices the pairs that the filler brings together, for the part of
	// the sequences that are indexed with it.
	meeting := func(part float64) float64 { return part * f.over(0) * s.partners * s.verifyCost() / 2 }
	best := []choice{whole}
	best[0].cost += meeting(f.over(0))
	least := best[0].cost
	for _, rank := range []float64{0.5, 0.9, 1} {
		// The margin is for the sequences that the sample did not show.
		share := min(f.shares[int(rank*float64(len(f.shares)-1))]*1.1+harmlessFiller, mostFiller)
		light, heavy := choose(s.without(share)), whole
		heavy.cost += meeting(f.over(share))
		if light.miss <= p.targetMiss() && light.chance <= uselessChance && light.cost+heavy.cost < least {
			isLight := func(letters []byte) bool { return float64(f.countIn(letters)) <= share*float64(len(letters)) }
			light.scheme = f.letter.KeyWithout(light.scheme, p.shortestPartner(s.without(share)))
			light.scheme.Indexes, heavy.scheme.Indexes = scheme.Selection{isLight}, scheme.Selection{not(isLight)}
			light.values["filler-percent"] = int(100 * share)
			best, least = []choice{light, heavy}, light.cost+heavy.cost
		}
	}
	if exact := p.chooseExact(s); exact.keys == exhaustive && exact.cost < 2*least {
		return []choice{exact}
	}
	return best
}

func not(test func([]byte) bool) func([]byte) bool {
	return func(letters []byte) bool { return !test(letters) }
}
