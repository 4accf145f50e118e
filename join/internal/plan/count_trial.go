package plan

import (
	"math/bits"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/sample"
	"seqjoin/join/internal/scheme"
)

const (
	// A trial ends at this many candidates, or matches: enough to know their rate. But
	// one probe may have them all, so it takes a few.
	enoughCandidates, enoughMatches, leastProbes = 128, 1 << 14, 24
	// This many of its candidates are verified, to tell the share that is not similar.
	verifiedCandidates = 16
)

// sampleFor returns the sampled sequences that a class would index, and those that it would probe with.
func (p *Planner) sampleFor(c *offer.Class) (rows, probes sample.Sequences) {
	const rowLetters, probeLetters = 128 << 10, 384 << 10 // a count then takes some milliseconds
	shortest, _ := p.Measure.Partners(c.Shortest)
	return p.Sample.Indexed.Lengths(c.RowLengths()).Within(rowLetters), p.Sample.Probes.Lengths(shortest, c.Longest).Within(probeLetters)
}

// try returns the work that an option gives for a pair of the sample. Candidates that
// are similar do not count, since any scheme has to verify those.
func (p *Planner) try(o *option) offer.Work {
	rows, probes := p.sampleFor(o.class)
	trial := o.Trial(rows.Letters())
	if trial.RowLength > 0 {
		rows, probes = rows.Lengths(trial.RowLength, trial.RowLength), probes.Lengths(0, trial.LongestProbe)
	}
	table := newTrialTable(trial, rows)
	var pairs int
	var reversed []byte
	// Steps of a large prime visit all probes in an order in which any start is a fair sample.
	const stride = 40_009
	for n := 0; n < len(probes) && (n < leastProbes || len(table.candidates) < enoughCandidates && table.matches < enoughMatches); n++ {
		probe := &probes[n*stride%len(probes)]
		length := len(probe.Letters)
		shortest, longest := p.Measure.Partners(length)
		if o.class.Self {
			shortest = length
		} else if length < o.class.Shortest {
			shortest = o.class.Shortest
		}
		first, end := rows.From(shortest), rows.From(longest+1)
		if first >= end {
			continue
		}
		pairs += end - first
		table.probe(probe, probe.Letters, first, end, p.Measure.Reach(length))
		if p.Measure.Reverses() {
			reversed, pairs = fasta.ReverseComplement(reversed[:0], probe.Letters), pairs+end-first
			table.probe(probe, reversed, first, end, p.Measure.Reach(length))
		}
	}
	// One or two may be luck, which a small sample would blow up.
	const luck = 2
	scale := max(1-luck/float64(max(table.met, 1)), 0) / float64(max(pairs, 1)) / p.Sample.SameGroup
	candidates := min(float64(len(table.candidates))*scale, 1)
	return offer.Work{Matches: float64(table.matches) * scale, Candidates: candidates * p.dissimilarShare(table.candidates)}
}

// A trialPair is the letters of a probe and of a row.
type trialPair struct{ probe, row []byte }

// dissimilarShare verifies a few of the candidates.
func (p *Planner) dissimilarShare(candidates []trialPair) float64 {
	n := min(len(candidates), verifiedCandidates)
	var batch measure.Batch
	for i := range n {
		pair, start := candidates[i*len(candidates)/n], len(batch.Indexed.Values)
		batch.Probes = append(batch.Probes, pair.probe)
		if p.Measure.Reverses() {
			batch.Reversed = append(batch.Reversed, fasta.ReverseComplement(nil, pair.probe))
		}
		batch.Indexed.Values = append(batch.Indexed.Values, pair.row...)
		batch.Indexed.Spans = append(batch.Indexed.Spans, offheap.Span{Start: start, End: len(batch.Indexed.Values)})
		batch.Candidates = append(batch.Candidates, measure.Candidate{Probe: uint32(i), Indexed: uint32(i)})
	}
	scores := make([]measure.Score, n)
	p.Measure.NewVerifier().Verify(&batch, scores)
	return float64(len(slices.DeleteFunc(scores, func(s measure.Score) bool { return s.Similar }))) / float64(max(n, 1))
}

// A trialTable is a small index that keeps count.
type trialTable struct {
	scheme.Trial
	rows     sample.Sequences
	needed   []int
	heads    []int32 // of a chain of postings for each bucket, from 1
	postings []trialPosting

	keys    []index.Key
	counts  []int
	touched []int32

	matches, met int // met are the pairs with any match
	candidates   []trialPair
}

type trialPosting struct {
	key       index.Key
	row, next int32
}

func newTrialTable(trial scheme.Trial, rows sample.Sequences) *trialTable {
	t := &trialTable{Trial: trial, rows: rows, needed: make([]int, len(rows)), counts: make([]int, len(rows))}
	for row, s := range rows {
		t.keys = trial.RowKeys(t.keys[:0], s.Letters)
		index.Salt(t.keys, s.Group)
		t.needed[row], t.postings = trial.Needed(len(t.keys), s.Letters), slices.Grow(t.postings, len(t.keys)*(len(rows)-row))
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

// probe counts the matches of one strand of a probe with the rows from first up to end.
func (t *trialTable) probe(probe *sample.Sequence, strand []byte, first, end, reach int) {
	t.keys, t.touched = t.ProbeKeys(t.keys[:0], strand), t.touched[:0]
	index.Salt(t.keys, probe.Group)
	for _, key := range t.keys {
		for at := *t.head(key); at != 0; at = t.postings[at-1].next {
			p := &t.postings[at-1]
			if row := int(p.row); key.Matches(p.key, reach) && row >= first && row < end && t.rows[row].Record != probe.Record {
				if t.counts[row]++; t.counts[row] == 1 {
					t.touched = append(t.touched, p.row)
				}
			}
		}
	}
	for _, row := range t.touched {
		if t.counts[row] >= t.needed[row] {
			t.candidates = append(t.candidates, trialPair{probe.Letters, t.rows[row].Letters})
		}
		t.matches, t.met, t.counts[row] = t.matches+t.counts[row], t.met+1, 0
	}
}
