package plan

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"time"

	"golang.org/x/sys/unix"

	"seqjoin/join/internal/offer"
)

// Prices rank plans, but know neither the machine nor how many pairs are similar. So a
// forecast times a small search, and scales that up. It reads the clock, and so must never
// decide more than a warning.

const (
	// A search is timed if it has this cost, and draws a warning if it takes this many seconds.
	worthTiming, slowSeconds = 12e9, 15
	// One that is not lossless has less to offer, so it must be this many times slower.
	lossyPatience = 8
	// The timed search has this part of the plan's cost, but enough to drown its own fixed costs, and at most a second's.
	timedPart, leastTimedCost, mostTimedCost = 1.0 / 300, 0.04e9, 1e9

	advisedRecall = 0.99
	worthAdvice   = 1.5 // times faster
	proofCost     = 1.2 // a proof adds about a fifth to the plan that it finds
	rowCost       = 100 // sort and write a pair
)

// A forecast turns a plan's cost into seconds.
type forecast struct {
	spent    float64 // seconds, before the search
	perCost  float64 // seconds, on all cores and for one shard
	compared float64 // the share of the search that is carried out
	pairs    float64 // that are similar
	perPair  float64 // the cost of one
}

func (f *forecast) seconds(cost float64) float64 {
	return f.spent + (cost*f.compared+f.pairs*f.perPair)*f.perCost
}

// warnIfSlow says how long one shard will take, and what a lower recall would save. It
// returns about how many pairs the shard has, or 0 if the search is too quick to time.
func (plan *Plan) warnIfSlow(ctx context.Context, shards float64) (pairs float64, _ error) {
	p, patience := plan.planner, 1.0
	if !plan.Complete {
		patience = lossyPatience
	}
	if plan.Cost/shards < worthTiming*patience {
		return 0, nil
	}
	c := p.newChooser(Request{Recall: advisedRecall, InParts: plan.request.InParts, Clustering: plan.request.Clustering})
	f, err := c.measureSpeed(ctx, plan, shards)
	if err != nil {
		return 0, err
	}
	if f.seconds(plan.Cost) >= slowSeconds*patience {
		err = c.advise(ctx, plan, f)
	}
	return f.pairs / shards, err
}

// advise gives the time of a slow plan, and that of the chooser's recall.
func (c *chooser) advise(ctx context.Context, plan *Plan, f *forecast) error {
	if !plan.Complete {
		c.pipe.Warn(fmt.Sprintf("this search will take about %s; a lower -recall or a tighter threshold is faster", spoken(f.seconds(plan.Cost))))
		return nil
	}
	lossy, err := c.withEffort(ctx, offer.UsualEffort)
	if err != nil {
		return err
	}
	lossless, faster := f.seconds(plan.Cost), f.seconds(min(lossy.Cost*proofCost, plan.Cost))
	advice := fmt.Sprintf("with -recall %v it would find at least that share in about %s", advisedRecall, spoken(faster))
	if lossy.Complete {
		advice = "a tighter threshold is faster, but for such sequences -recall is not"
	} else if faster*worthAdvice > lossless {
		advice = fmt.Sprintf("-recall %v would save little, and take about %s", advisedRecall, spoken(faster))
	}
	c.pipe.Warn(fmt.Sprintf("this search misses no pair, and will take about %s; %s", spoken(lossless), advice))
	return nil
}

// measureSpeed times the search for the partners of a few queries.
func (c *chooser) measureSpeed(ctx context.Context, plan *Plan, shards float64) (*forecast, error) {
	f, m := &forecast{compared: 1}, menu{}
	for _, seconds := range c.pipe.Stats.Seconds {
		f.spent += seconds
	}
	if !plan.Complete {
		m = c.menu(offer.UsualEffort, aimedPart)
	}
	q, err := c.spotCheck(ctx, m, min(max(plan.Cost*timedPart, leastTimedCost), mostTimedCost))
	if err != nil {
		return nil, err
	}
	defer q.close()
	f.perCost = q.seconds / q.spent / float64(min(c.pipe.Workers(), runtime.GOMAXPROCS(0))) / shards

	if c.Clustering { // it compares with representatives, and a sequence comes before its n partners once in n + 1 times
		f.compared = 0
		for i := range q.list {
			f.compared += 1 / (q.list[i].allPartners() + 1) / float64(len(q.list))
		}
		return f, nil
	}
	all := c.whole.Indexed
	length := float64(all.Letters()) / float64(all.Len())
	f.pairs, f.perPair = q.similarShare()*float64(all.Len())*float64(c.whole.Probes.Len()), c.Measure.Price(length, length)+rowCost
	if c.whole.Self {
		f.pairs /= 2
	}
	return f, nil
}

// processorSeconds leaves out the time in which a small search cannot keep all cores busy.
func processorSeconds() float64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage) // fails only for wrong arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// spoken returns a time to two digits, in the unit that suits it.
func spoken(seconds float64) string {
	amount, unit := max(seconds, 1), "s"
	for _, larger := range [...]struct {
		times float64
		unit  string
	}{{60, "minutes"}, {60, "hours"}, {24, "days"}} {
		if amount < 2*larger.times {
			break
		}
		amount, unit = amount/larger.times, larger.unit
	}
	step := math.Pow(10, max(math.Floor(math.Log10(amount))-1, 0))
	return fmt.Sprintf("%.0f %s", math.Round(amount/step)*step, unit)
}
