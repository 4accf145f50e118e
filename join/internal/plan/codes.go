package plan

import (
	"cmp"
	"math"
	"slices"

	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/scheme"
	"seqjoin/join/job"
)

// Where codes match, two similar sequences need not share any word. Only chunks
// allow for that. So a class with other keys keeps those for the pairs without a
// code, which are mostly nearly all, and leaves the rest to chunks.

// add adds a class with its choice, and those that its codes call for.
func (p *Planner) add(plan *Plan, s shape, c choice) {
	codes := p.Measure.Codes()
	if codes.Mode != job.AmbiguousMatch || c.knowsCodes {
		plan.add(s, c)
		return
	}
	chunks := p.chooseChunks
	if p.Measure.Directed() {
		chunks = p.chooseContained
	}
	sample := p.usualCodes()
	forCodes := chunks(s, sample.withCodes())
	forCodes.cost *= sample.share()
	only := func(part choice, indexed, probes scheme.Selection) {
		part.scheme.Indexes, part.scheme.Probes = slices.Concat(c.scheme.Indexes, indexed), slices.Concat(c.scheme.Probes, probes)
		plan.add(s, part)
	}
	with, without := scheme.Selection{codes.In}, scheme.Selection{not(codes.In)}
	only(c, without, without)
	only(forCodes, without, with)
	only(forCodes, with, nil)
}

// A codeSample says how many codes that match some typical sequences have.
type codeSample []codeDensity

// A codeDensity is the codes and the runs of them in one letter, and the share of
// sequences that have about as many.
type codeDensity struct{ codes, runs, weight float64 }

// usualCodes condenses the profile's sample into a few densities.
func (p *Planner) usualCodes() codeSample {
	codes := p.Measure.Codes()
	if codes.Mode != job.AmbiguousMatch {
		return nil
	}
	p.Profile.codesOnce.Do(func() { p.Profile.codes = sampleCodes(p.Profile.sample, codes) })
	return p.Profile.codes
}

func sampleCodes(sample [][]byte, codes *measure.Codes) (densities codeSample) {
	const kinds = 4
	var all codeSample
	for _, letters := range sample {
		d, unit := codeDensity{}, 1/float64(len(letters))
		for i, letter := range letters {
			if codes.Is[letter] {
				d.codes, d.runs = d.codes+unit, d.runs+unit*float64(oneIf(i == 0 || !codes.Is[letters[i-1]]))
			}
		}
		if d.codes > 0 {
			all = append(all, d)
		}
	}
	if len(all) == 0 { // a sample cannot show that there is none
		return codeSample{{weight: 1 / float64(2*len(sample)+2)}}
	}
	slices.SortFunc(all, func(a, b codeDensity) int { return cmp.Or(cmp.Compare(a.codes, b.codes), cmp.Compare(a.runs, b.runs)) })
	for part := range slices.Chunk(all, (len(all)+kinds-1)/kinds) {
		most := part[len(part)-1]
		most.weight = float64(len(part)) / float64(len(sample))
		densities = append(densities, most)
	}
	return densities
}

// share returns the part of the sequences that have a code.
func (c codeSample) share() (sum float64) {
	for _, d := range c {
		sum += d.weight
	}
	return sum
}

// withCodes returns the sample of only those sequences.
func (c codeSample) withCodes() (only codeSample) {
	for _, d := range c {
		d.weight /= c.share()
		only = append(only, d)
	}
	return only
}

// mean averages the chance that a pair passes, given the matches that it needs,
// over how many of those its codes excuse. Either of the two may have codes.
func (c codeSample) mean(s shape, q int, needed float64, passes func(needed float64) float64) float64 {
	needed = max(needed, 1)
	chance := max(1-2*c.share(), 0) * passes(needed)
	for _, d := range c {
		excused := max(math.Round(s.length*(d.runs+(d.codes-d.runs)*2/float64(q))), 1)
		chance += min(2, 1/c.share()) * d.weight * passes(needed-excused)
	}
	return min(chance, 1)
}
