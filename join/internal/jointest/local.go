package jointest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join/internal/waterman"
	"seqjoin/join/job"
)

// A LocalCase is a small random input of proteins with random settings of -local.
type LocalCase struct {
	job.Settings
	Sequences [][]byte

	identity, coverage, minCover int // in percent
	aligner                      *waterman.Aligner
}

// NewLocalCase returns the case of a seed, with n proteins. Its search is lossless.
func NewLocalCase(seed uint64, n int) (c LocalCase, err error) {
	random := rand.New(rand.NewPCG(seed, 3))
	pick := func(values ...int) int { return values[random.IntN(len(values))] }
	c.Sequences = Awkward(random, synth.Protein, n, pick(60, 150, 300), false)
	for i := 0; i < n; i += 1 + random.IntN(4) {
		from, other := c.Sequences[random.IntN(n)], c.Sequences[random.IntN(n)]
		switch random.IntN(5) {
		case 0: // a shared domain
			c.Sequences[i] = slices.Concat(other[:len(other)/2], from[len(from)/3:])
		case 1: // of the same length, and often covered only one way
			c.Sequences[i] = slices.Concat(from[:len(from)/2], other[:min(len(other), len(from)/4)], from[len(from)/2:])[:len(from)]
		case 2:
			c.Sequences[i] = slices.Concat([]byte("XXBZ*UJO")[:1+random.IntN(8)], from[:random.IntN(len(from))], []byte("X"))
			c.Sequences[random.IntN(n)] = c.Sequences[i]
		default:
			c.Sequences[i] = synth.Protein.Mutate(random, append(slices.Clip(from), 'A'), len(from)/2)
		}
	}
	avoidPlaceholders(c.Sequences)
	c.Inputs, c.Alphabet, c.Seed, c.Threads, c.Recall = Sources(c.Sequences), fasta.Protein, seed, 1+random.IntN(4), 1
	c.Kernel, c.aligner = editdist.Kernels()[int(seed)%len(editdist.Kernels())], waterman.NewAligner(editdist.Portable)
	c.Threshold, err = job.MinBits(float64(pick(15, 30, 50, 90)))
	if random.IntN(3) == 0 {
		c.Threshold, err = job.EValue(math.Pow10(-pick(0, 3, 10)))
	}
	if c.identity, c.coverage, c.Contain = pick(0, 0, 30, 60, 100), pick(0, 50, 80, 80, 100), random.IntN(2) == 0; c.Contain {
		c.minCover = pick(0, 0, 60)
	}
	share := func(percent int) job.Share {
		s, parseErr := job.Coverage(fmt.Sprint(float64(percent) / 100))
		err = errors.Join(err, parseErr)
		return s
	}
	c.MinIdentity, c.Coverage, c.MinCover = share(c.identity), share(c.coverage), share(c.minCover)
	return c, err
}

// Similar aligns two of the proteins with the portable kernel, which has its own test against
// plain dynamic programming. Under OneWay, i must lie in j. Searched is the letters of an e-value.
func (c *LocalCase) Similar(i, j, searched int) (_ job.LocalAlignment, similar bool) {
	a, b := c.Sequences[i], c.Sequences[j]
	found, shorter, longer := c.aligner.Align(a, b), min(len(a), len(b)), max(len(a), len(b))
	bits := waterman.Bits(found.Score)
	similar = bits >= c.Threshold.Value()
	if c.Threshold.Measure() == job.MeasureEValue {
		similar = float64(shorter*searched)*math.Exp2(-bits) <= c.Threshold.Value()
	}
	coversA, coversB := 100*(found.EndA-found.StartA) >= c.coverage*len(a), 100*(found.EndB-found.StartB) >= c.coverage*len(b)
	covered := coversA && coversB
	if c.Contain {
		covered = coversA && len(a) == shorter || coversB && len(b) == shorter && !c.OneWay
	}
	similar = similar && covered && 100*found.Identical >= c.identity*found.Columns && 100*shorter >= c.minCover*longer
	return job.LocalAlignment{
		Score: found.Score, Bits: bits, Identical: found.Identical, Columns: found.Columns,
		StartA: found.StartA + 1, EndA: found.EndA, StartB: found.StartB + 1, EndB: found.EndB,
	}, similar || bytes.Equal(a, b)
}

// Letters returns those of some sequences together.
func Letters(sequences [][]byte) (sum int) {
	for _, letters := range sequences {
		sum += len(letters)
	}
	return sum
}
