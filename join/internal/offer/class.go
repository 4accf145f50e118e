package offer

import (
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/sample"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A short pair needs other keys than a long one. So the pairs are cut into classes
// by their basis: the longer of the two lengths, or the shorter where that one lies
// inside the other. A pair's class then depends on the pair alone, and not on which
// of its sequences is indexed, or on how a search is divided.

const (
	// Up to here each length is a class, since one letter changes much.
	longestAlone = 32
	// Beyond, a class is a quarter longer than the one before. Prices change too slowly for less to matter.
	classRatio = 1.25
	// Streaming pays where the probes are very many.
	streamedProbes = 1000
)

// A Job is what all classes have in common.
type Job struct {
	Measure  measure.Measure
	Settings *job.Settings
	Sample   *sample.Sample
	// These are zero unless codes such as N match other letters.
	Codes   sample.Codes
	HasCode func(letters []byte) bool
}

// Scale lets each pair stand for that many. Tests raise it, to get a large input's plan for a small one.
var Scale = 1.0

// NewJob samples the sides of a problem.
func NewJob(m measure.Measure, settings *job.Settings, whole Problem) (*Job, error) {
	s, err := sample.Draw(whole.Indexed, whole.Probes, settings.Kernel)
	if err != nil {
		return nil, err
	}
	j := &Job{Measure: m, Settings: settings, Sample: s}
	if byEdits, ok := m.(measure.ByEdits); ok && byEdits.Codes().Mode == job.AmbiguousMatch {
		j.Codes, j.HasCode = s.Codes(&byEdits.Codes().Is), byEdits.Codes().In
	}
	return j, nil
}

// A Problem is the sequences to be paired.
type Problem struct {
	Indexed, Probes store.Range
	Self            bool
	// Streamed says that the probes are yet to be read, and Probes only stands in for them.
	Streamed bool
	Way      Way
}

// A Way says which side must lie in the other, under a directed measure.
type Way int

// The ways. Swapping the sides changes the sign.
const (
	ProbesInside Way = iota - 1
	EitherWay
	IndexedInside
)

// Sides returns the problem as each of its sides sees it: with that one indexed.
func (p Problem) Sides() []Problem {
	if p.Self {
		return []Problem{p}
	}
	return []Problem{p, p.Swapped()}
}

// Swapped returns the problem with its sides exchanged.
func (p Problem) Swapped() Problem {
	p.Indexed, p.Probes, p.Way = p.Probes, p.Indexed, -p.Way
	return p
}

// A Class is the pairs of a problem whose basis lies in a range of lengths.
type Class struct {
	*Job
	Problem
	Shortest, Longest int
	Number            int // the same for the same lengths in any problem

	Length        float64 // the mean basis
	PartnerLength float64 // the mean of the other length
	Sequences     float64 // that have a basis for their length, on the side that has fewer
	Pairs         float64 // within the length filter and a group, once for each strand
	// Coded narrows it to the pairs in which a sequence has a code.
	Coded bool

	// What must be keyed: the sequences of its own lengths, and their partners outside those.
	own, shorter, longer load
}

type load struct{ rows, probes amount }

type amount struct{ sequences, letters float64 }

func (a *amount) add(r store.Range, times float64) {
	a.sequences += times * float64(r.Len())
	a.letters += times * float64(r.Letters())
}

// Cut returns the classes of a problem, in order of length.
func (j *Job) Cut(p Problem) (classes []*Class) {
	for from, number := 1, 0; from < measure.Longest; number++ {
		to := from
		if from > longestAlone {
			to = min(int(float64(from)*classRatio), measure.Longest)
		}
		c := &Class{Job: j, Problem: p, Shortest: to + 1, Number: number}
		for _, side := range [...]store.Range{p.Indexed, p.Probes} {
			if own := side.Lengths(from, to); own.Len() > 0 {
				c.Shortest, c.Longest = min(c.Shortest, own.Shortest()), max(c.Longest, own.Longest())
			}
		}
		if c.Longest > 0 {
			c.measure()
			classes = append(classes, c)
		}
		from = to + 1
	}
	for i := 0; p.Streamed && !j.Measure.Directed() && i < len(classes); i++ { // a probe may have any length
		_, classes[i].Longest = j.Measure.Partners(classes[i].Longest)
		if i+1 < len(classes) {
			classes[i].Longest = min(classes[i].Longest, classes[i+1].Shortest-1)
		}
	}
	return classes
}

// Through returns the class that reaches from c to a later one.
func (c *Class) Through(last *Class) *Class {
	merged := &Class{Job: c.Job, Problem: c.Problem, Shortest: c.Shortest, Longest: last.Longest, Coded: c.Coded}
	merged.measure()
	return merged
}

// WithCodes returns the class of those pairs in which a sequence has a code.
func (c *Class) WithCodes() *Class {
	coded := *c
	coded.Coded = true
	return &coded
}

// measure fills in the figures of a class whose lengths are set.
func (c *Class) measure() {
	switch {
	case !c.Measure.Directed():
		c.measureWhole()
	case c.Self || c.Streamed || c.Way == IndexedInside:
		c.measureInside(c.Indexed, c.Probes)
	case c.Way == ProbesInside:
		c.measureInside(c.Probes, c.Indexed)
	default: // each side is indexed in turn
		c.measureInside(c.Indexed, c.Probes)
		c.measureInside(c.Probes, c.Indexed)
	}
	c.Pairs *= c.probeScale() * c.Sample.SameGroup * Scale
}

// measureWhole is for a measure under which the basis is the longer length.
func (c *Class) measureWhole() {
	shortestPartner, _ := c.Measure.Partners(c.Shortest)
	rows, probes := c.Indexed.Lengths(c.Shortest, c.Longest), c.Probes.Lengths(c.Shortest, c.Longest)
	c.own.rows.add(rows, 1)
	c.own.probes.add(probes, c.probeScale())
	c.shorter.probes.add(c.Probes.Lengths(shortestPartner, c.Shortest-1), c.probeScale())

	var own amount
	own.add(rows, 1)
	noLonger := func(side store.Range, length int) store.Range {
		shortest, _ := c.Measure.Partners(length)
		return side.Lengths(shortest, length)
	}
	if c.Self {
		c.Pairs = pairsOf(rows, func(length, position int) int { return noLonger(c.Probes, length).Slice(0, position).Len() })
	} else {
		own.add(probes, 1)
		c.shorter.rows.add(c.Indexed.Lengths(shortestPartner, c.Shortest-1), 1)
		c.Pairs = pairsOf(rows, func(length, _ int) int { return noLonger(c.Probes, length).Len() }) +
			pairsOf(probes, func(length, _ int) int { return noLonger(c.Indexed, length).Lengths(0, length-1).Len() })
	}
	c.Sequences, c.Length = float64(min(rows.Len(), probes.Len())), max(own.letters/max(own.sequences, 1), float64(c.Shortest))
	c.PartnerLength = c.Length
	if partners := c.Probes.Lengths(shortestPartner, c.Longest); shortestPartner < c.Shortest/3 && partners.Len() > 0 { // or else they are about as long
		c.PartnerLength = float64(partners.Letters()) / float64(partners.Len())
	}
}

// measureInside adds the pairs in which a sequence of one side lies in one of the other.
func (c *Class) measureInside(inner, outer store.Range) {
	rows := inner.Lengths(c.Shortest, c.Longest)
	_, longestPartner := c.Measure.Partners(c.Longest)
	if rows.Len() > 0 && outer.Lengths(rows.Shortest(), longestPartner).Len() > 0 {
		c.own.rows.add(rows, 1)
		c.own.probes.add(outer.Lengths(c.Shortest, c.Longest), c.probeScale())
		c.longer.probes.add(outer.Lengths(c.Longest+1, longestPartner), c.probeScale())
		c.Pairs += pairsOf(rows, func(length, _ int) int {
			_, longest := c.Measure.Partners(length)
			return outer.Lengths(length, longest).Len()
		})
	}
	c.Sequences, c.Length = c.own.rows.sequences, max(c.own.rows.letters/max(c.own.rows.sequences, 1), float64(c.Shortest))
	c.PartnerLength = max((c.own.probes.letters+c.longer.probes.letters)/max(c.probes(), 1), c.Length)
}

// pairsOf returns about how many partners the sequences of r have in all.
func pairsOf(r store.Range, partners func(length, position int) int) (pairs float64) {
	const points = 6 // both ends among them; the number of partners changes smoothly with the length
	for i := 0; i < points && r.Len() > 0; i++ {
		position := r.Start + i*(r.Len()-1)/(points-1)
		pairs += float64(partners(r.LengthAt(position), position)) * float64(r.Len()) / points
	}
	return pairs
}

// probeScale returns how many probes each sequence of Probes stands for.
func (c *Class) probeScale() float64 {
	if c.Streamed {
		return c.strands() * streamedProbes
	}
	return c.strands()
}

func (j *Job) strands() float64 {
	if j.Measure.Reverses() {
		return 2
	}
	return 1
}

// probes returns how many a class has, with those of other lengths.
func (c *Class) probes() float64 {
	return c.own.probes.sequences + c.shorter.probes.sequences + c.longer.probes.sequences
}

// partners returns how many pairs each of the class's sequences is in.
func (c *Class) partners() float64 { return c.Pairs / max(c.Sequences, 1) }

// nearShare returns the share of all sequences that are within the length filter of one of the class.
func (c *Class) nearShare() float64 {
	return float64(c.Probes.Lengths(c.Measure.Partners(int(c.Length))).Len()+1) / float64(c.Probes.Len()+1)
}

// rowsMet returns how many rows are in the index that one probe looks into.
func (c *Class) rowsMet() float64 {
	shortest, longest := c.Measure.Partners(int(c.Length))
	if c.Measure.Directed() {
		longest = c.Longest
	} else if c.Self {
		shortest = int(c.Length)
	}
	return float64(c.Indexed.Lengths(shortest, longest).Len()) * Scale
}

// RowLengths returns those of the sequences that the class indexes.
func (c *Class) RowLengths() (shortest, longest int) {
	return scheme.RowLengths(c.Measure, c.Self, c.Shortest, c.Longest)
}

// VerifyPrice returns that of one candidate.
func (c *Class) VerifyPrice() float64 { return c.Measure.Price(c.Length, c.PartnerLength) }

func (j *Job) hashing() scheme.Hashing {
	return scheme.Hashing{Seed: j.Settings.Seed, Kernel: j.Settings.Kernel}
}
