package plan

import (
	"context"
	"math"
	"sort"

	"seqjoin/fasta"
	"seqjoin/join/internal/kmers"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A recall is a promise about the input's own pairs, so it is tried on those. The
// calibration looks for the laxest recipe of which a sample of similar pairs
// proves, beyond the sample's own error, that it misses few enough. Where the
// sample is too small to prove anything, the recipe is one for edits in random
// places, or a stricter one if the sample speaks against that, or else lossless.

const (
	// The imagined pairs that are tried have from so many times the threshold's edits
	// up to so many. With more, a recipe would be too like the search for
	// witnesses to be judged by what that found.
	fewestEdits, mostEdits, editSteps = 0.4, 0.95, 31
	usualEdits                        = 0.8 // what real relatives mostly come to

	// The parts of the allowed misses that go to the imagined pair, and to the search for witnesses.
	imaginedPart, unwitnessedPart = 0.5, 0.1
	// So many witnesses are wanted that this many of them may be missed, within these bounds.
	wantedMisses                   = 80
	fewestWitnesses, mostWitnesses = 16000, 48000
	// The search for them may cost this part of the recipe that serves without them,
	// and its lossless start that part of a usual one.
	huntPart, losslessPart = 1.0 / 8, 1.0 / 32
)

// A calibration finds the recipe for one problem.
type calibration struct {
	*Planner
	pipe     *pipeline.Pipeline
	allowed  float64 // the share of pairs that may be missed
	lossless []tier
	similar  float64 // see aim
}

func (p *Planner) newCalibration(pipe *pipeline.Pipeline, recall float64) *calibration {
	return &calibration{Planner: p, pipe: pipe, allowed: 1 - recall, lossless: p.losslessTiers()}
}

func (c *calibration) recipe(shape func(int) kmers.Shape, edits float64) *Recipe {
	return c.recipeFor(c.lossless, aim{shape: shape, edits: edits, miss: c.allowed * imaginedPart, similar: c.similar})
}

// usual returns what a calibration would mostly choose, for an estimate.
func (c *calibration) usual() *Recipe { return c.recipe(kmers.Spaced, usualEdits) }

// randomEdits returns how many edits in random places make a distance of one. Some
// undo each other, the more so the more there are and the fewer the letters.
func (c *calibration) randomEdits() float64 {
	const undone = 1.3 // fitted to generated proteins and nucleotides
	typical := c.Probes.LengthAt((c.Probes.Start + c.Probes.End) / 2)
	return 1 + undone*c.allowedRate(typical)*math.Sqrt(c.Profile.letterMatch)
}

func (c *calibration) run(ctx context.Context, purpose Purpose) (best *Recipe, err error) {
	err = c.pipe.Apart(job.StepPlan, func() error {
		best, err = c.choose(ctx, purpose)
		return err
	})
	return best, err
}

func (c *calibration) choose(ctx context.Context, purpose Purpose) (*Recipe, error) {
	const stricter = 1.1
	const comparedPart = 0.25 // of the relatives, where only representatives are compared
	edits := c.randomEdits()
	best := c.recipe(kmers.Solid, edits)
	h := hunt{
		Planner: c.Planner, pipe: c.pipe, purpose: purpose, wanted: min(max(wantedMisses/c.allowed, fewestWitnesses), mostWitnesses),
		miss: c.allowed * unwitnessedPart, budget: best.cost * huntPart, losslessBudget: c.usual().cost * losslessPart,
	}
	largest, sure, err := h.run(ctx)
	if err != nil {
		return nil, err
	}
	c.similar = largest.pairs / float64(c.Indexed.Len())
	if purpose == Clustering {
		c.similar *= comparedPart
	}
	best = c.recipe(kmers.Solid, edits)
	t := trial{calibration: c, ctx: ctx, largest: largest, sure: sure}
	if proven := t.laxestProven(); proven != nil {
		return proven, t.err
	}
	for !best.Complete() && !t.plausible(best) && t.err == nil {
		edits *= stricter
		best = c.recipe(kmers.Solid, edits)
	}
	return best, t.err
}

// A trial holds recipes against witnesses. After an error it accepts none.
type trial struct {
	*calibration
	ctx           context.Context
	largest, sure *testimony
	err           error
}

// laxestProven returns nil if the witnesses prove no recipe.
func (t *trial) laxestProven() (best *Recipe) {
	if _, most := t.largest.judge(make([]bool, len(t.largest.witnesses))).bounds(); most > t.mayMiss() {
		return nil
	}
	steps := editSteps
	for _, shape := range [...]func(int) kmers.Shape{kmers.Spaced, kmers.Solid} {
		proves := func(step int) bool {
			r := t.recipe(shape, fewestEdits+(mostEdits-fewestEdits)*float64(step)/(editSteps-1))
			if _, most := t.hear(t.largest, r).bounds(); most > t.mayMiss() || t.refuted(r) {
				return false
			}
			best = r
			return true
		}
		if best == nil {
			steps = sort.Search(steps, proves)
		} else if steps > 0 && proves(steps-1) { // the second shape must do better
			steps = sort.Search(steps-1, proves)
		}
	}
	return best
}

// mayMiss returns how many of the largest sample's witnesses may be missed.
func (t *trial) mayMiss() float64 {
	return t.allowed * (1 - unwitnessedPart*float64(oneIf(t.largest != t.sure))) * float64(len(t.largest.witnesses))
}

// plausible tells that the witnesses do not speak against a recipe.
func (t *trial) plausible(r *Recipe) bool {
	return t.hear(t.largest, r).missed <= t.mayMiss()*imaginedPart && !t.refuted(r)
}

// refuted tells that the lossless search shows too many pairs which the recipe
// misses. That catches pairs that no k-mers find, such as those with evenly spaced edits.
func (t *trial) refuted(r *Recipe) bool {
	v := t.hear(t.sure, r)
	least, _ := v.bounds()
	return t.err != nil || least > t.allowed*v.pairs
}

// countedBy names the matches of a tier's witnesses under one sampling.
type countedBy struct {
	shortest int
	kmers.Sampling
}

// hear finds out which witnesses a recipe misses.
func (t *trial) hear(from *testimony, r *Recipe) verdict {
	missed := make([]bool, len(from.witnesses))
	firstFrom := func(length int) int {
		return sort.Search(len(from.witnesses), func(i int) bool { return int(from.witnesses[i].basis) >= length })
	}
	for i := range r.tiers {
		tier := &r.tiers[i]
		first, end := firstFrom(tier.shortest), firstFrom(tier.longest+1)
		if tier.setting == nil || first == end || t.err != nil {
			continue
		}
		name := countedBy{tier.shortest, tier.setting.Sampling}
		if from.matches[name] == nil {
			from.matches[name], t.err = t.count(from.witnesses[first:end], tier)
		}
		for j, matches := range from.matches[name] {
			missed[first+j] = int(matches) < tier.setting.needed(tier, int(from.witnesses[first+j].basis))
		}
	}
	return from.judge(missed)
}

// count returns the matches of each of a tier's witnesses.
func (t *trial) count(witnesses []witness, tier *tier) ([]uint8, error) {
	const lettersPerTask = 128 << 10
	matches, perTask := make([]uint8, len(witnesses)), lettersPerTask/max(tier.longest, int(tier.probeLength))+1
	return matches, t.pipe.Store.Pool.Each(t.ctx, (len(witnesses)+perTask-1)/perTask, func(_ context.Context, worker, task int) error {
		first := task * perTask
		some := witnesses[first:min(first+perTask, len(witnesses))]
		indexed, err := gather(t.Indexed, worker, some, func(w *witness) member { return w.indexed })
		if err != nil {
			return err
		}
		probes, err := gather(t.Probes, worker, some, func(w *witness) member { return w.probe })
		if err != nil {
			return err
		}
		counter, reversed := kmers.NewCounter(tier.setting.Sampling, t.Settings.Kernel), []byte(nil)
		for i, probe := range probes {
			row := indexed[i]
			if some[i].probeInside {
				row, probe = probe, row
			}
			if some[i].reverse {
				reversed = fasta.ReverseComplement(reversed[:0], probe)
				probe = reversed
			}
			matches[first+i] = uint8(counter.Matches(row, probe))
		}
		return nil
	})
}

// gather returns the letters of one member of each witness, which are of r's view.
func gather(r store.Range, worker int, witnesses []witness, side func(*witness) member) ([][]byte, error) {
	seqs, letters, total := make([]store.Sequence, len(witnesses)), make([][]byte, len(witnesses)), 0
	for i := range witnesses {
		m := side(&witnesses[i])
		seqs[i], total = store.Sequence{Offset: m.offset, Length: m.length}, total+int(m.length)
	}
	return letters, r.GatherLetters(worker, letters, seqs, make([]byte, total*oneIf(r.Spilled())))
}
