package pipeline

import (
	"context"
	"slices"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// The letters of an input that is larger than the memory are left in its files
// (store/files.go), and a join needs them in order of length. So it reads the files
// again, and copies only the sequences that can have a partner. As in MRSF-join, those
// are the ones with a key that another has too. If one side of the join is small,
// nothing is copied: it meets one window of the files after another.
//
// Either way the stages run on ordinary tasks, and know nothing of this.

// A trial on one part in trialPart of the sequences tells whether matching keys pays. It
// sees few of their partners, so if one in mostMatched has one even there, most have.
const trialPart, mostMatched = 16, 4

// A rereading prepares one task.
type rereading struct {
	*Pipeline
	task    Task
	classes []*class
}

// A side is sequences that are scanned together, and the task's ranges among them.
type side struct {
	*store.Scan
	ranges    []*store.Range
	firstItem int // as a matcher numbers them
}

// mustReread is false where so few letters are in files that they can be read one by one.
func (p *Pipeline) mustReread(t *Task) bool {
	many := func(r store.Range) bool { return r.InFiles() && r.Letters() > int64(p.budget.fewLetters()) }
	return (many(t.Indexed) || many(t.Probes)) && t.Indexed.CanScan() && t.Probes.CanScan()
}

// joinFromFiles is Join for a task that must read the files again.
func (p *Pipeline) joinFromFiles(ctx context.Context, task *Task) error {
	defer p.Time(job.StepHistogram)()
	r := &rereading{Pipeline: p, task: *task}
	if err := r.fixKeyers(ctx); err != nil || len(r.classes) == 0 {
		return err
	}
	p.EndSearch()
	p.budget.promise(p.budget.usable / searchShare) // scans and the matcher work in it first
	few, many := &r.task.Indexed, &r.task.Probes
	if few.Letters() > many.Letters() {
		few, many = many, few
	}
	if !task.Self && few.Letters() <= int64(max(p.budget.window(), p.budget.fewLetters())) {
		return r.joinByWindows(ctx, many)
	}
	views, err := r.copyMatched(ctx)
	for _, view := range views {
		defer view.Close()
	}
	if err == nil {
		err = p.makeRoom(ctx)
	}
	if err != nil {
		return err
	}
	return p.runStages(ctx, &r.task)
}

// fixKeyers gives the task the keyers that it would get from its whole ranges. They may
// depend on the sequences that are indexed, and must not depend on the memory.
func (r *rereading) fixKeyers(ctx context.Context) error {
	r.task.Classes, r.task.Mirrored = slices.Clone(r.task.Classes), slices.Clone(r.task.Mirrored)
	r.classes = r.task.classes()
	return r.Store.Pool.Each(ctx, len(r.classes), func(_ context.Context, _, task int) error {
		c := r.classes[task]
		err := c.makeKeyers(r.Workers())
		c.Keyers = func(store.Range) (func() scheme.Keyer, error) { return c.newKeyer, nil }
		return err
	})
}

// scanOf leaves out the lengths that no class asks for.
func (r *rereading) scanOf(ctx context.Context, whole store.Range) (*store.Scan, error) {
	wanted := whole.Slice(whole.End, whole.End)
	for _, c := range r.classes {
		wanted = wanted.Spanning(whole.Overlap(c.indexed)).Spanning(whole.Overlap(c.probes))
	}
	return wanted.NewScan(ctx)
}

func (r *rereading) joinByWindows(ctx context.Context, many *store.Range) error {
	size, step := r.budget.window(), r.task.Step
	r.budget.fund.Charge(2 * size) // or the scan would take it
	scan, err := r.scanOf(ctx, *many)
	r.budget.fund.Give(2 * size)
	if err != nil {
		return err
	}
	defer scan.Close()
	r.task.Step = ""
	r.foreseeDisk(r.task.ResultBytes)
	return scan.EachWindow(ctx, size, func(window store.Range) error {
		*many = window
		err := r.runStages(ctx, &r.task)
		if step != "" {
			r.Advance(step, window.Letters(), scan.Letters())
		}
		return err
	})
}

// copyMatched narrows the task to views that the caller must close, even after an error.
func (r *rereading) copyMatched(ctx context.Context) (views []*store.View, err error) {
	t := &r.task
	sides := []side{{ranges: []*store.Range{&t.Indexed}}, {ranges: []*store.Range{&t.Probes}}}
	if t.Self {
		sides = []side{{ranges: []*store.Range{&t.Indexed, &t.Probes}}}
	}
	items, letters := 0, int64(0)
	for i := range sides {
		s := &sides[i]
		if s.Scan, err = r.scanOf(ctx, s.ranges[0].Spanning(*s.ranges[len(s.ranges)-1])); err != nil {
			return nil, err
		}
		defer s.Close()
		s.firstItem, items, letters = items, items+s.Len(), letters+s.Letters()
	}
	matcher, err := r.matchIfItPays(ctx, sides, items)
	if err != nil {
		return nil, err
	}
	share := 1.0
	if matcher != nil {
		share = float64(matcher.Count()) / float64(items)
	}
	r.foreseeDisk(int64(share*float64(letters)) + t.bytesToSearch(share))
	for _, s := range sides {
		view, err := s.Copy(ctx, func(number int) bool { return matcher == nil || matcher.Matched(s.firstItem+number) }, s.ranges...)
		if err != nil {
			return views, err
		}
		views = append(views, view)
	}
	return views, nil
}

// matchIfItPays tells which items may have a partner, or returns nil if all should be copied.
func (r *rereading) matchIfItPays(ctx context.Context, sides []side, items int) (*shuffle.Matcher, error) {
	keys := 0
	for _, c := range r.classes {
		if c.Filter.Probing() == index.ByKeys {
			keys += c.keyCount()
		}
	}
	arena := offheap.NewArena(r.budget.share(searchShare))
	defer arena.Free()
	if keys == 0 || arena.Size() < shuffle.MatcherBytes(r.Workers(), items, keys) {
		return nil, nil
	}
	trial, err := r.match(ctx, arena, sides, items, trialPart)
	if err != nil || trial.Count() > items/trialPart/mostMatched {
		return nil, err
	}
	r.foreseeDisk(shuffle.MatcherTapeBytes(keys))
	return r.match(ctx, arena, sides, items, 1)
}

// keyBuffers serve one worker.
type keyBuffers struct {
	keys     []index.Key
	coarse   []uint64
	reversed []byte
	_        [64]byte // workers must not share a cache line
}

// match finds who shares a key among one in every sampling sequences, in all classes at once.
func (r *rereading) match(ctx context.Context, arena *offheap.Arena, sides []side, items, sampling int) (*shuffle.Matcher, error) {
	matcher := shuffle.NewMatcher(r.Store.Space, arena, r.Workers(), items)
	defer matcher.Close()
	buffers, reaches := make([]keyBuffers, r.Workers()), make([]int, len(r.classes))
	for i, c := range r.classes {
		_, longest := ProbeLengths(c.measure, c.indexed.Longest())
		reaches[i] = c.measure.Reach(min(longest, max(r.task.Indexed.Longest(), r.task.Probes.Longest())))
	}
	for _, s := range sides {
		err := s.Each(ctx, sampling, func(seq *store.Scanned) error {
			b, item := &buffers[seq.Worker], s.firstItem+seq.Number
			b.coarse = b.coarse[:0]
			for i, c := range r.classes {
				switch {
				case !c.indexed.Has(seq) && !c.probes.Has(seq):
				case c.Filter.Probing() == index.ByKeys:
					b.addKeys(c, i, reaches[i], seq)
				default:
					matcher.Mark(item)
				}
			}
			return matcher.Add(seq.Worker, item, b.coarse)
		})
		if err != nil {
			return nil, err
		}
	}
	return matcher, matcher.Match(ctx, r.Store.Pool, r.Store.Reader)
}

// addKeys adds those of both strands. They are salted by the class's number, so that
// they meet no other class's.
func (b *keyBuffers) addKeys(c *class, number, reach int, seq *store.Scanned) {
	const goldenRatio = 0x9e3779b97f4a7c15 // its multiples differ in their top bits
	keyer, salt := c.toolsOf(seq.Worker).probeKeys, uint64(number)*goldenRatio
	b.keys = keyer.of(b.keys[:0], seq.Letters, salt)
	if c.measure.Reverses() {
		b.reversed = fasta.ReverseComplement(b.reversed[:0], seq.Letters)
		b.keys = keyer.of(b.keys, b.reversed, salt)
	}
	b.coarse = index.AppendCoarse(b.coarse, b.keys, reach)
}
