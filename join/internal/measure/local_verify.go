package measure

import (
	"bytes"

	"seqjoin/join/internal/waterman"
)

// Every score comes from the whole matrix. But where most candidates are strangers, as in
// a complete search, a screen first proves that of 32 or 64 at a time, several times
// faster. It drops no pair that could reach the score, so using it changes only the time.

const (
	// screenSpeed is how many cells the screen takes in the time of one of the aligner's.
	screenSpeed = 5
	// The share of strangers is a running mean over about this many candidates.
	strangerMemory = 64
)

// NewVerifier implements Measure.
func (l *Local) NewVerifier() Verifier {
	return &localVerifier{localComparer: localComparer{waterman.NewAligner(l.kernel)}, Local: l, screen: waterman.NewScreen(l.kernel)}
}

// NewPairTest implements Costly.
func (l *Local) NewPairTest() func(a, b []byte) bool {
	v := &localVerifier{localComparer: localComparer{waterman.NewAligner(l.kernel)}, Local: l}
	return func(a, b []byte) bool { return v.judge(a, b).Similar }
}

type localVerifier struct {
	*Local
	localComparer

	screen    *waterman.Screen // nil if the kernel has none
	group     [][]byte
	strangers float64 // the share of recent candidates that it dropped, or would have
}

func (v *localVerifier) Verify(batch *Batch, scores []Score) {
	clear(scores)
	for first, end := 0, 0; first < len(scores); first = end {
		probe := batch.Candidates[first].Probe
		for end < len(scores) && batch.Candidates[end].Probe == probe {
			end++
		}
		v.verifyProbe(batch, batch.Probes[probe], batch.Candidates[first:end], scores[first:end])
	}
}

// verifyProbe starts with the last candidates, which are the longest. One that is far
// longer than its neighbours would leave their lanes idle, and is aligned alone.
func (v *localVerifier) verifyProbe(batch *Batch, probe []byte, candidates []Candidate, scores []Score) {
	screenHasProbe := false
	for end := len(candidates); end > 0; {
		if !v.fillGroup(batch, probe, candidates[:end]) {
			end--
			scores[end] = v.judge(probe, batch.Indexed.At(int(candidates[end].Indexed)))
			continue
		}
		if !screenHasProbe {
			v.screen.SetProbe(probe)
			screenHasProbe = true
		}
		end -= len(v.group)
		shortest := len(probe)
		for _, letters := range v.group {
			shortest = min(shortest, len(letters))
		}
		passing := v.screen.Passing(v.group, v.LeastScore(shortest))
		for i, letters := range v.group {
			if passing>>i&1 == 1 || bytes.Equal(probe, letters) {
				scores[end+i] = v.judge(probe, letters)
			} else {
				v.note(true)
			}
		}
	}
}

// fillGroup takes the last candidates, and tells whether they are worth screening.
func (v *localVerifier) fillGroup(batch *Batch, probe []byte, candidates []Candidate) bool {
	if v.screen == nil || len(probe) > waterman.LongestProbe {
		return false
	}
	sum, longest := 0, 0
	v.group = v.group[:0]
	for _, c := range candidates[max(len(candidates)-v.screen.Lanes(), 0):] {
		letters := batch.Indexed.At(int(c.Indexed))
		v.group, sum, longest = append(v.group, letters), sum+len(letters), max(longest, len(letters))
	}
	return v.strangers*screenSpeed*float64(sum) > float64(v.screen.Lanes()*longest)
}

func (v *localVerifier) note(stranger bool) {
	v.strangers += (float64(oneIf(stranger)) - v.strangers) / strangerMemory
}

func (v *localVerifier) judge(probe, indexed []byte) Score {
	if bytes.Equal(probe, indexed) {
		return v.Copies(probe)
	}
	score, endA, endB := v.aligner.Score(probe, indexed)
	least := v.LeastScore(min(len(probe), len(indexed)))
	v.note(waterman.LikelyScreened(score, least))
	if score < least || !v.covers(endA, len(probe), endB, len(indexed)) {
		return Score{}
	}
	if v.brief && v.Identity.Value() == 0 && v.Coverage.Value() == 0 {
		return newLocalScore(&waterman.Alignment{Score: score})
	}
	a := v.aligner.Trace()
	if a.Identical < v.Identity.Of(a.Columns) || !v.covers(a.EndA-a.StartA, len(probe), a.EndB-a.StartB, len(indexed)) {
		return Score{}
	}
	return newLocalScore(&a)
}

// NewComparer implements Reported.
func (l *Local) NewComparer() Comparer { return localComparer{waterman.NewAligner(l.kernel)} }

type localComparer struct{ aligner *waterman.Aligner }

func (c localComparer) Copies(letters []byte) Score {
	a := c.aligner.Align(letters, letters)
	score := newLocalScore(&a)
	score.Value |= ofCopies
	return score
}

func (c localComparer) Compare(a, b []byte) (Score, error) {
	if bytes.Equal(a, b) {
		return c.Copies(a), nil
	}
	return newLocalScore(new(c.aligner.Align(a, b))), nil
}
