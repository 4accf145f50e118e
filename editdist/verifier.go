package editdist

import "math/bits"

// Pair is two sequences and the largest distance between them that matters.
type Pair struct {
	A, B  []byte
	Limit int
}

// ordered returns the shorter sequence first, and a limit no higher than any distance can be.
func (p *Pair) ordered() (a, b []byte, limit int) {
	// Indexing avoids a branch that would be mispredicted for every other pair.
	sides := [2]*[]byte{&p.A, &p.B}
	shorter := uint(len(p.B)-len(p.A)) >> (bits.UintSize - 1)
	a, b = *sides[shorter], *sides[shorter^1]
	return a, b, min(p.Limit, len(b))
}

const (
	// maxBatch is how many pairs are scheduled together; it bounds the queues.
	maxBatch = 4096
	// minLanePairs is the fewest pairs for which mostly idle lanes beat the portable kernel.
	minLanePairs = 2
	// From this many letters per allowed edit, a wavefront beats a lane.
	wavefrontLettersPerEdit = 512
)

// Verifier computes the distances of batches of pairs. It reuses its scratch
// memory, so each goroutine needs its own.
type Verifier struct {
	// Equality says which letters are equal; nil compares bytes.
	Equality *Equality

	scalar         scalar
	lanes          *laneRunner // nil for the portable kernel
	jobs, unsorted []job
}

// NewVerifier returns a Verifier that uses kernel k, or [Portable] if k is not
// one of [Kernels].
func NewVerifier(k Kernel) *Verifier {
	v := &Verifier{}
	for _, unit := range vectorUnits() {
		if unit.kernel == k {
			v.lanes = &laneRunner{unit: unit}
		}
	}
	return v
}

// Distances sets edits[i] to the edit distance of pairs[i], or to -1 when that
// exceeds the pair's Limit. It panics if edits is shorter than pairs.
//
// It is fastest on batches of hundreds of pairs or more, in upper-case letters.
func (v *Verifier) Distances(pairs []Pair, edits []int) {
	for len(pairs) > 0 {
		n := min(len(pairs), maxBatch)
		v.batch(pairs[:n], edits[:n:len(edits)])
		pairs, edits = pairs[n:], edits[n:]
	}
}

func (v *Verifier) batch(pairs []Pair, edits []int) {
	jobs := v.triage(pairs, edits)
	if len(jobs) >= minLanePairs && mostlyBases(jobs, pairs) {
		jobs = v.lanes.run(v.lanes.unit.bases, v.widestFirst(jobs), pairs, edits)
	}
	if len(jobs) >= minLanePairs {
		jobs = v.lanes.run(v.lanes.unit.letters, v.widestFirst(jobs), pairs, edits)
	}
	for _, j := range jobs {
		a, b, limit := pairs[j.pair].ordered()
		edits[j.pair] = v.scalar.distance(a, b, limit, v.Equality)
	}
}

// triage settles the pairs that are cheaper without a lane, and returns the rest.
func (v *Verifier) triage(pairs []Pair, edits []int) []job {
	for i := range edits {
		edits[i] = exceeded
	}
	jobs := v.jobs[:0]
	for i := 0; i < len(pairs); i++ {
		if v.lanes != nil && v.Equality == nil && pairs[i].Limit <= maxScreenedLimit {
			if i += countRefuted(pairs[i:]); i == len(pairs) {
				break
			}
		}
		a, b, limit := pairs[i].ordered()
		gap := len(b) - len(a)
		if gap > limit || v.Equality == nil && limit <= maxScreenedLimit && refuted(a, b, limit) {
			continue
		}
		words := bandWords(gap, limit)
		if v.lanes == nil || v.Equality != nil || limit == 0 || words > maxWords || len(a)/wavefrontLettersPerEdit > limit {
			edits[i] = v.scalar.distance(a, b, limit, v.Equality)
		} else {
			jobs = append(jobs, job{pair: uint16(i), words: uint16(words)})
		}
	}
	v.jobs = jobs
	return jobs
}

// mostlyBases guesses from a few letters whether the pairs are DNA. A wrong guess costs only time.
func mostlyBases(jobs []job, pairs []Pair) bool {
	const samples = 4
	for i := range samples {
		a := pairs[jobs[i*len(jobs)/samples].pair].A
		if len(a) < laneBits {
			return false // its padding would be foreign
		}
		for _, letter := range a[len(a)/2:][:8] {
			if !isBase[letter] {
				return false
			}
		}
	}
	return true
}

var isBase = [256]bool{'A': true, 'C': true, 'G': true, 'T': true}

// widestFirst is a counting sort. Being stable, it keeps pairs that share letters together.
func (v *Verifier) widestFirst(jobs []job) []job {
	narrowest, widest := jobs[0].words, jobs[0].words
	for _, j := range jobs {
		narrowest, widest = min(narrowest, j.words), max(widest, j.words)
	}
	if narrowest == widest {
		return jobs
	}
	var next [maxWords + 1]uint16
	for _, j := range jobs {
		next[j.words]++
	}
	start := uint16(0)
	for words := widest; words >= narrowest; words-- {
		next[words], start = start, start+next[words]
	}
	v.unsorted = append(v.unsorted[:0], jobs...)
	for _, j := range v.unsorted {
		jobs[next[j.words]] = j
		next[j.words]++
	}
	return jobs
}
