package columns

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestFractionsEqualPrintf(t *testing.T) {
	check := func(part, whole int) {
		if got, want := AppendShare(nil, part, whole), fmt.Sprintf("%.6f", float64(part)/float64(whole)); string(got) != want {
			t.Fatalf("%d/%d: got %s, want %s", part, whole, got, want)
		}
		for decimals := 1; decimals <= 3; decimals++ {
			want := fmt.Sprintf("%.*f", decimals, float64(100*part)/float64(whole))
			if got := AppendPercent(nil, part, whole, decimals); string(got) != want {
				t.Fatalf("%d/%d: got %s%%, want %s%%", part, whole, got, want)
			}
		}
	}
	// These give exact ties, both those that a float holds and those that it does not.
	for _, whole := range []int{1, 3, 128, 640, 2000, 3200, 16000, 80000} {
		for part := range whole + 1 {
			check(part, whole)
		}
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		whole := 1 + rng.IntN(1<<25)
		check(rng.IntN(whole+1), whole)
	}
}
