package shuffle

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

func limitsOf(memory int) Limits {
	return Limits{Memory: offheap.NewFund(memory), Addresses: offheap.NewFund(1 << 30), MostPerTape: 64 << 20}
}

func newSpace(t *testing.T, memory int) *Space {
	space := NewSpace(t.TempDir(), limitsOf(memory))
	t.Cleanup(func() {
		if err := space.Close(); err != nil {
			t.Error(err)
		}
	})
	return space
}

func sortPlainly(entries [][2]uint64) {
	slices.SortFunc(entries, func(a, b [2]uint64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
}

func TestSortAgreesWithThePlainSort(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for round := range 400 {
		// Each half of a word is a few bits that vary, on top of a constant.
		entries, constant := make([][2]uint64, 1+random.IntN(1<<(round%16+1))), random.Uint64()
		upper, lower, skew := random.UintN(33), random.UintN(33), 1+random.UintN(2)*random.UintN(20)
		for i := range entries {
			entries[i] = [2]uint64{constant + random.Uint64N(1<<upper)>>random.UintN(skew)<<32 ^ random.Uint64N(1<<lower), random.Uint64N(3)}
		}
		want := slices.Clone(entries)
		sortPlainly(want)
		Sort(entries, make([][2]uint64, len(entries)))
		if !slices.Equal(entries, want) {
			t.Fatalf("%d entries of %d and %d bits: wrong order", len(entries), upper, lower)
		}
	}
}

func TestSorterAgreesWithThePlainSortAtAnyBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 33, 5000, 80_000} {
		for _, spread := range []uint{0, 3, 64} {
			added := make([][2]uint64, n)
			for i := range added {
				added[i] = [2]uint64{random.Uint64() >> (64 - spread) >> random.UintN(8), random.Uint64N(uint64(spread) + 1)}
			}
			want := slices.Clone(added)
			sortPlainly(want)
			for _, budget := range []int{0, 1 << 20, 64 << 20} { // many merge passes, one, and no spill
				for _, entries := range [][][2]uint64{added, want} { // runs that overlap, and that do not
					if got := throughSorter(t, budget, entries); !slices.Equal(got, want) {
						t.Fatalf("%d entries of %d bits in %d bytes: wrong order", n, spread, budget)
					}
				}
			}
		}
	}
}

func throughSorter(t *testing.T, budget int, entries [][2]uint64) (sorted [][2]uint64) {
	const workers = 3
	sorter := NewSorter[[2]uint64](newSpace(t, budget), work.NewPool(workers), budget)
	defer sorter.Close()
	for i, entry := range entries {
		if err := sorter.Add(i*workers/len(entries), entry); err != nil {
			t.Fatal(err)
		}
	}
	placed := make([][2]uint64, sorter.Len())
	err := errors.Join(
		sorter.Parts(t.Context(), func(_ context.Context, _ int, part Part[[2]uint64]) error {
			copy(placed[part.First:], part.Entries)
			return nil
		}),
		sorter.InOrder(t.Context(), func(entries [][2]uint64) error {
			sorted = append(sorted, entries...)
			return nil
		}))
	if err != nil || !slices.Equal(placed, sorted) {
		t.Fatalf("the parts are not where they say (%v)", err)
	}
	return sorted
}

func randomBytes(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestTapeReturnsWhatWasAppended(t *testing.T) {
	random, want := rand.New(rand.NewPCG(2, 2)), randomBytes(1<<20)
	for _, resident := range []int{0, 1000, len(want)} {
		tape := newSpace(t, len(want)).NewTape(resident)
		for at := 0; at < len(want); {
			middle := min(at+random.IntN(3000), len(want))
			end := min(middle+random.IntN(3000), len(want))
			if offset, err := tape.Append(want[at:middle], want[middle:end]); err != nil || offset != int64(at) {
				t.Fatalf("appended at %d, want %d (%v)", offset, at, err)
			}
			at = end
		}
		extents, got := make([]Extent, 500), make([][]byte, 500)
		for i := range extents {
			offset := random.IntN(len(want))
			extents[i] = Extent{int64(offset), min(random.IntN(5000), len(want)-offset)}
		}
		if err := new(Reader).Gather(got, tape, func(i int) Extent { return extents[i] }, make([]byte, 500*5000)); err != nil {
			t.Fatal(err)
		}
		for i, e := range extents {
			if !bytes.Equal(got[i], want[e.Offset:e.end()]) {
				t.Fatalf("with %d bytes resident, %+v differs", resident, e)
			}
		}
	}
}

func TestTapesShareTheFundAndMoveTheirBorder(t *testing.T) {
	const memory, writers, piece = 900_000, 8, 1000
	space, pool, want := newSpace(t, memory), work.NewPool(writers), randomBytes(700*piece)
	tapes := []*Tape{space.NewTape(math.MaxInt), space.NewTape(math.MaxInt)}
	check := func(when string, spilled ...bool) {
		for i, tape := range tapes {
			got := make([]byte, len(want))
			if err := new(Reader).Copy(got, tape, 0); err != nil || !bytes.Equal(got, want) || tape.Spilled() != spilled[i] || space.Memory.Left() < 0 {
				t.Fatalf("%s: tape %d differs, or has %d bytes in memory and leaves %d (%v)", when, i, tape.Resident(), space.Memory.Left(), err)
			}
		}
	}
	for _, tape := range tapes {
		err := pool.Each(t.Context(), len(want)/piece, func(_ context.Context, _, task int) error {
			return tape.Put(int64(task*piece), want[task*piece:][:piece])
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	check("at first", false, true)
	for _, giver := range []int{0, 1} {
		if err := errors.Join(tapes[giver].Shed(t.Context(), pool, len(want)), tapes[1-giver].Recall(t.Context(), pool, 0)); err != nil {
			t.Fatal(err)
		}
		check("after moving", giver == 0, giver == 1)
	}
	if err := space.Close(); err != nil || space.Memory.Left() != memory {
		t.Errorf("closing gives back %d bytes (%v)", space.Memory.Left(), err)
	}
}

type memoryFile struct{ bytes.Buffer }

func (f *memoryFile) ReadAt(p []byte, offset int64) (int, error) {
	return bytes.NewReader(f.Bytes()).ReadAt(p, offset)
}

func (f *memoryFile) WriteAt(p []byte, _ int64) (int, error) { return f.Write(p) }

func (f *memoryFile) Close() error { return nil }

// Whatever happens to a spilled file, a read gives the true bytes or an error.
func FuzzDamagedFile(f *testing.F) {
	f.Add([]byte{}, uint32(0), uint32(1<<20), uint32(0), uint16(5000))
	f.Add([]byte{1}, uint32(3000), uint32(1<<20), uint32(2500), uint16(5000))
	f.Add(make([]byte, pageSize), uint32(pageSize), uint32(1<<20), uint32(0), uint16(9000))
	f.Add([]byte{}, uint32(0), uint32(4097), uint32(4000), uint16(5000))
	want := randomBytes(frameSize + 3000)
	f.Fuzz(func(t *testing.T, damage []byte, at, size, offset uint32, length uint16) {
		file, space := &memoryFile{}, NewSpace("nowhere", limitsOf(0))
		tape := space.NewTape(100)
		defer tape.Close()
		tape.file = file
		if _, err := tape.Append(want); err != nil {
			t.Fatal(err)
		}
		intact := slices.Clone(file.Bytes())
		copy(file.Bytes()[int(at)%file.Len():], damage)
		file.Truncate(min(int(size), file.Len()))

		start := int(offset) % len(want)
		got, reader := make([]byte, min(int(length), len(want)-start)), new(Reader)
		for range 2 { // a failed read must not leave its pages in the cache
			err := reader.Copy(got, tape, int64(start))
			if err == nil && !bytes.Equal(got, want[start:][:len(got)]) || err != nil && bytes.Equal(file.Bytes(), intact) {
				t.Fatalf("wrong bytes or a needless error: %v", err)
			}
		}
	})
}
