package pipeline

import (
	"context"
	"sync/atomic"
	"time"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// A Task is one join.
type Task struct {
	Measure measure.Measure
	Classes []scheme.Class // in order of length, covering Indexed
	// Mirrored cover Probes, which a directed measure indexes too unless Self is set.
	Mirrored []scheme.Class

	// Every sequence of Indexed is paired with every one of Probes. In a self
	// join one of the two is a part of the other. Indexed is then the part, and is
	// paired only with the probes that come before it. But under a directed measure
	// Probes is the part, and is paired with the others that lie in it.
	Indexed, Probes store.Range
	Self            bool

	// Skip, if set, may spare a candidate its verification.
	Skip func(probe, indexed *store.Sequence) bool
	// Emit gets each similar pair once, in no fixed order.
	Emit func(worker int, probe, indexed *store.Sequence, score measure.Score) error

	// Unscored says that Emit does not look at the score.
	Unscored bool

	Step job.Step // under which to report progress, if any
	// ResultBytes is what Emit is expected to put on tapes, if that is known.
	ResultBytes int64
}

// Join finds the similar pairs of a task. Several joins may run at once, unless one
// has many letters in the input's files. Letters that were read from the store before
// such a join are invalid after it.
func (p *Pipeline) Join(ctx context.Context, task *Task) error {
	if p.mustReread(task) {
		return p.joinFromFiles(ctx, task)
	}
	p.foreseeSearch(task)
	return p.runStages(ctx, task)
}

// runStages runs them at once on the same workers, so later classes and blocks are
// prepared while earlier ones are probed.
func (p *Pipeline) runStages(ctx context.Context, task *Task) error {
	j, err := p.startJoin(task)
	if err != nil {
		return err
	}
	defer j.end()
	classes := work.NewChannel[*class](classesAhead)
	blocks := work.NewChannel[*block](blocksAhead)
	pairs := work.NewChannel[*pairBuffer](len(*j.buffers))
	return work.Stages(ctx,
		func(ctx context.Context) error { return j.keyClasses(ctx, classes) },          // map
		func(ctx context.Context) error { return j.indexBlocks(ctx, classes, blocks) }, // shuffle
		func(ctx context.Context) error { return j.probeBlocks(ctx, blocks, pairs) },   // reduce
		func(ctx context.Context) error { return j.orderPairs(ctx, pairs) },
	)
}

// A stage works on one thing while it waits to hand over the one before, so these
// keep its successor fed. More would only leave the cache.
const classesAhead, blocksAhead = 1, 1

// A join is a task under way.
type join struct {
	*Pipeline
	*Task
	*joinMemory

	stopClock            func()
	keying, verifying    work.Clock
	candidates, verified atomic.Int64

	opened []*class // which end closes, should a stage fail
}

func (p *Pipeline) startJoin(task *Task) (*join, error) {
	workspace, err := p.openWorkspace()
	if err != nil {
		return nil, err
	}
	return &join{Pipeline: p, Task: task, joinMemory: workspace.forJoin(), stopClock: p.Time(job.StepFilter)}, nil
}

// end moves the join's figures to the job's.
func (j *join) end() {
	for _, c := range j.opened {
		c.closeKeys()
	}
	j.freeMemory()
	j.update(func() {
		j.Stats.Candidates += j.candidates.Load()
		j.Stats.Verified += j.verified.Load()
		j.move(j.verifying.Elapsed()/time.Duration(j.Workers()), job.StepFilter, job.StepVerify)
		if keying := j.keying.Elapsed(); keying > 0 {
			j.move(keying/time.Duration(j.Workers()), job.StepFilter, job.StepHistogram)
		}
	})
	j.stopClock()
}

// advance reports that the pairs are found for that many more indexed letters.
func (j *join) advance(letters int64) {
	if j.Step == "" {
		return
	}
	var total int64
	if len(j.Classes) > 0 {
		total += j.Indexed.Letters()
	}
	if len(j.Mirrored) > 0 {
		total += j.Probes.Letters()
	}
	j.Advance(j.Step, letters, total)
}

// ProbeLengths returns those of the probes for an indexed sequence of this length.
func ProbeLengths(m measure.Measure, length int) (shortest, longest int) {
	shortest, longest = m.Partners(length)
	if m.Directed() {
		shortest = length
	}
	return shortest, longest
}

// indexedLengths returns those of the indexed sequences for a probe of this length.
func indexedLengths(m measure.Measure, length int) (shortest, longest int) {
	shortest, longest = m.Partners(length)
	if m.Directed() {
		longest = length
	}
	return shortest, longest
}
