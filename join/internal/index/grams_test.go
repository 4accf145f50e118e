package index

import (
	"math/rand/v2"
	"slices"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/minhash"
	"seqjoin/partition"
)

// A table of lines may pass more rows than a plain count does, but never fewer.
func TestSharedGramsPassesWhatAPlainCountDoes(t *testing.T) {
	for seed, c := range []struct {
		letters         synth.Letters
		rows, length, q int
		selective       bool
	}{
		{synth.Protein, 1, 20, 4, false},
		{synth.Protein, 1023, 40, 4, true},    // the last row is all but noPosting
		{synth.Protein, 60, 3000, 6, true},    // several rounds
		{synth.Protein, 3, 70_000, 9, true},   // positions wrap around
		{synth.Nucleotide, 700, 90, 4, false}, // every line has a rest
		{"AC", 2500, 60, 2, false},            // rests are merged, trimmed and cut
	} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		hasher := minhash.NewHasher(c.q, 0, editdist.Portable)
		rows, keys := make([][]byte, c.rows), make([][]Key, c.rows)
		for row := range rows {
			rows[row] = c.letters.Random(random, c.length+row*10/c.rows)
			for _, offset := range partition.Chunks(nil, len(rows[row]), c.q, 12) {
				keys[row] = append(keys[row], NewKeyAt(hasher.Hash(rows[row][offset:]), offset, len(rows[row])))
			}
		}
		// Each row needs all its keys, so that no lost match goes unnoticed.
		filter := SharedGrams{Grams{Q: c.q, Hash: hasher.Grams, Hidden: func([]byte) int { return 0 }, Needed: func(keys int, _ []byte) int { return keys }}}
		var indexes []Index
		for _, kernel := range editdist.Kernels() {
			indexes = append(indexes, build(t, filter, kernel, rows, keys))
		}
		for trial := range 12 {
			planted, shift := random.IntN(c.rows), random.IntN(c.length/4)
			probe := Probe{Rows: Rows{uint32(random.IntN(planted + 1)), uint32(planted + 1 + random.IntN(c.rows-planted))}, Reach: shift}
			probe.Letters = slices.Concat(c.letters.Random(random, shift*(trial%2)), rows[planted], c.letters.Random(random, shift*(1-trial%2)))
			want := plainGramCandidates(keys, hasher.Grams(nil, probe.Letters), &probe)
			var first []uint32
			for i, x := range indexes {
				var got []uint32
				err := x.Match(trial%2, &probe, func(rows []uint32, _ []Diagonals) error {
					got = slices.Sorted(slices.Values(rows))
					return nil
				})
				if i == 0 {
					first = got
				}
				missed := slices.ContainsFunc(want, func(row uint32) bool { return !slices.Contains(got, row) })
				if err != nil || missed || !slices.Contains(want, uint32(planted)) || !slices.Equal(got, first) || c.selective && len(got) > 1 ||
					got[0] < probe.Rows.First || got[len(got)-1] >= probe.Rows.End {
					t.Fatalf("case %d, trial %d, kernel %d: %d candidates, want %d; %v", seed, trial, i, len(got), len(want), err)
				}
			}
		}
	}
}

// plainGramCandidates returns the rows of which every key is matched.
func plainGramCandidates(keys [][]Key, hashes []uint64, probe *Probe) (rows []uint32) {
	byHash := map[Key][]Key{}
	for offset, hash := range hashes {
		byHash[NewKey(hash)] = append(byHash[NewKey(hash)], NewKeyAt(hash, offset, len(probe.Letters)))
	}
	for row := probe.Rows.First; row < probe.Rows.End; row++ {
		unmatched := func(key Key) bool {
			return plainMatches([]Key{key}, &Probe{Keys: byHash[NewKey(uint64(key))], Reach: probe.Reach}) == 0
		}
		if !slices.ContainsFunc(keys[row], unmatched) {
			rows = append(rows, row)
		}
	}
	return rows
}
