package plan

import (
	"context"
	"math"
	"slices"
	"sync"

	"seqjoin/editdist"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/minhash"
)

const (
	profileSequences = 512
	profileLetters   = 192 << 10
	// Real sequences repeat short words more than their letters alone predict.
	wordBias = 1.08
	// Sequences that have this part of their q-grams in common are relatives, or share an adapter.
	muchShared = 0.05
)

// profiledGrams are the q for which a profile measures what sequences share.
var profiledGrams = [...]int{8, 16, 32}

// A Profile is what a sample says about a collection. It depends on the letters
// alone: not on the seed, the memory, the shard or the order of the records.
type Profile struct {
	sample      [][]byte
	codes       codeSample
	codesOnce   sync.Once
	trials      trials
	sameGroup   float64 // chance that two sequences are in one group
	filler      filler  // which the other figures leave out
	letterMatch float64 // chance that two letters drawn from the input are equal
	// shared is the mean part of one sequence's q-grams that another one has too,
	// beyond chance. It is large where regions are conserved, as in rRNA.
	shared [len(profiledGrams)]float64
}

// NewProfile samples a collection.
func NewProfile(ctx context.Context, p *pipeline.Pipeline, r store.Range) (*Profile, error) {
	sample, err := r.Sample(profileSequences, profileLetters)
	if err != nil {
		return nil, err
	}
	profile := &Profile{sample: slices.Clone(sample), filler: findFiller(sample), sameGroup: 1}
	if err := profile.trials.sample(r); err != nil {
		return nil, err
	}
	if len(p.Settings.Columns.Groups) > 0 {
		if profile.sameGroup, err = sameGroup(r); err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(profile.filler.shares); i++ {
		sample[i] = profile.filler.letter.Remove(nil, sample[i])
	}
	profile.letterMatch = letterMatch(sample)
	err = p.Store.Pool.Each(ctx, len(profiledGrams), func(_ context.Context, _, i int) error {
		profile.shared[i] = profile.measureShared(sample, profiledGrams[i], p.Settings.Kernel)
		return nil
	})
	if profile.shared[0] > muchShared {
		profile.trials.measureDistances(p.Settings.Kernel)
	}
	return profile, err
}

func sameGroup(r store.Range) (float64, error) {
	const sampled = 4096 // shows groups down to a millionth of the input
	seqs, err := r.SampleSequences(sampled)
	sizes, pairs := map[uint64]int{}, 1 // a sample cannot show that there is none
	for i := range seqs {
		pairs += sizes[seqs[i].Group]
		sizes[seqs[i].Group]++
	}
	return float64(pairs) / float64(len(seqs)*(len(seqs)-1)/2+1), err
}

func letterMatch(sample [][]byte) float64 {
	var counts [256]float64
	var total, squares float64
	for _, letters := range sample {
		for _, letter := range letters {
			counts[letter]++
		}
		total += float64(len(letters))
	}
	for _, count := range counts {
		squares += count * count
	}
	return min(max(squares/max(total*total, 1), 0.01), 0.9)
}

func (p *Profile) measureShared(sample [][]byte, q int, kernel editdist.Kernel) float64 {
	const (
		sequenceMask = profileSequences - 1
		keptPart     = 4 // one q-gram in so many, the same ones in every sequence
	)
	hasher := minhash.NewHasher(q, 0, kernel)
	var hashes, grams []uint64
	for i, letters := range sample {
		hashes = hasher.Grams(hashes[:0], letters)
		for _, hash := range hashes {
			if hash <= math.MaxUint64/keptPart {
				grams = append(grams, hash&^sequenceMask|uint64(i))
			}
		}
	}
	if len(sample) < 2 || len(grams) == 0 {
		return 0
	}
	shuffle.SortWords(grams, make([]uint64, len(grams)))
	var pairs, earlier float64
	for i := 1; i < len(grams); i++ {
		if grams[i]^grams[i-1] > sequenceMask {
			earlier = 0
		} else if grams[i] != grams[i-1] {
			earlier++
			pairs += earlier
		}
	}
	meanGrams := float64(len(grams)) * keptPart / float64(len(sample))
	return max(2*pairs/float64(len(grams)*(len(sample)-1))-meanGrams*p.gramMatch(float64(q)), 0)
}

// gramMatch returns the chance that two unrelated q-grams are equal.
func (p *Profile) gramMatch(q float64) float64 { return math.Pow(min(p.letterMatch*wordBias, 0.95), q) }

// gramsToTell returns the q at which gramMatch falls to one in so many.
func (p *Profile) gramsToTell(many float64) int {
	return max(int(math.Ceil(math.Log(many)/-math.Log(p.gramMatch(1)))), 1)
}

// conserved returns the mean part of a sequence's q-grams that another has by
// kinship, read off the measured points on a logarithmic scale.
func (p *Profile) conserved(q float64) float64 {
	const floor = 1e-9
	i := 0
	if q > float64(profiledGrams[1]) {
		i = 1
	}
	near, far := max(p.shared[i], p.shared[i+1], floor), max(p.shared[i+1], floor)
	steps := (q - float64(profiledGrams[i])) / float64(profiledGrams[i+1]-profiledGrams[i])
	return min(near*math.Pow(max(far/near, 0.05), steps), 1)
}
