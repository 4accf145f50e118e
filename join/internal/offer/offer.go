// Package offer is where each scheme says what it can do for a class of pairs, and at
// what price. A scheme is one file here: it returns nothing for a measure that it
// does not serve, and otherwise one Offer for each setting that is worth a look.
// Package plan chooses among the offers, and knows no scheme by name.
//
// A price is in nanoseconds of one core. Only the ratios matter much, and they are
// the same on every machine, so that the plan is. A wrong price can cost time, but
// cannot make a lossless scheme miss a pair.
package offer

import (
	"sync"

	"seqjoin/join/internal/scheme"
	"seqjoin/join/job"
)

// A Scheme makes offers. It serves one job, whose goroutines may use it at once.
type Scheme interface {
	// Method returns the name of the -method that it stands for.
	Method() string
	Offers(c *Class, aim Aim) []Offer
}

// Lossless returns the schemes that miss no pair.
func Lossless() []Scheme {
	return []Scheme{everyPair{}, chunks{}, new(segments), ends{}, columns{}, prefix{}, new(bands)}
}

// Lossy returns the schemes that a join may take unasked, to trade recall for time.
func Lossy() []Scheme { return append(Symmetric(), MRSF{}) }

// Symmetric returns those of them that find a pair whichever of the two is indexed.
// A clustering needs that, since it divides its work by the machine.
func Symmetric() []Scheme { return []Scheme{Kmers{}, Seeds{}} }

// Widest returns the settings that miss least, whatever the aim, of the filters that have no lossless one beside them.
func Widest() []Scheme { return []Scheme{Seeds{widest: true}} }

// An Aim tells a lossy scheme what its settings must find.
type Aim struct {
	// Miss is the chance with which they may miss a pair at the threshold.
	Miss float64
	// Effort says how hard that pair is to find, and multiplies its edits. Real edits come in
	// clumps, and spoil only as many keys as fewer random ones would: at 0.8, as four fifths
	// of them. At 1 they lie in random places, and the setting must hold with no proof from
	// the input. So from 1 on a scheme takes only what its arithmetic covers, and may cost much more.
	Effort float64
	// Similar is the share of all pairs, whatever their lengths, that are similar, if a search has shown that.
	Similar float64
}

// An Offer is one setting of a scheme, for one class.
type Offer struct {
	Setting Setting
	// Miss is the chance of missing the aim's pair. It is 0 only if the setting is lossless.
	Miss float64
	// Certain tells that no pair within the threshold is missed more readily, whatever its letters.
	Certain bool
	// AllowsCodes tells that it also finds the pairs in which a code such as N matches.
	AllowsCodes bool

	Keying
	Work   Work // for one pair of the class, by the scheme's model
	Prices Work // of one match, and of one candidate

	// Trial, if set, lets the planner count the work on its sample. It gets the rows.
	Trial func(rows [][]byte) scheme.Trial
	// Build returns the setting for neighbouring classes that all chose it, merged into one.
	Build func(merged *Class) []scheme.Class
}

// Price returns that of the class's own sequences and pairs, if a pair takes this work.
func (o *Offer) Price(c *Class, w Work) float64 {
	return o.Own + c.Pairs*(w.Matches*o.Prices.Matches+w.Candidates*o.Prices.Candidates)
}

// A Setting names an offer. Neighbouring classes with the same one are searched together.
type Setting struct {
	Scheme string
	Values [6]int // the first is the one on which the work depends most
}

// Keying is the price of making, indexing and looking up keys.
type Keying struct {
	Own float64 // for the sequences of the class's own lengths
	// For their shorter and longer partners. A neighbour with the same setting keys those anyway.
	Shorter, Longer float64
}

// Work is what a filter does beyond keying: it counts matches, and has candidates verified.
type Work struct{ Matches, Candidates float64 }

// A Price is that of keying one sequence.
type Price struct{ Sequence, Letter float64 }

// keying applies the prices of a row and of a probe to a class.
func (c *Class) keying(row, probe Price) Keying {
	price := func(l load) float64 {
		return l.rows.sequences*row.Sequence + l.rows.letters*row.Letter + l.probes.sequences*probe.Sequence + l.probes.letters*probe.Letter
	}
	return Keying{price(c.own), price(c.shorter), price(c.longer)}
}

// keyingAlike is for a scheme that keys each sequence once, as a row and as a probe.
func (c *Class) keyingAlike(each Price) Keying {
	if c.Self {
		return c.keying(Price{}, each)
	}
	return c.keying(each, each)
}

// with returns the class as the pipeline takes it, with the keys' name and values for its figures.
func (c *Class) with(keys string, values map[string]int, s scheme.Scheme) []scheme.Class {
	parameters := job.Parameters{MinLength: c.Shortest, MaxLength: c.Longest, Keys: keys, Values: values}
	return []scheme.Class{{Parameters: parameters, Scheme: s, Shortest: c.Shortest, Longest: c.Longest}}
}

// A Memo keeps answers. A clustering plans thousands of parts of its input, and asks the
// same questions again and again.
type Memo[K comparable, V any] struct {
	mu      sync.Mutex
	answers map[K]V
}

// Known returns an answer that was kept.
func (m *Memo[K, V]) Known(question K) (answer V, ok bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	answer, ok = m.answers[question]
	return answer, ok
}

// Answer returns the answer that was kept, or else works it out and keeps it.
func (m *Memo[K, V]) Answer(question K, workOut func() V) V {
	answer, ok := m.Known(question)
	if ok {
		return answer
	}
	answer = workOut()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.answers == nil {
		m.answers = map[K]V{}
	}
	m.answers[question] = answer
	return answer
}
