package plan

import (
	"context"
	"math"
	"sync"

	"seqjoin/join/internal/offer"
)

// A scheme's model takes sequences to be strangers, or ordinary relatives. An adapter that
// all of them share can make a setting a thousand times dearer than that. So before an option
// is taken, its matches and candidates are counted on the sample, if enough is at stake.
// A count only ever raises a price, since a sample is too small to show what is rare.

const (
	// Each round counts the options on the cheapest path. Few inputs need more than two.
	mostCountRounds = 6
	// A count is made where the price is in doubt by this many times its cost.
	countReturn     = 8
	countLetterCost = 15.0 // make a key, and store it or look it up
)

// counts keeps how much dearer a pair was on the sample than by the model, for each
// class's number and each setting. A clustering plans thousands of parts with them.
type counts struct {
	mu     sync.Mutex
	excess map[int]map[offer.Setting]float64
}

// applyCounts sets the excess of one class's options. Where that is unknown, it is the
// lower estimate if the option can still be counted, and otherwise the upper.
func (p *Planner) applyCounts(options []option, mayCount bool) {
	c := options[0].class
	if c.Pairs*c.VerifyPrice() < countReturn*offer.ClassCost { // as in most parts of a clustering
		mayCount = false
	}
	var countCost float64
	if mayCount {
		rows, probes := p.sampleFor(c)
		countCost, mayCount = float64(rows.Size()+probes.Size())*countLetterCost+offer.ClassCost, len(rows) > 0
	}

	p.counts.mu.Lock()
	defer p.counts.mu.Unlock()
	for i := range options {
		o := &options[i]
		if o.Trial == nil {
			continue
		}
		lower, upper, known := estimateExcess(o.Setting, p.counts.excess[c.Number])
		doubt := upper - lower
		if !known { // for all we know, every pair is a candidate
			doubt = c.VerifyPrice()
		}
		o.doubtful = mayCount && doubt*c.Pairs > countReturn*countCost
		o.excess = upper * c.Pairs
		if o.doubtful {
			o.excess = lower * c.Pairs
		}
	}
}

// estimateExcess judges a setting by those of its scheme that were counted, if there are any. The
// more it differs from one that did badly, the less its lower estimate. So the next count is of a different kind.
func estimateExcess(s offer.Setting, counted map[offer.Setting]float64) (lower, upper float64, known bool) {
	const lowerPart, steepness = 0.8, 3 // a setting a quarter larger or smaller may halve the excess
	if own, ok := counted[s]; ok {
		return own, own, true
	}
	for other, excess := range counted {
		if other.Scheme == s.Scheme {
			likeness := float64(min(s.Values[0], other.Values[0])) / float64(max(s.Values[0], other.Values[0]))
			lower, upper, known = max(lower, excess*lowerPart*math.Pow(likeness, steepness)), max(upper, excess), true
		}
	}
	return lower, upper, known
}

// count tries the options on the sample, side by side.
func (p *Planner) count(ctx context.Context, options []*option) error {
	return p.pipe.Store.Pool.Each(ctx, len(options), func(_ context.Context, _, i int) error {
		o := options[i]
		work := p.try(o)
		excess := max((work.Matches-o.Work.Matches)*o.Prices.Matches+(work.Candidates-o.Work.Candidates)*o.Prices.Candidates, 0)

		p.counts.mu.Lock()
		defer p.counts.mu.Unlock()
		if p.counts.excess[o.class.Number] == nil {
			p.counts.excess[o.class.Number] = map[offer.Setting]float64{}
		}
		p.counts.excess[o.class.Number][o.Setting] = excess
		return nil
	})
}
