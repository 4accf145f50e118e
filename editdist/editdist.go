// Package editdist compares sequences under a limit: their Levenshtein distance,
// the best place of one within the other, and their mismatches. It also aligns them.
//
// Bytes are compared exactly, unless an [Equality] says otherwise. A [Verifier]
// takes pairs in batches so that it can run several side by side in vector
// registers; every [Kernel] gives the same answers. Sequences must be shorter than 1 GiB.
package editdist

// exceeded is the answer for a pair whose distance is over its limit.
const exceeded = -1

// Distance returns the edit distance of a and b, or -1 when it exceeds limit.
// For many pairs, a [Verifier] is several times faster.
func Distance(a, b []byte, limit int) int {
	var s scalar
	return s.distance(a, b, limit, nil)
}
