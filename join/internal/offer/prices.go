package offer

// The prices that several schemes have in common.
const (
	// ClassCost is that of starting and ending the search of a class.
	ClassCost = 150e3

	visitCost         = 200.0 // fetch a probe and wait for its first cache misses
	revisitLetterCost = 4.0   // fetch and sketch a sequence that the histogram has kept
	signGramCost      = 1.2   // hash a q-gram and offer it to a signature
	lookupCost        = 7.0   // find the bucket of a key that the index has
	postingCost       = 12.0  // put a key into the index
	storedKeyCost     = 30.0  // store a key and count it in the histogram
	scanCost          = 0.6   // test a posting
	matchCost         = 1.5   // count one that matches
)

const (
	// A filter that passes more of the unrelated pairs than this is none.
	uselessChance = 0.5
	// No longer word is met by chance in any collection.
	longestWord = 32
)

// Tries returns the user's value if there is one, and otherwise the candidates.
func Tries(given int, candidates ...int) []int {
	if given > 0 {
		return []int{given}
	}
	return candidates
}

// Ladder returns rising whole numbers from first to last, each about step times the one before.
func Ladder(first, last int, step float64) (values []int) {
	for v := first; v <= last; v = max(v+1, int(float64(v)*step)) {
		values = append(values, v)
	}
	return values
}

// keeping returns the offers that keep the aim. If none does although the user has
// given parameters, those are obeyed: it returns the offer that misses least.
func keeping(offers []Offer, aim Aim, given bool) (kept []Offer) {
	var nearest []Offer
	for i, o := range offers {
		if o.Miss <= aim.Miss {
			kept = append(kept, o)
		} else if nearest == nil || o.Miss < nearest[0].Miss {
			nearest = offers[i : i+1]
		}
	}
	if kept == nil && given {
		return nearest
	}
	return kept
}
