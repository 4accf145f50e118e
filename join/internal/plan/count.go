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
// least that may be hoped for if the option can still be counted, and otherwise the most to fear.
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
		hope, fear, related := expectedExcess(o.Setting, p.counts.excess[c.Number])
		doubt := fear - hope
		if !related { // for all we know, every pair is a candidate
			doubt = c.VerifyPrice()
		}
		o.doubtful = mayCount && doubt*c.Pairs > countReturn*countCost
		o.excess = fear * c.Pairs
		if o.doubtful {
			o.excess = hope * c.Pairs
		}
	}
}

// expectedExcess judges a setting by those of its scheme that were counted, if there are any. The
// more it differs from one that did badly, the more may be hoped. So the next count is of a different kind.
func expectedExcess(s offer.Setting, counted map[offer.Setting]float64) (hope, fear float64, related bool) {
	const hopefulPart, steepness = 0.8, 3 // a setting a quarter larger or smaller may halve the excess
	if own, known := counted[s]; known {
		return own, own, true
	}
	for other, excess := range counted {
		if other.Scheme == s.Scheme {
			likeness := float64(min(s.Values[0], other.Values[0])) / float64(max(s.Values[0], other.Values[0]))
			hope, fear, related = max(hope, excess*hopefulPart*math.Pow(likeness, steepness)), max(fear, excess), true
		}
	}
	return hope, fear, related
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
