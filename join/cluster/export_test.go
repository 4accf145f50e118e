package cluster

import "testing"

// DivideSmallInputs makes a few dozen sequences dense enough to be divided, until the test ends.
func DivideSmallInputs(t *testing.T) {
	before := allowanceScale
	allowanceScale = 1.0 / 4096
	t.Cleanup(func() { allowanceScale = before })
}
