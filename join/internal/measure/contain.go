package measure

import (
	"math"
	"slices"
	"sort"

	"seqjoin/editdist"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// Contain counts the edits that turn the shorter sequence into a substring of
// the longer. For equal lengths it takes the lesser of both ways, unless only one
// way counts: then each way is a pair of its own, and the job picks.
type Contain struct {
	plainEdits
	cover  job.Share
	oneWay bool
	// placeless spares the work of finding where the shorter starts.
	placeless bool
}

func init() {
	register(Kind{
		Flag: "contain", asked: func(s *job.Settings) bool { return s.Contain }, build: newContain,
		flags: func(s *job.Settings, threshold columns.Flags) columns.Flags {
			return threshold.Switch("contain", true).Switch("one-way", s.OneWay).Number("min-cover", s.MinCover.Value())
		},
	})
}

func newContain(s *job.Settings, o Options) Reported {
	return &Contain{plainEdits: plainEdits{newEdits(s)}, cover: s.MinCover, oneWay: s.OneWay, placeless: o.Brief}
}

// Basis implements Measure.
func (*Contain) Basis(lengthA, lengthB int) int { return min(lengthA, lengthB) }

// Distance implements Measure.
func (c *Contain) Distance(score Score, lengthA, lengthB int) uint64 {
	return editShare(score, c.Basis(lengthA, lengthB))
}

// Partners implements Measure: only the cover bounds them.
func (c *Contain) Partners(length int) (shortest, longest int) {
	return partnersByCover(c.cover, length)
}

func partnersByCover(cover job.Share, length int) (shortest, longest int) {
	if cover == (job.Share{}) {
		return 0, Longest
	}
	return cover.Of(length), sort.Search(Longest, func(longer int) bool { return cover.Of(longer) > length }) - 1
}

// Reach implements Measure: the shorter may lie anywhere.
func (*Contain) Reach(int) int { return Longest }

// Directed implements Measure.
func (*Contain) Directed() bool { return true }

// Price implements Measure: a band of diagonals is tried at each place.
func (c *Contain) Price(basis, other float64) float64 {
	const leastBand = 64 // a word's bits
	limit := float64(c.threshold.Edits(int(basis)))
	return c.plainEdits.Price(basis, basis) * max((other-basis+2*limit+1)/max(limit+1, leastBand), 1)
}

// NewVerifier implements Measure.
func (c *Contain) NewVerifier() Verifier { return &containVerifier{Contain: c, kernel: c.newKernel()} }

type containVerifier struct {
	*Contain
	kernel *editdist.Verifier

	windows    []editdist.Window
	owners     []windowOwner
	places     []editdist.Place
	pairs      []editdist.Pair
	mismatches []int
}

// A windowOwner is the candidate and the strand that a window is for.
type windowOwner struct {
	candidate int32
	reverse   bool
}

func (v *containVerifier) Verify(batch *Batch, scores []Score) {
	clear(scores)
	v.windows, v.owners = v.windows[:0], v.owners[:0]
	v.countMismatches(batch)
	for i, c := range batch.Candidates {
		w := editdist.Window{Inner: v.pairs[i].B, First: int(c.First), Last: int(c.Last), Limit: v.pairs[i].Limit}
		if mismatches := v.mismatches[i]; mismatches >= 0 {
			if v.settledByMismatches(batch, i) {
				scores[i] = placedScore(mismatches, false, 0, len(w.Inner))
				scores[i].Mutual = !v.oneWay
				continue
			}
			w.Limit = mismatches // the best place has no more edits, and a lower limit narrows the band
		}
		if c.Strand == Anywhere {
			w.First, w.Last = math.MinInt, math.MaxInt
		}
		if c.Strand != Reverse {
			w.Outer = batch.Probes[c.Probe]
			v.add(w, i, false)
		}
		if c.Strand != Forward && v.bothStrands {
			w.Outer = batch.Reversed[c.Probe]
			v.add(w, i, true)
		}
	}
	for i, place := range v.search() {
		if best := &scores[v.owners[i].candidate]; place.Edits >= 0 && (!best.Similar || uint64(place.Edits) < best.Value) {
			*best = v.score(&v.windows[i], place, v.owners[i].reverse)
		}
	}
	if !v.oneWay {
		v.yieldToOtherWay(batch, scores)
	}
}

// countMismatches compares the candidates of equal length letter by letter. In a family
// of proteins those are half of the similar pairs, and most are within the limit even so.
func (v *containVerifier) countMismatches(batch *Batch) {
	n := len(batch.Candidates)
	v.pairs, v.mismatches = slices.Grow(v.pairs[:0], n)[:n], slices.Grow(v.mismatches[:0], n)[:n]
	for i, c := range batch.Candidates {
		pair := &v.pairs[i]
		pair.A, pair.B = batch.Probes[c.Probe], batch.Indexed.At(int(c.Indexed))
		pair.Limit = v.threshold.Edits(len(pair.B))
	}
	v.kernel.Mismatches(v.pairs, v.mismatches)
}

// settledByMismatches tells that a candidate needs no alignment, either way round. With
// both strands it does, since the other strand's score would be held against its own.
func (v *containVerifier) settledByMismatches(batch *Batch, candidate int) bool {
	return batch.Unscored && !v.bothStrands && v.mismatches[candidate] >= 0
}

func (v *containVerifier) add(w editdist.Window, candidate int, reverse bool) {
	v.windows, v.owners = append(v.windows, w), append(v.owners, windowOwner{int32(candidate), reverse})
}

func (v *containVerifier) search() []editdist.Place {
	v.places = slices.Grow(v.places[:0], len(v.windows))[:len(v.windows)]
	v.kernel.Places(v.windows, v.places)
	return v.places
}

func (v *containVerifier) score(w *editdist.Window, place editdist.Place, reverse bool) Score {
	start, end := 0, place.End
	if !v.placeless {
		start = v.kernel.Start(w.Inner, w.Outer, place)
	}
	if reverse {
		start, end = len(w.Outer)-end, len(w.Outer)-start
	}
	return placedScore(place.Edits, reverse, start, end)
}

// yieldToOtherWay is for pairs of equal length, which are met once each way
// round. The worse way gives up its score.
func (v *containVerifier) yieldToOtherWay(batch *Batch, scores []Score) {
	v.windows, v.owners = v.windows[:0], v.owners[:0]
	for i, c := range batch.Candidates {
		outer := v.pairs[i].B
		if scores[i].Similar && len(outer) == len(batch.Probes[c.Probe]) && !v.settledByMismatches(batch, i) {
			w := editdist.Window{Inner: batch.Probes[c.Probe], Outer: outer, First: math.MinInt, Last: math.MaxInt, Limit: int(scores[i].Value)}
			v.add(w, i, false)
			if v.bothStrands {
				w.Inner = batch.Reversed[c.Probe]
				v.add(w, i, true)
			}
		}
	}
	for i, place := range v.search() {
		switch s, reverse := &scores[v.owners[i].candidate], v.owners[i].reverse; {
		case place.Edits < 0:
		case uint64(place.Edits) < s.Value, s.Reverse && !reverse:
			s.Similar = false
		case s.Reverse == reverse:
			s.Mutual = true
		}
	}
}
