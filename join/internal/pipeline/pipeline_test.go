package pipeline_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"seqjoin/fasta"
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/timeline"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
	"seqjoin/minhash"
)

// The toy measure pairs sequences that differ in length by up to 2, and have the
// same first or last 4 letters. The toy scheme's keys are those ends.
const toySlack, toyEnd = 2, 4

type toy struct{}

func (toy) Partners(length int) (int, int)          { return max(length-toySlack, 1), length + toySlack }
func (toy) Reach(int) int                           { return 0 }
func (toy) Reverses() bool                          { return false }
func (toy) Directed() bool                          { return false }
func (toy) Basis(a, b int) int                      { return max(a, b) }
func (toy) Distance(measure.Score, int, int) uint64 { return 0 }
func (toy) Price(_, _ float64) float64              { return 1 }
func (toy) NewVerifier() measure.Verifier           { return toy{} }

func similar(a, b []byte) bool {
	return max(len(a)-len(b), len(b)-len(a)) <= toySlack && (bytes.HasPrefix(a, b[:toyEnd]) || bytes.HasSuffix(a, b[len(b)-toyEnd:]))
}

func (toy) Verify(batch *measure.Batch, scores []measure.Score) {
	for i, c := range batch.Candidates {
		scores[i] = measure.Score{Similar: similar(batch.Probes[c.Probe], batch.Indexed.At(int(c.Indexed)))}
	}
}

func (toy) Keys(dst []index.Key, letters []byte) []index.Key {
	for _, end := range [][]byte{letters[:toyEnd], letters[len(letters)-toyEnd:]} {
		dst = append(dst, index.NewKey(minhash.Mix(uint64(end[0])<<24|uint64(end[1])<<16|uint64(end[2])<<8|uint64(end[3]))))
	}
	return dst
}

// toyClasses take each way through the first stage: with keys stored, computed
// twice, and not counted.
func toyClasses() (classes []scheme.Class) {
	for i, lengths := range [][2]int{{1, 19}, {20, 29}, {30, measure.Longest}} {
		s := scheme.Scheme{
			Filter: index.SharedKeys{Needed: index.Always(1)}, MaxKeys: func(int) int { return 2 }, CheapKeys: i == 1,
			Keyers: func(store.Range) (func() scheme.Keyer, error) { return func() scheme.Keyer { return toy{} }, nil },
		}
		if i == 2 {
			s.BlocksWithoutHistogram, s.MaxBlock = 1<<20, 700
		}
		classes = append(classes, scheme.Class{Shortest: lengths[0], Longest: lengths[1], Scheme: s})
	}
	return classes
}

// toySequences are distinct, since they spell their own number in the middle.
func toySequences(n int) (sequences [][]byte) {
	const alphabet = "ACDEFGHI"
	random := rand.New(rand.NewPCG(5, 5))
	for number := range n {
		letters := make([]byte, 13+random.IntN(25))
		for i := range letters {
			letters[i] = alphabet[random.IntN(len(alphabet))]
		}
		for digit := range 5 {
			letters[toyEnd+digit] = alphabet[number>>(3*digit)%8]
		}
		sequences = append(sequences, letters)
	}
	return sequences
}

// bruteForce returns all pairs, or only those across a border if that is above 0.
func bruteForce(sequences [][]byte, border int) (rows []byte) {
	for a := range sequences {
		for b := max(a+1, border); b < len(sequences) && (border == 0 || a < border); b++ {
			if similar(sequences[a], sequences[b]) {
				rows = fmt.Appendf(rows, "%d %d\n", a, b)
			}
		}
	}
	return rows
}

type toyJob struct {
	settings  job.Settings
	sequences [][]byte
	border    int // if above 0, the sequences before it are joined with the others
	joins     int // that run at once, each for a part of the indexed
	givenUp   int // joins that are tried before each of those
}

var errGivenUp = errors.New("given up")

func (j toyJob) run(ctx context.Context) (rows []byte, stats job.Stats, err error) {
	j.settings.Inputs, j.settings.Alphabet = jointest.Sources(j.sequences), fasta.Protein
	p, err := pipeline.New(j.settings, pipeline.Keep{})
	if err != nil {
		return nil, stats, err
	}
	defer func() { stats, err = p.Figures(), errors.Join(err, p.Close()) }()
	var sides []store.Range
	for _, side := range [][][]byte{j.sequences[:j.border], j.sequences[j.border:]} {
		view, err := p.Load(ctx, jointest.Sources(side), nil)
		if err != nil {
			return nil, stats, err
		}
		sides = append(sides, view.All())
	}
	pairs := pipeline.NewSorter[[1]uint64](p, 1)
	defer pairs.Close()
	if err := j.join(ctx, p, sides[0], sides[1], pairs); err != nil {
		return nil, stats, err
	}
	p.EndSearch()
	var text bytes.Buffer
	err = pipeline.Rows[[1]uint64, uint64]{Pipeline: p, Entries: pairs, NewDecoder: func(int) func([1]uint64) (*uint64, error) {
		return func(e [1]uint64) (*uint64, error) { return &e[0], nil }
	}}.Write(ctx, &text, func() func([]byte, *uint64) []byte {
		return func(dst []byte, pair *uint64) []byte { return fmt.Appendf(dst, "%d %d\n", *pair>>32, uint32(*pair)) }
	})
	return text.Bytes(), stats, err
}

func (j toyJob) join(ctx context.Context, p *pipeline.Pipeline, before, after store.Range, pairs *shuffle.Sorter[[1]uint64]) error {
	return work.Group(ctx, j.joins, func(ctx context.Context, part int) error {
		task := &pipeline.Task{
			Measure: toy{}, Classes: toyClasses(), Probes: before, Self: j.border == 0, Step: job.StepFilter,
			Indexed: after.Slice(part*after.Len()/j.joins, (part+1)*after.Len()/j.joins),
			Emit: func(worker int, a, b *store.Sequence, _ measure.Score) error {
				return pairs.Add(worker, [1]uint64{uint64(min(a.Record, b.Record))<<32 | uint64(max(a.Record, b.Record))})
			},
		}
		if task.Self {
			task.Probes = after
		}
		// A join that is given up must leave the memory to the next.
		givenUp := *task
		givenUp.Emit = func(int, *store.Sequence, *store.Sequence, measure.Score) error { return errGivenUp }
		for range j.givenUp {
			if err := p.Join(ctx, &givenUp); !errors.Is(err, errGivenUp) {
				return fmt.Errorf("a join went on: %w", err)
			}
		}
		return p.Join(ctx, task)
	})
}

func allowWorkers(t *testing.T) {
	before := pipeline.WorkersPerCPU
	pipeline.WorkersPerCPU = 64
	t.Cleanup(func() { pipeline.WorkersPerCPU = before })
}

func TestJoinAgreesWithBruteForce(t *testing.T) {
	allowWorkers(t)
	sequences := toySequences(9000)
	for _, border := range []int{0, 3000} {
		want := bruteForce(sequences, border)
		for _, starved := range []bool{false, true} {
			for _, c := range []struct{ workers, joins int }{{1, 1}, {2, 1}, {2, 5}, {64, 1}, {64, 3}} {
				restore := func() {}
				if starved {
					restore = jointest.Starve()
				}
				got, stats, err := toyJob{job.Settings{Threads: c.workers, Memory: 2 << 30, TempDir: t.TempDir()}, sequences, border, c.joins, 0}.run(t.Context())
				restore()
				if err != nil || len(want) == 0 || !bytes.Equal(got, want) || stats.Workers != c.workers || (stats.SpilledBytes > 0) != starved {
					t.Errorf("border %d, %+v, starved %v: %d bytes of rows, want %d; %d workers spilled %d bytes (%v)",
						border, c, starved, len(got), len(want), stats.Workers, stats.SpilledBytes, err)
				}
			}
		}
	}
}

func TestARecordedJoinGivesTheSamePairs(t *testing.T) {
	allowWorkers(t)
	defer jointest.Starve()()
	j := toyJob{job.Settings{Threads: 64, Memory: 2 << 30, TempDir: t.TempDir()}, toySequences(6000), 0, 2, 0}
	record := timeline.Run(func() {
		if got, stats, err := j.run(t.Context()); err != nil || stats.Workers != 64 || !bytes.Equal(got, bruteForce(j.sequences, 0)) {
			t.Errorf("%d workers give other rows (%v)", stats.Workers, err)
		}
	})
	if one := record.Replay(1); one.Time != one.Busy || !slices.ContainsFunc(one.Legs, func(l timeline.Leg) bool { return strings.Contains(l.From, "prober") }) {
		t.Errorf("one core takes %v for %v of work, or never probes", one.Time, one.Busy)
	}
}

// A fuse is a context that is cancelled when it has been asked so many times.
// Everything that waits or starts a task asks its own, or makes one from it.
type fuse struct {
	context.Context
	left   atomic.Int64
	cancel context.CancelFunc
}

func (f *fuse) burn() {
	if f.left.Add(-1) == 0 {
		f.cancel()
	}
}

func (f *fuse) Value(key any) any {
	f.burn()
	return f.Context.Value(key)
}

func TestCancellingAtAnyPointLeavesNoGoroutine(t *testing.T) {
	allowWorkers(t)
	defer jointest.Starve()()
	sequences, goroutines := toySequences(4000), runtime.NumGoroutine()
	want := bruteForce(sequences, 0)
	for _, workers := range []int{2, 64} {
		cancelled := 0
		for point := int64(1); ; point += 1 + point/6 {
			f := new(fuse)
			f.Context, f.cancel = context.WithCancel(t.Context())
			f.left.Store(point)
			settings := job.Settings{Threads: workers, Memory: 2 << 30, TempDir: t.TempDir(), Progress: func(job.Step, int64, int64) { f.burn() }}
			got, _, err := toyJob{settings, sequences, 0, 2, 0}.run(f)
			f.cancel()
			if !errors.Is(err, context.Canceled) && (err != nil || !bytes.Equal(got, want)) {
				t.Fatalf("cancelled at point %d: wrong rows or %v", point, err)
			}
			for tries := 0; runtime.NumGoroutine() > goroutines; tries++ {
				time.Sleep(time.Millisecond)
				if tries > 10_000 {
					t.Fatalf("cancelled at point %d: a goroutine is left", point)
				}
			}
			if err == nil {
				break
			}
			cancelled++
		}
		if cancelled < 15 {
			t.Errorf("%d workers were cancelled at only %d points", workers, cancelled)
		}
	}
}
