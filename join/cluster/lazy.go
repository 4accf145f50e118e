package cluster

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offer"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// Aligning a pair can cost many times more than finding it. Yet the plain loop needs few
// pairs: those of a sequence with the representatives before it, up to the first that is
// similar. So under such a measure the candidates are only listed, and sorted as that
// loop meets them. Workers then take the sequences in turn, and verify what is still open.

// isLazy tells whether a finder's candidates are worth listing before they are verified.
func (f finder) isLazy() bool {
	_, costly := f.measure.(measure.Costly)
	return costly && !f.measure.Directed()
}

// A candidate is a pair that may be similar, and where its letters are.
//
//	word 0      the later rank (32) | the earlier rank (32)
//	word 1      their lengths, likewise
//	word 2, 3   their offsets
type candidate [4]uint64

func (e *candidate) later() uint32   { return uint32(e[0] >> 32) }
func (e *candidate) earlier() uint32 { return uint32(e[0]) }

func (e *candidate) sequences() [2]store.Sequence {
	return [2]store.Sequence{{Length: uint32(e[1] >> 32), Offset: int64(e[2])}, {Length: uint32(e[1]), Offset: int64(e[3])}}
}

// unverified is a measure that takes every candidate to be similar.
type unverified struct{ measure.Measure }

func (u unverified) NewVerifier() measure.Verifier { return u }

func (unverified) Verify(_ *measure.Batch, scores []measure.Score) {
	for i := range scores {
		scores[i] = measure.Score{Similar: true}
	}
}

// eachCandidate calls do with those of the sides. Where no filter serves, they would be all pairs, so those are verified first.
func (c *clustering) eachCandidate(ctx context.Context, f finder, s sides, step job.Step, do func(worker int, x, y *store.Sequence) error) error {
	if s = s.trimmed(f.measure); s.empty() {
		return nil
	}
	task, err := c.task(ctx, f, s)
	if err != nil {
		return err
	}
	task.Step, task.Emit = step, func(worker int, x, y *store.Sequence, _ measure.Score) error { return do(worker, x, y) }
	filtered, unfiltered := *task, *task
	filtered.Measure, filtered.Classes, unfiltered.Classes = unverified{task.Measure}, nil, nil
	for _, class := range task.Classes {
		if class.Keys == offer.Exhaustive {
			unfiltered.Classes = append(unfiltered.Classes, class)
		} else {
			filtered.Classes = append(filtered.Classes, class)
		}
	}
	if err := c.Join(ctx, &filtered); err != nil {
		return err
	}
	return c.Join(ctx, &unfiltered)
}

// takeLazily runs the plain loop over the pairs of the sides. Of two sides, a has the earlier ranks.
func (c *clustering) takeLazily(ctx context.Context, f finder, s sides, step job.Step) error {
	candidates, verified := pipeline.NewSorter[candidate](c.Pipeline, 1), c.Stats.Verified
	defer candidates.Close()
	err := c.eachCandidate(ctx, f, s, step, func(worker int, x, y *store.Sequence) error {
		if c.rank(x) < c.rank(y) {
			x, y = y, x
		}
		return candidates.Add(worker, candidate{
			uint64(c.rank(x))<<32 | uint64(c.rank(y)), uint64(x.Length)<<32 | uint64(y.Length), uint64(x.Offset), uint64(y.Offset),
		})
	})
	if err != nil {
		return err
	}
	defer c.Time(job.StepVerify)()
	for len(c.pairVerifiers) < c.Workers() {
		c.pairVerifiers = append(c.pairVerifiers, &pairVerifier{similar: f.measure.(measure.Costly).NewPairTest()})
	}
	loop := &lazyLoop{clustering: c, letters: s.b, working: slices.Repeat([]uint32{idle}, c.Workers())}
	loop.decided = sync.NewCond(&loop.mu)
	err = candidates.InOrder(ctx, func(entries []candidate) error {
		loop.waiting = entries
		return work.Group(ctx, c.Workers(), loop.work)
	})
	c.Stats.Verified = verified + loop.verified.Load()
	return err
}

// A pairVerifier is one worker's, for a whole clustering.
type pairVerifier struct {
	similar func(a, b []byte) bool
	spare   []byte // for letters that are on disk
}

// A lazyLoop hands out the sequences of a stretch of candidates, in order.
type lazyLoop struct {
	*clustering
	letters  store.Range // any whose offsets are those of the candidates
	verified atomic.Int64

	mu      sync.Mutex
	decided *sync.Cond
	waiting []candidate
	working []uint32 // the rank that each worker has taken
}

const idle = math.MaxUint32 // no rank

func (l *lazyLoop) work(ctx context.Context, worker int) (err error) {
	defer l.take(worker, false)
	for own := l.take(worker, true); len(own) > 0 && err == nil; own = l.take(worker, true) {
		err = cmp.Or(l.place(ctx, worker, own), ctx.Err())
	}
	return err
}

// take ends a worker's turn, and returns the candidates of the next sequence if it wants more.
func (l *lazyLoop) take(worker int, wantsMore bool) (own []candidate) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.working[worker] = idle
	l.decided.Broadcast()
	if !wantsMore || len(l.waiting) == 0 {
		return nil
	}
	n, rank := 1, l.waiting[0].later()
	for n < len(l.waiting) && l.waiting[n].later() == rank {
		n++
	}
	own, l.waiting, l.working[worker] = l.waiting[:n], l.waiting[n:], rank
	return own
}

// place gives a sequence to its earliest similar representative.
func (l *lazyLoop) place(ctx context.Context, worker int, own []candidate) error {
	v := l.pairVerifiers[worker]
	for i := 0; i < len(own) && l.unplaced(own[i].later()) && ctx.Err() == nil; i++ {
		if l.placed(own[i].earlier()) {
			continue
		}
		var letters [2][]byte
		pair := own[i].sequences()
		v.spare = slices.Grow(v.spare[:0], int(pair[0].Length+pair[1].Length))
		if err := l.letters.GatherLetters(worker, letters[:], pair[:], v.spare[:cap(v.spare)]); err != nil {
			return err
		}
		l.verified.Add(1)
		if v.similar(letters[0], letters[1]) && l.isRepresentative(own[i].earlier()) {
			l.owners[own[i].later()].Store(own[i].earlier())
		}
	}
	return nil
}

// isRepresentative waits for an earlier sequence that another worker still has. The earliest never waits.
func (l *lazyLoop) isRepresentative(rank uint32) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for slices.Contains(l.working, rank) {
		l.decided.Wait()
	}
	return l.unplaced(rank)
}
