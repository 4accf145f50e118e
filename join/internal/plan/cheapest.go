package plan

import (
	"context"
	"math"
	"slices"

	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/scheme"
)

// Each class of lengths has some offers, and takes one. The cheapest of each would not
// make the cheapest plan: neighbours with the same setting are merged into one, which
// keys their common partners once. So the plan is the cheapest path through the classes,
// on which each change of setting has a price.

const unlimited = math.MaxFloat64

// A menu says which offers a plan may take, beside the lossless ones.
type menu struct {
	lossy []offer.Scheme
	aim   offer.Aim
	// A named scheme yields to a lossless one only where it fails badly, and with given parameters never.
	named, given bool
	kept         []mergedClass // of another plan; their classes have no choice
}

// An option is an offer for one class, and its place on a path.
type option struct {
	offer.Offer
	class  *offer.Class
	method string

	price    float64 // by the scheme's model
	excess   float64 // what counts on the sample add to that
	handicap float64 // steers the choice, and is no cost
	doubtful bool    // the excess is a lower estimate, and worth counting

	before *option // on the cheapest path that ends here
	total  float64 // of that path
}

// cheapest returns the cheapest plan from a menu.
func (p *Planner) cheapest(ctx context.Context, problem Problem, m menu) (*Plan, error) {
	return p.cheapestOf(ctx, problem, p.Cut(problem), m)
}

func (p *Planner) cheapestOf(ctx context.Context, problem Problem, classes []*offer.Class, m menu) (*Plan, error) {
	options := make([][]option, len(classes))
	err := p.pipe.Store.Pool.Each(ctx, len(classes), func(_ context.Context, _, i int) error {
		options[i] = p.optionsFor(classes[i], m)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for round := 0; ; round++ {
		for _, ofClass := range options {
			p.applyCounts(ofClass, round < mostCountRounds)
		}
		path := cheapestPath(options)
		doubtful := slices.DeleteFunc(slices.Clone(path), func(o *option) bool { return !o.doubtful })
		if len(doubtful) == 0 {
			return p.build(ctx, problem, path)
		}
		if err := p.count(ctx, doubtful); err != nil {
			return nil, err
		}
	}
}

func (p *Planner) optionsFor(c *offer.Class, m menu) []option {
	for i, mc := range m.kept {
		if c.Shortest >= mc.first().class.Shortest && c.Longest <= mc.last().class.Longest {
			return []option{mc.keep(i, c)}
		}
	}
	options, lossy := collect(c, p.lossless, m.aim), collect(c, m.lossy, m.aim)
	switch {
	case len(lossy) > 0 && m.given:
		options = nil
	case len(lossy) > 0 && m.named:
		const badly = 4 // times the price of the named scheme's own model, and of the lossless one
		for i := range options {
			options[i].handicap = badly * (options[i].price + leastPrice(lossy) + offer.ClassCost)
		}
	}
	options = append(options, lossy...)
	if p.HasCode != nil && !c.Coded {
		forCodes := p.Codes.Share * leastPrice(collect(c.WithCodes(), p.lossless, m.aim))
		for i := range options {
			if !options[i].AllowsCodes {
				options[i].price += forCodes + 2*offer.ClassCost
			}
		}
	}
	return options
}

func collect(c *offer.Class, schemes []offer.Scheme, aim offer.Aim) (options []option) {
	for _, s := range schemes {
		for _, o := range s.Offers(c, aim) {
			options = append(options, option{Offer: o, class: c, method: s.Method(), price: o.Price(c, o.Work)})
		}
	}
	return options
}

func leastPrice(options []option) float64 {
	least := unlimited
	for i := range options {
		least = min(least, options[i].price)
	}
	return least
}

// keep returns the option by which a class of another problem gets this very setting.
func (mc *mergedClass) keep(number int, c *offer.Class) option {
	o := mc.first()
	return option{class: c, method: o.method, Offer: offer.Offer{
		Setting: offer.Setting{Values: [6]int{number}}, Miss: max(o.Miss, mc.last().Miss), AllowsCodes: o.AllowsCodes,
		Build: func(*offer.Class) []scheme.Class { return mc.built },
	}}
}

// cheapestPath returns an option of each class. Every class has one: comparing all its pairs.
func cheapestPath(options [][]option) []*option {
	var best *option // with which to end a merged class at the one before
	var ended float64
	var previous map[offer.Setting]*option
	for _, ofClass := range options {
		current, toEnd := make(map[offer.Setting]*option, len(ofClass)), &ofClass[0]
		for i := range ofClass {
			o := &ofClass[i]
			o.before, o.total = best, ended+offer.ClassCost+o.Shorter
			if same := previous[o.Setting]; same != nil && same.total <= o.total {
				o.before, o.total = same, same.total
			}
			o.total += o.price + o.excess + o.handicap
			current[o.Setting] = o
			if o.total+o.Longer < toEnd.total+toEnd.Longer {
				toEnd = o
			}
		}
		previous, best, ended = current, toEnd, toEnd.total+toEnd.Longer
	}
	path := make([]*option, len(options))
	for i := len(path) - 1; i >= 0; i, best = i-1, best.before {
		path[i] = best
	}
	return path
}

// build turns a path into a plan, which is named after its costliest lossy class.
func (p *Planner) build(ctx context.Context, problem Problem, path []*option) (*Plan, error) {
	plan := &Plan{Method: "exact", Complete: true, planner: p, problem: problem}
	for _, o := range path {
		if n := len(plan.merged); n > 0 && plan.merged[n-1].last().Setting == o.Setting {
			plan.merged[n-1].options = append(plan.merged[n-1].options, o)
		} else {
			plan.merged = append(plan.merged, mergedClass{options: []*option{o}})
		}
	}
	var costliest float64
	for i := range plan.merged {
		mc := &plan.merged[i]
		mc.built = mc.first().Build(mc.first().class.Through(mc.last().class))
		classes, err := p.allowingForCodes(ctx, problem, mc)
		if err != nil {
			return nil, err
		}
		cost := offer.ClassCost + mc.first().Shorter + mc.last().Longer
		for _, o := range mc.options {
			cost += o.price + o.excess
		}
		plan.classes, plan.Cost = append(plan.classes, classes...), plan.Cost+cost
		if mc.lossy() && cost > costliest {
			plan.Method, plan.Complete, costliest = mc.first().method, false, cost
		}
	}
	return plan, nil
}

// allowingForCodes returns the classes that search a merged one. Where a code such as N matches,
// two similar sequences need not share any word, and few schemes allow for that. Any
// other keeps the pairs without a code, which are mostly nearly all, and leaves the rest to those.
func (p *Planner) allowingForCodes(ctx context.Context, problem Problem, mc *mergedClass) (classes []scheme.Class, err error) {
	if p.HasCode == nil || mc.first().AllowsCodes {
		return mc.built, nil
	}
	var coded []*offer.Class
	for _, o := range mc.options {
		coded = append(coded, o.class.WithCodes())
	}
	forCodes, err := p.cheapestOf(ctx, problem, coded, menu{})
	if err != nil {
		return nil, err
	}
	add := func(some []scheme.Class, rows, probes scheme.Selection) {
		for _, class := range some {
			class.Indexes, class.Probes = rows, probes
			classes = append(classes, class)
		}
	}
	with, without := scheme.Selection{p.HasCode}, scheme.Selection{func(letters []byte) bool { return !p.HasCode(letters) }}
	add(mc.built, without, without)
	add(forCodes.classes, without, with)
	add(forCodes.classes, with, nil)
	return classes, nil
}
