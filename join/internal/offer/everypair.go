package offer

import "seqjoin/join/internal/scheme"

// everyPair verifies all pairs within the length filter. It serves any measure.
type everyPair struct{}

// Exhaustive names its setting and its keys.
const Exhaustive = "exhaustive"

func (everyPair) Method() string { return "exact" }

func (everyPair) Offers(c *Class, _ Aim) []Offer {
	return []Offer{{
		Setting: Setting{Scheme: Exhaustive}, AllowsCodes: true,
		Keying: c.keying(Price{}, Price{Sequence: visitCost / 4}), // a probe's letters stream
		Work:   Work{Candidates: 1}, Prices: Work{Candidates: c.VerifyPrice()},
		Build: buildExhaustive,
	}}
}

func buildExhaustive(merged *Class) []scheme.Class {
	return merged.with(Exhaustive, nil, scheme.Exhaustive(len(merged.Settings.Columns.Groups) > 0))
}
