package plan

// Auto returns the exact plan where it is quick or nearly the cheapest, and
// otherwise the cheaper randomized one.
func (p *Planner) Auto() *Plan {
	const quick, nearly = 3e9, 3
	exact := p.Exact()
	if exact.Cost < quick {
		return exact
	}
	best := p.MinJoin(MinJoinParameters{})
	if !p.Measure.Directed() { // a fragment's signature is not its parent's
		if mrsf := p.MRSF(MRSFParameters{}); mrsf.Cost <= best.Cost {
			best = mrsf
		}
	}
	if exact.Cost < nearly*best.Cost {
		return exact
	}
	return best
}
