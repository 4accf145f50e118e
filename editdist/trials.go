package editdist

// A band costs what its limit allows, however close the pair is. So a long pair
// under a loose limit is first tried under a low one. If that trial fails, how
// far it came suggests the distance, and the next trial is a little above that.
// Trials change only the time: an answer within a trial is the distance.
const (
	// Below these, a failed trial costs too large a share of the whole band.
	minTriedLength = 1024
	minTriedSpare  = 3 * laneBits
	// maxTrialGrowth caps a guess, since edits that crowd at the start, as in
	// ragged or masked ends, suggest far too many.
	maxTrialGrowth = 8
)

// firstTrial returns the limit to start with, for a pair whose lengths differ by gap.
func firstTrial(length, gap, limit int) int {
	if length < minTriedLength || limit-gap < minTriedSpare {
		return limit
	}
	return fillWords(gap+laneBits/2, limit)
}

// nextTrial returns the limit to go on with, after a trial has failed having
// got through reached of the length letters.
func nextTrial(length, gap, failed, reached, limit int) int {
	// A stretch of 31 edits tells the rate to about a sixth; a third more is then rarely too few.
	spent := float64(failed + 1 - gap)
	guess := spent * float64(length) / float64(min(max(reached, 1), length)) * 4 / 3
	// A trial that fails costs the square of its share of the limit: here a ninth at most.
	if capped := spent * maxTrialGrowth; capped < float64(limit-gap)/3 {
		guess = min(guess, capped)
	}
	return fillWords(gap+int(min(guess, float64(limit-gap))), limit)
}

// fillWords raises a trial to use all the words that it needs anyway, and to the limit if that is near.
func fillWords(trial, limit int) int {
	if trial |= laneBits - 1; trial < limit-limit/4 {
		return trial
	}
	return limit
}
