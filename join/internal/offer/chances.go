package offer

import "math"

// survivors returns the mean and the variance of the number of q-grams that are
// intact after rate × length edits in random places.
func survivors(length, q, rate float64) (mean, variance float64) {
	grams, kept := length-q+1, 1-rate
	if grams < 1 || kept <= 0 {
		return 0, 0
	}
	intact := math.Pow(kept, q)
	mean = grams * intact
	if rate == 0 {
		return mean, 0
	}
	// Overlapping q-grams survive together. Edits that fall independently would
	// add the spread of their number, which is known here and taken out again.
	overlaps := (kept-intact)/rate - (q-1)*intact
	spread := mean * q * mean * q * rate / (length * kept)
	independent := mean * (1 - intact + 2*overlaps)
	return mean, max(independent-spread, independent/8)
}

// missChance returns the chance of fewer than n matches, where their
// number is Poisson about a mean that itself varies by the relative variance.
func missChance(mean, relativeVariance float64, n int) float64 {
	if mean <= 0 {
		return 1
	}
	v := max(relativeVariance, 1e-9)
	term, sum := math.Exp(-math.Log1p(mean*v)/v), 0.0
	for i := range n {
		sum += term
		term *= (1 + float64(i)*v) / float64(i+1) * mean / (1 + mean*v)
	}
	return min(max(sum, math.SmallestNonzeroFloat64), 1)
}

// atLeast returns the chance that a Poisson count with this mean reaches n.
func atLeast(mean, n float64) float64 {
	switch {
	case n <= 0:
		return 1
	case mean <= 0:
		return 0
	case n > 24: // Wilson and Hilferty's cube root is near enough
		return math.Erfc((1-1/(9*n)-math.Cbrt(mean/n))*3*math.Sqrt(n/2)) / 2
	case mean < 0.1: // one less the rest would round to zero
		return math.Pow(mean, n) / math.Gamma(n+1)
	}
	return 1 - missChance(mean, 0, int(math.Ceil(n)))
}

// mostToAsk returns the greatest n, up to a limit, for which missChance stays within miss.
func mostToAsk(mean, relativeVariance, miss float64, limit int) (n int) {
	v := max(relativeVariance, 1e-9)
	term := math.Exp(-math.Log1p(mean*v) / v)
	for sum := term; sum <= miss && n < limit; sum += term {
		term *= (1 + float64(n)*v) / float64(n+1) * mean / (1 + mean*v)
		n++
	}
	return n
}

func squared(x float64) float64 { return x * x }
