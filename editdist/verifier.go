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

// From this many letters per allowed edit, a wavefront beats a lane.
const wavefrontLettersPerEdit = 512

// Verifier computes distances, places and mismatches in batches. It reuses its
// scratch memory, so each goroutine needs its own.
type Verifier struct {
	// Equality says which letters are equal; nil compares bytes.
	Equality *Equality

	scalar scalar
	word   word
	vector *vectorKernel // nil for the portable kernel
}

type vectorKernel struct {
	scheduler
	sieve
}

// NewVerifier returns a Verifier that uses kernel k, or [Portable] if k is not
// one of [Kernels].
func NewVerifier(k Kernel) *Verifier {
	v := &Verifier{}
	for _, unit := range vectorUnits() {
		if unit.kernel == k {
			v.vector = &vectorKernel{}
			v.vector.lanes.unit = unit
			v.vector.cohort = &cohort{unit: unit}
		}
	}
	return v
}

// Distances sets edits[i] to the edit distance of pairs[i], or to -1 when that
// exceeds the pair's Limit. It panics if edits is shorter than pairs.
//
// It is fastest on batches of hundreds of pairs or more, in upper-case letters,
// and when pairs that have the same slice as A follow each other.
func (v *Verifier) Distances(pairs []Pair, edits []int) {
	edits = edits[:len(pairs):len(edits)]
	if v.vector == nil {
		for i := range pairs {
			edits[i] = v.portableDistance(&pairs[i])
		}
		return
	}
	for len(pairs) > 0 {
		n := min(len(pairs), maxBatch)
		v.vectorDistances(pairs[:n], edits[:n])
		pairs, edits = pairs[n:], edits[n:]
	}
}

func (v *Verifier) portableDistance(p *Pair) int {
	a, b, limit := p.ordered()
	if len(b)-len(a) > limit || limit <= maxScreenedLimit && v.Equality == nil && refuted(a, b, limit) {
		return exceeded
	}
	if len(b) <= wordBits {
		return v.word.distance(p.A, p.B, limit, v.Equality)
	}
	return v.scalar.distance(a, b, limit, v.Equality)
}

// vectorDistances runs the lanes in rounds. A pair whose trial fails gets a wider one in the
// next. Each round ends with idle lanes, so all bands of the whole limit wait for the last.
func (v *Verifier) vectorDistances(pairs []Pair, edits []int) {
	s := &v.vector.scheduler
	for i := range edits {
		edits[i] = exceeded
	}
	for _, i := range v.vector.pairs(pairs, edits, v.Equality) {
		if a, b, limit := pairs[i].ordered(); len(b)-len(a) <= limit {
			edits[i] = v.attempt(&pairs[i], i, firstTrial(len(a), len(b)-len(a), limit))
		}
	}
	for len(s.trials) > 0 {
		// A few trials are not worth a round if they can have lanes in the last.
		round := s.trials
		tried := len(round) > min(len(s.jobs), 2*maxLanes)
		s.trials = round[:0]
		if tried { // a trial is followed by at most one, which can take its memory
			s.run(round, corner, v.Equality)
		}
		for i := range round {
			j, index := &round[i], round[i].index
			p := &pairs[index]
			switch limit := min(p.Limit, len(j.columns)); {
			case !tried:
				edits[index] = v.attempt(p, index, limit)
			case j.edits == exceeded:
				edits[index] = v.attempt(p, index, nextTrial(len(j.columns), len(j.columns)-len(j.rows), int(j.limit), int(j.reached), limit))
			default:
				edits[index] = v.answer(p, j)
			}
		}
		clear(round[len(s.trials):])
	}
	s.run(s.jobs, corner, v.Equality)
	for i := range s.jobs {
		j := &s.jobs[i]
		edits[j.index] = v.answer(&pairs[j.index], j)
	}
	clear(s.jobs)
	s.jobs = s.jobs[:0]
}

// answer returns that of the lanes, or the portable kernel's where they have none.
func (v *Verifier) answer(p *Pair, j *job) (edits int) {
	if j.edits == undecided {
		return v.portableDistance(p)
	}
	return int(j.edits)
}

// attempt queues a pair for a trial in the lanes, or returns its distance if
// that is cheaper without one. The lengths differ by no more than trial.
func (v *Verifier) attempt(p *Pair, index uint16, trial int) (edits int) {
	a, b, limit := p.ordered()
	gap := len(b) - len(a)
	for len(a)/wavefrontLettersPerEdit > trial && v.Equality == nil {
		if edits = v.scalar.wavefront.distance(a, b, trial, nil); edits != exceeded || trial == limit {
			return edits
		}
		trial = nextTrial(len(a), gap, trial, v.scalar.wavefront.reached, limit)
	}
	goalBit := (trial - gap) / 2
	words := (gap+2*goalBit)/laneBits + 1
	if len(a) == 0 || limit == 0 || words > maxWords {
		return v.scalar.distance(a, b, limit, v.Equality)
	}
	j := v.vector.add(trial < limit)
	j.rows, j.columns, j.index, j.swapped = a, b, index, len(p.B) < len(p.A)
	j.top, j.goalBit, j.limit, j.words = int32(gap+goalBit), int32(goalBit), int32(trial), uint16(words)
	return exceeded
}
