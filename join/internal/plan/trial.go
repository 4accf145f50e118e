package plan

import (
	"math"
	"math/bits"
	"slices"
	"sort"
	"sync"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
)

// A model that knows only the letters' frequencies cannot see that receptors share
// their ends, or reads an adapter, and keys that lie there make a search quadratic.
// So a scheme that the model likes is tried out: it joins a sample, and its matches
// and candidates are counted. A trial can only raise a price, so most need none.

const (
	// A sample of this many times the root of n sequences has 16 pairs for each of
	// the n. That shows one candidate a sequence, which is little beside its keys.
	specimensPerRoot = 4
	mostSpecimens    = 1 << 15
	specimenLetters  = 2 << 20
	// A trial ends at this many candidates, or matches: enough to know their rate.
	enoughCandidates, enoughMatches = 128, 1 << 14
	// A class that takes less than this even if every pair is verified is not worth a trial.
	leastStake = 2e6
)

// A specimen is a sequence of a sample.
type specimen struct {
	letters []byte
	group   uint64
	record  uint32
}

// specimens are in the order of their view, and so of length.
type specimens []specimen

func sampleSpecimens(r store.Range) (specimens, error) {
	if r.Len() == 0 {
		return nil, nil
	}
	seqs, err := r.SampleSequences(min(int(specimensPerRoot*math.Sqrt(float64(r.Len()))), mostSpecimens, int(specimenLetters*int64(r.Len())/r.Letters())))
	if err != nil {
		return nil, err
	}
	total, n := 0, 0
	for ; n < len(seqs) && total+int(seqs[n].Length) <= 2*specimenLetters; n++ { // a genome may be among them
		total += int(seqs[n].Length)
	}
	letters, sample := make([][]byte, n), make(specimens, n)
	err = r.GatherLetters(0, letters, seqs[:n], make([]byte, total*oneIf(r.Spilled())))
	for i := range sample {
		sample[i] = specimen{letters[i], seqs[i].Group, seqs[i].Record}
	}
	return sample, err
}

// from returns the place of the first specimen of at least this length.
func (s specimens) from(length int) int {
	return sort.Search(len(s), func(i int) bool { return len(s[i].letters) >= length })
}

func (s specimens) lengths(shortest, longest int) specimens {
	return s[s.from(shortest):s.from(min(longest, math.MaxInt32-1)+1)]
}

// thinned returns at most so many, evenly spread.
func (s specimens) thinned(most int) specimens {
	if len(s) <= most {
		return s
	}
	few := make(specimens, most)
	for i := range few {
		few[i] = s[i*len(s)/most]
	}
	return few
}

func (s specimens) letters() (all [][]byte) {
	for i := range s {
		all = append(all, s[i].letters)
	}
	return all
}

// trials are a profile's samples of the two sides of a join, and what was learnt
// from them. A clustering plans thousands of parts of its input, and asks the same
// questions again and again.
type trials struct {
	rows, probes specimens
	twoSided     bool
	letters      int // on each side of a class's trial

	mu       sync.Mutex // held while a class is planned
	outcomes map[trialName]outcome
	cuttings map[cuttingsName]*cuttings
}

func (t *trials) sample(r store.Range) (err error) {
	const leastLetters, part = 32 << 10, 512 // a trial stays under a millisecond, or a small part of the search
	t.probes, err = sampleSpecimens(r)
	t.rows, t.letters = t.probes, max(leastLetters, int(r.Letters()/part))
	return err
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

// cheapest tries options until no other can be cheaper. Its choice has no keys if all cost at least so much.
func cheapest(options []option, most float64) choice {
	best := choice{cost: most}
	sort.SliceStable(options, func(i, j int) bool { return options[i].cost < options[j].cost })
	for _, o := range options {
		if o.cost >= best.cost {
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
	return shares && float64(s.Len())*s.partners*s.verifyCost() > leastStake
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

// join runs a trial of these rows with some of their probes.
func (p *Planner) join(t scheme.Trial, rows specimens, mostProbes int) outcome {
	if len(rows) == 0 {
		return outcome{}
	}
	shortest, _ := p.probeLengths(len(rows[0].letters))
	_, longest := p.probeLengths(len(rows[len(rows)-1].letters))
	probes := p.Profile.trials.probes.lengths(shortest, longest).thinned(mostProbes)
	table := newTrialTable(t, rows)
	var pairs int
	var keys []index.Key
	var reversed []byte
	// Steps of a large prime visit all probes in an order in which any start is a fair sample.
	const stride = 40_009
	for n := 0; n < len(probes) && table.candidates < enoughCandidates && table.matches < enoughMatches; n++ {
		probe := &probes[n*stride%len(probes)]
		first, end := p.rowsOf(len(probe.letters), rows)
		if first == end {
			continue
		}
		pairs += end - first
		table.probe(probe, t.ProbeKeys(keys[:0], probe.letters), first, end, p.Measure.Reach(len(probe.letters)))
		if keys = table.keys; p.Measure.Reverses() {
			reversed, pairs = fasta.ReverseComplement(reversed[:0], probe.letters), pairs+end-first
			table.probe(probe, t.ProbeKeys(keys[:0], reversed), first, end, p.Measure.Reach(len(probe.letters)))
		}
	}
	// One or two may be luck, which a small sample would blow up.
	const luck = 2
	scale := max(1-luck/float64(max(table.met, 1)), 0) / float64(max(pairs, 1)) / p.Profile.sameGroup
	return outcome{float64(table.matches) * scale, min(float64(table.candidates)*scale, 1)}
}

// probeLengths returns those of the probes that an indexed sequence can meet.
func (p *Planner) probeLengths(length int) (shortest, longest int) {
	shortest, longest = pipeline.ProbeLengths(p.Measure, length)
	if p.longestProbe == 0 {
		longest = length
	}
	return max(shortest, 1), longest
}

// rowsOf returns the places of the rows that a probe meets.
func (p *Planner) rowsOf(length int, rows specimens) (first, end int) {
	shortest, longest := p.Measure.Partners(length)
	if p.longestProbe == 0 {
		shortest = length
	}
	return rows.from(shortest), rows.from(longest + 1)
}

// A trialTable is a small index that keeps count.
type trialTable struct {
	rows     specimens
	needed   []int
	heads    []int32 // of a chain of postings for each bucket, from 1
	postings []trialPosting

	keys    []index.Key
	counts  []int
	touched []int32

	matches, met, candidates int
}

type trialPosting struct {
	key       index.Key
	row, next int32
}

func newTrialTable(trial scheme.Trial, rows specimens) *trialTable {
	t := &trialTable{rows: rows, needed: make([]int, len(rows)), counts: make([]int, len(rows))}
	for row, s := range rows {
		t.keys = trial.RowKeys(t.keys[:0], s.letters)
		index.Salt(t.keys, s.group)
		t.needed[row], t.postings = trial.Needed(len(t.keys), s.letters), slices.Grow(t.postings, len(t.keys)*(len(rows)-row))
		for _, key := range t.keys {
			t.postings = append(t.postings, trialPosting{key: key, row: int32(row)})
		}
	}
	t.heads = make([]int32, 4<<bits.Len(uint(len(t.postings))))
	for i := range t.postings {
		head := t.head(t.postings[i].key)
		t.postings[i].next, *head = *head, int32(i+1)
	}
	return t
}

func (t *trialTable) head(key index.Key) *int32 { return &t.heads[int(key>>32)&(len(t.heads)-1)] }

// probe counts the matches of some keys with the rows from first up to end.
func (t *trialTable) probe(probe *specimen, keys []index.Key, first, end, reach int) {
	t.keys, t.touched = keys, t.touched[:0]
	index.Salt(keys, probe.group)
	for _, key := range keys {
		for at := *t.head(key); at != 0; at = t.postings[at-1].next {
			p := &t.postings[at-1]
			if row := int(p.row); key.Matches(p.key, reach) && row >= first && row < end && t.rows[row].record != probe.record {
				if t.counts[row]++; t.counts[row] == 1 {
					t.touched = append(t.touched, p.row)
				}
			}
		}
	}
	for _, row := range t.touched {
		t.matches, t.met, t.candidates = t.matches+t.counts[row], t.met+1, t.candidates+oneIf(t.counts[row] >= t.needed[row])
		t.counts[row] = 0
	}
}
