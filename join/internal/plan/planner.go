package plan

import (
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A Planner derives plans for joins by a measure that counts edits.
type Planner struct {
	Problem
	Measure      measure.ByEdits
	threshold    job.Threshold
	longestProbe int // 0 where no probe is longer than its indexed partner
}

// NewPlanner returns a planner for the problem.
func NewPlanner(m measure.ByEdits, problem Problem) *Planner {
	p := &Planner{problem, m, m.Threshold(), measure.Longest}
	if problem.Self && !m.Directed() {
		p.longestProbe = 0
	} else if !problem.Streamed && problem.Probes.Len() > 0 {
		p.longestProbe = problem.Probes.Longest()
	}
	return p
}

// A shape is what a planner knows about one class of lengths.
type shape struct {
	store.Range
	length   float64 // the mean
	edits    float64 // the limit at that length
	partners float64 // of one sequence, within the length filter and its group
	keyed    float64 // the least part of a sequence that keys are made of
}

// without returns the shape of what is left when this share of letters is not keyed.
func (s shape) without(share float64) shape {
	s.keyed, s.length = 1-share, s.length*(1-share)
	return s
}

// shortest returns the fewest letters that an indexed sequence has for its keys.
func (s shape) shortest() int { return int(float64(s.Shortest()) * s.keyed) }

// plan cuts the lengths into classes, each about ratio times as long as the one
// before, and lets choose pick each one's scheme.
func (p *Planner) plan(name string, ratio float64, choose func(shape) []choice) *Plan {
	plan := p.newPlan(name)
	for _, s := range p.classes(ratio) {
		for _, part := range p.refine(s, choose(s)) {
			p.add(plan, part.shape, part.choice)
		}
	}
	return plan
}

// A part is a choice for some lengths of a class.
type part struct {
	shape
	choice
}

// refine replaces a class's lossless choice by one for each length, where that is cheaper.
func (p *Planner) refine(s shape, choices []choice) (parts []part) {
	if len(choices) == 1 && choices[0].miss == 0 {
		if parts, _ = p.segmentEach(s, choices[0].cost); parts != nil {
			return parts
		}
	}
	for _, c := range choices {
		parts = append(parts, part{s, c})
	}
	return parts
}

func (p *Planner) newPlan(name string) *Plan {
	return &Plan{Method: name, Measure: p.Measure, Complete: true, planner: p, targetMiss: p.targetMiss()}
}

func (p *Planner) classes(ratio float64) (classes []shape) {
	for rest := p.Indexed; rest.Len() > 0; {
		s := p.shapeOf(rest.Lengths(0, p.classEnd(rest.Shortest(), ratio)))
		classes, rest.Start = append(classes, s), s.End
	}
	return classes
}

// classEnd returns the longest length in the class that starts at shortest.
func (p *Planner) classEnd(shortest int, ratio float64) int {
	const shortRatio = 1.15 // one edit more changes much in a short sequence
	if t := p.threshold; t.Measure() == job.MeasureMaxEdits && t.Edits(measure.Longest) >= shortest {
		return t.Edits(measure.Longest) // up to here nothing can filter
	}
	if shortest < shortLength {
		ratio = min(ratio, shortRatio)
	}
	return int(float64(shortest) * ratio)
}

// limit returns the most edits between an indexed sequence and a probe.
func (p *Planner) limit(length int) int {
	partner := length
	if length < p.longestProbe {
		_, longest := p.Measure.Partners(length)
		partner = min(longest, p.longestProbe)
	}
	return p.threshold.Edits(p.Measure.Basis(length, partner))
}

// editRate returns the highest share of an indexed sequence that may be edited.
func (p *Planner) editRate(s shape) float64 {
	if t := p.threshold; t.Measure() == job.MeasureLambda {
		return min(t.Value()/s.keyed, 1)
	}
	return min(float64(p.limit(s.Shortest()))/float64(max(s.shortest(), 1)), 1)
}

// shortestPartner returns the fewest letters that a partner has for its keys.
func (p *Planner) shortestPartner(s shape) int {
	if s.keyed < 1 { // a longer partner may have more edits, all in what is keyed
		_, longest := p.Measure.Partners(s.Shortest())
		return max(s.shortest()-p.threshold.Edits(p.Measure.Basis(s.Shortest(), longest))-1, 0)
	}
	shortest, _ := pipeline.ProbeLengths(p.Measure, s.Shortest())
	return shortest
}

// probesOf returns the probes that can be partners of an indexed sequence.
func (p *Planner) probesOf(length int) store.Range {
	return p.Probes.Lengths(pipeline.ProbeLengths(p.Measure, length))
}

func (p *Planner) shapeOf(r store.Range) shape {
	const samples = 8
	s := shape{Range: r, keyed: 1, length: float64(r.Letters()) / float64(r.Len())}
	s.edits = float64(p.limit(int(s.length)))
	for i := range samples {
		position := r.Start + (2*i+1)*r.Len()/(2*samples)
		partners := p.probesOf(r.LengthAt(position))
		if p.longestProbe == 0 {
			partners = partners.Slice(partners.Start, position)
		}
		s.partners += float64(partners.Len()) * p.probeScale() * p.Profile.sameGroup / samples
	}
	return s
}

// probesEach returns how many sequences are probed for each one indexed.
func (p *Planner) probesEach() float64 {
	return float64(max(p.Probes.Len(), 1)) * p.probeScale() / float64(p.Indexed.Len())
}

// probeScale returns how many probes each sequence of Probes stands for.
func (p *Planner) probeScale() float64 {
	const streamed = 1000 // streaming pays where the probes are very many
	return float64((1 + oneIf(p.Measure.Reverses())) * max(streamed*oneIf(p.Streamed), 1))
}
