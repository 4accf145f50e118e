package plan

import (
	"math/bits"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/scheme"
)

const (
	// A trial ends at this many candidates, or matches: enough to know their rate.
	enoughCandidates, enoughMatches = 128, 1 << 14
	trialKeyCost                    = 20.0 // make a key or a match, and count it
)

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
	p.Profile.trials.spent += float64(table.work+table.matches) * trialKeyCost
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
	return max(shortest, 1), min(longest, length+p.limit(length)) // the limit knows the longest probe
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
	work                     int // keys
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
	t.work = len(t.postings)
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
	t.keys, t.touched, t.work = keys, t.touched[:0], t.work+len(keys)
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
