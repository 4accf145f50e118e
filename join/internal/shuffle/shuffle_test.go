package shuffle

import (
	"bytes"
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

func TestSorterAgreesWithThePlainSortAtAnyBudget(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 33, 5000, 120_000} {
		for _, spread := range []uint{0, 3, 20, 64} {
			want := make([][2]uint64, n)
			for i := range want {
				want[i] = [2]uint64{random.Uint64() >> (64 - spread) >> random.UintN(8), random.Uint64N(50)}
			}
			for _, budget := range []int{0, 1 << 20, 64 << 20} { // many merge passes, one, and no spill
				sorter := NewSorter[[2]uint64](newSpace(t, budget), work.NewPool(3), budget)
				for i, entry := range want {
					if err := sorter.Add(i%3, entry); err != nil {
						t.Fatal(err)
					}
				}
				slices.SortFunc(want, func(a, b [2]uint64) int { return slices.Compare(a[:], b[:]) })
				for range 2 {
					var got [][2]uint64
					err := sorter.InOrder(t.Context(), func(entries [][2]uint64) error {
						got = append(got, entries...)
						return nil
					})
					if err != nil || !slices.Equal(got, want) {
						t.Fatalf("%d entries of %d bits in %d bytes: wrong order (%v)", n, spread, budget, err)
					}
				}
				sorter.Close()
			}
		}
	}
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
