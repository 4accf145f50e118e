package index

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
	"seqjoin/minhash"
	"seqjoin/partition"
)

func randomKey(random *rand.Rand, hashes int) Key {
	return NewKeyAt(minhash.Mix(uint64(random.IntN(1+random.IntN(hashes)))), random.IntN(300), 300)
}

func build(t *testing.T, filter Filter, kernel editdist.Kernel, letters [][]byte, keys [][]Key) Index {
	t.Helper()
	block := &Block{LeftOut: make([]bool, len(keys))}
	for row := range keys {
		block.Keys.Spans = append(block.Keys.Spans, offheap.Span{Start: len(block.Keys.Values), End: len(block.Keys.Values) + len(keys[row])})
		block.Letters.Spans = append(block.Letters.Spans, offheap.Span{Start: len(block.Letters.Values), End: len(block.Letters.Values) + len(letters[row])})
		block.Keys.Values, block.Letters.Values = append(block.Keys.Values, keys[row]...), append(block.Letters.Values, letters[row]...)
	}
	arena := offheap.NewArena(filter.Bytes(len(keys), len(block.Keys.Values), 2))
	t.Cleanup(arena.Free)
	block.Keys.Values = append(block.Keys.Values, make([]Key, KeySlack)...)
	x, err := filter.Build(t.Context(), &Site{Pool: work.NewPool(2), Arena: arena, Kernel: kernel, Scratch: make([]Scratch, 2)}, block)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestSharedKeysCountsLikeAPlainLoop(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 0))
		rows, hashes := []int{1, 60, 1500}[seed%3], []int{3, 200, 100_000, 5000}[seed%4]
		keys, letters := make([][]Key, rows), make([][]byte, rows)
		for row := range keys {
			for range random.IntN(20) {
				keys[row] = append(keys[row], randomKey(random, hashes))
			}
			letters[row] = make([]byte, random.IntN(6)) // its length is what the row needs
		}
		for _, kernel := range editdist.Kernels() {
			x := build(t, SharedKeys{func(_ int, letters []byte) int { return len(letters) }}, kernel, letters, keys)
			for trial := range 6 {
				first := random.IntN(rows)
				probe := Probe{Rows: Rows{uint32(first), uint32(first + 1 + random.IntN(rows-first))}, Reach: random.IntN(200)}
				for range []int{0, 30, keysPerRound + 7}[trial%3] {
					probe.Keys = append(probe.Keys, randomKey(random, hashes))
				}
				var got, want []uint32
				for row := probe.Rows.First; row < probe.Rows.End; row++ {
					if plainMatches(keys[row], &probe) >= len(letters[row]) {
						want = append(want, row)
					}
				}
				err := x.Match(trial%2, &probe, func(rows []uint32, _ []Diagonals) error {
					got = append(got, rows...)
					return nil
				})
				slices.Sort(got)
				if err != nil || !slices.Equal(got, want) {
					t.Fatalf("seed %d, %s: %d candidates, want %d; %v", seed, kernel, len(got), len(want), err)
				}
			}
		}
	}
}

func plainMatches(keys []Key, probe *Probe) (matches int) {
	for _, a := range keys {
		for _, b := range probe.Keys {
			if apart := int(int16(a - b)); a>>hashShift == b>>hashShift && max(apart, -apart) <= probe.Reach {
				matches++
			}
		}
	}
	return matches
}

// Two runs of 12.5 million As have more matches than 32 bits can count.
func TestACountNeverWrapsAround(t *testing.T) {
	counts := &rowCounts{cells: []cell{{math.MinInt32 + 50, 2}}, reached: make([]uint32, 2), rows: Rows{0, 1}, counted: never}
	count(counts, make([]uint32, 100), 0)
	if counts.cells[0][lacking] >= 0 {
		t.Errorf("the row lacks %d matches again", counts.cells[0][lacking])
	}
}

// Wherever a row is planted, and however often, some band must hold each place.
func TestDiagonalsHoldEveryPlace(t *testing.T) {
	const q, edits = 6, 2
	for seed, c := range []struct {
		letters              synth.Letters
		rows, length, places int
	}{
		{synth.Protein, 50, 30, 300},  // several sections
		{synth.Protein, 2, 70_000, 3}, // offsets that do not fit a position
		{"A", 20, 60, 40},             // too many matches to list
		{"AC", 300, 40, 200},          // scattered matches
	} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		rows := make([][]byte, c.rows)
		for row := range rows {
			rows[row] = c.letters.Random(random, c.length)
		}
		var probe []byte
		var planted [][2]int
		for range c.places {
			row := random.IntN(c.rows)
			probe = append(probe, c.letters.Random(random, random.IntN(100))...)
			planted, probe = append(planted, [2]int{row, len(probe)}), append(probe, rows[row]...)
			probe[len(probe)-1-random.IntN(c.length)] = 'W'
		}
		var first []string
		for _, kernel := range editdist.Kernels() {
			hasher := minhash.NewHasher(q, 0, kernel)
			filter := &SharedDiagonal{Longest: c.length, Edits: func(int) int { return edits }, Grams: Grams{
				Q: q, Hash: hasher.Grams, Hidden: func([]byte) int { return 0 }, Needed: func(keys int, _ []byte) int { return keys - edits },
			}}
			keys := make([][]Key, c.rows)
			for row, letters := range rows {
				for _, offset := range partition.Chunks(nil, c.length, q, 20) {
					keys[row] = append(keys[row], filter.Key(hasher.Hash(letters[offset:]), offset))
				}
			}
			missing, width, bands := slices.Clone(planted), 0, []string(nil)
			err := build(t, filter, kernel, rows, keys).Match(0, &Probe{Letters: probe, Rows: Rows{0, uint32(c.rows)}}, func(rows []uint32, found []Diagonals) error {
				for i, d := range found {
					width, bands = width+int(d.Last-d.First), append(bands, fmt.Sprint(rows[i], d))
					missing = slices.DeleteFunc(missing, func(p [2]int) bool { return p[0] == int(rows[i]) && int(d.First) <= p[1] && p[1] <= int(d.Last) })
				}
				return nil
			})
			if err != nil || len(missing) > 0 || c.letters == synth.Protein && width > 8*edits*len(planted) {
				t.Errorf("case %d, %s: %d places missed by bands %d wide in all; %v", seed, kernel, len(missing), width, err)
			}
			if first == nil {
				first = bands
			} else if !slices.Equal(bands, first) {
				t.Errorf("case %d: %s gives other bands than the portable kernel", seed, kernel)
			}
		}
	}
}
