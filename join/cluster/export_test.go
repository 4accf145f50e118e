package cluster

import "testing"

// DivideSmallInputs makes a few dozen sequences dense enough to be divided, until the test ends.
func DivideSmallInputs(t *testing.T) {
	before := leastLetters
	leastLetters = 1
	t.Cleanup(func() { leastLetters = before })
}
