package plan

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"sync"

	"seqjoin/editdist"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
)

// A model that knows only the letters' frequencies cannot see that receptors share
// their ends, or reads an adapter, and keys that lie there make a search quadratic.
// So a scheme that the model likes is tried out: it joins a sample, and its matches
// and candidates are counted. A trial can only raise a price, so most need none.

const (
	// A class that takes less than this even if every pair is verified is not worth a trial.
	leastStake = 2e6
)

// trials are a profile's samples of the two sides of a join, and what was learnt
// from them. A clustering plans thousands of parts of its input, and asks the same
// questions again and again.
type trials struct {
	rows, probes specimens
	twoSided     bool
	letters      int       // on each side of a class's trial
	distances    []float64 // of some pairs, in rising order, if the sequences share much

	mu       sync.Mutex // held while options are tried
	spent    float64    // on those trials
	outcomes map[trialName]outcome
	cuttings map[cuttingsName]*cuttings
}

func (t *trials) sample(r store.Range) (err error) {
	const leastLetters, part = 32 << 10, 512 // a trial stays under a millisecond, or a small part of the search
	t.probes, err = sampleSpecimens(r)
	t.rows, t.letters = t.probes, max(leastLetters, int(r.Letters()/part))
	return err
}

// measureDistances compares a few pairs, by their first letters.
func (t *trials) measureDistances(kernel editdist.Kernel) {
	const sampled, mostLetters = 32, 512
	few := t.probes.thinned(sampled)
	pairs, edits := make([]editdist.Pair, len(few)/2), make([]int, len(few)/2)
	for i := range pairs {
		a, b := few[2*i].letters, few[2*i+1].letters
		pairs[i] = editdist.Pair{A: a[:min(len(a), mostLetters)], B: b[:min(len(b), mostLetters)], Limit: mostLetters}
	}
	editdist.NewVerifier(kernel).Distances(pairs, edits)
	for i, pair := range pairs {
		t.distances = append(t.distances, float64(edits[i])/float64(len(pair.B)))
	}
	slices.Sort(t.distances)
}

// Against makes a profile of probes that of their join with another collection.
func (p *Profile) Against(indexed store.Range) (err error) {
	p.trials.rows, err = sampleSpecimens(indexed)
	p.trials.twoSided = true
	return err
}

// An outcome is what a scheme gives for one pair within the length filter and the group.
type outcome struct{ matches, candidates float64 }

// A trialName tells trials apart.
type trialName struct {
	keys       string
	parameters [2]int
	first, end int // of the rows among the specimens
	edits      int
	self       bool
}

func remember[K comparable, V outcome | *cuttings](known *map[K]V, name K, learn func() V) V {
	value, ok := (*known)[name]
	if !ok {
		if value = learn(); *known == nil {
			*known = map[K]V{}
		}
		(*known)[name] = value
	}
	return value
}

// A price is the model's for one sequence: what it would cost among strangers, and what it adds for shared words.
type price struct{ own, shared float64 }

func (p price) total() float64 { return p.own + p.shared }

// An option has the price that the model gives it. try returns the choice, at its price after a trial.
type option struct {
	cost float64
	try  func() choice
}

func byCost(options []option) []option {
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(a.cost, b.cost) })
	return options
}

// cheapest tries options in turn until no other can be cheaper, or could make up for
// the trials. Its choice has no keys if all cost at least so much.
func (p *Planner) cheapest(s shape, options []option, most float64) choice {
	const trialsPart = 16 // of what the class will cost
	t, best := &p.Profile.trials, choice{cost: most}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.spent = 0
	for _, o := range options {
		if o.cost >= best.cost || t.spent*trialsPart > best.cost*float64(s.Len()) {
			break
		}
		if tried := o.try(); tried.cost < best.cost {
			best = tried
		}
	}
	return best
}

// worthTrials tells whether the model may be blind to something that could cost much.
func (p *Planner) worthTrials(s shape) bool {
	// In short sequences, what is shared may be shorter than the q-grams of a profile.
	shares := s.length < shortLength || s.partners*p.Profile.conserved(float64(profiledGrams[0])) > 1
	return shares && float64(s.Len())*s.partners*s.verifyCost() > leastStake && !p.amongRelatives(s)
}

// amongRelatives tells whether the input is long sequences of which many pairs are
// nearly similar. No keys can part those, and the model knows of them.
func (p *Planner) amongRelatives(s shape) bool {
	const nearly = 2 // times the edits
	distances := p.Profile.trials.distances
	return s.length >= shortLength && len(distances) > 0 && distances[len(distances)/4] <= nearly*s.edits/s.length
}

// tryClass returns the price of a scheme for a whole class: the model's, unless a trial
// shows a higher one. If it can key any length, classes of about the same share a trial.
func (p *Planner) tryClass(s shape, name trialName, modelled price, anyLength bool, newTrial func(rows [][]byte) scheme.Trial) float64 {
	if !p.worthTrials(s) {
		return modelled.total()
	}
	t := &p.Profile.trials
	if name.first, name.end = t.rows.from(s.Shortest()), t.rows.from(s.Longest()+1); anyLength {
		grain := 1 << bits.Len(uint(name.end-name.first)/8)
		name.first, name.end = name.first/grain*grain, min((name.end+grain-1)/grain*grain, len(t.rows))
	}
	name.edits, name.self = int(s.edits), p.longestProbe == 0
	tried := remember(&t.outcomes, name, func() outcome {
		most := t.letters / int(s.length)
		rows := t.rows[name.first:name.end].thinned(most)
		return p.join(newTrial(rows.letters()), rows, most)
	})
	measured := s.partners * (tried.matches*(scanCost+matchCost) + tried.candidates*s.verifyCost())
	return max(modelled.total(), modelled.own/2+measured) // up to half of its own is chance, which a trial sees too
}

// trySampled returns a sampled choice, or the lossless one where the sampled words
// lie in a stretch that strangers share and lossless keys can avoid.
func (p *Planner) trySampled(s shape, c choice) choice {
	const blind = 4 // times the model's price; a sketch dismisses what a trial takes to be verified
	if !p.worthTrials(s) {
		return c
	}
	t, name := &p.Profile.trials, trialName{keys: fmt.Sprint(c.keys, c.values)}
	t.mu.Lock()
	cost := p.tryClass(s, name, price{own: c.cost}, false, func([][]byte) scheme.Trial { return c.scheme.Trial() }) / blind
	t.mu.Unlock()
	c.cost = max(c.cost, cost)
	exact := p.chooseExact(s)
	if _, least := p.segmentEach(s, exact.cost); least*blind < c.cost {
		return exact
	}
	return c
}
