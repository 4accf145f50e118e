package output

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestFractionsEqualPrintf(t *testing.T) {
	check := func(part, whole int) {
		if got, want := appendShare(nil, part, whole), fmt.Sprintf("%.6f", float64(part)/float64(whole)); string(got) != want {
			t.Fatalf("%d/%d: got %s, want %s", part, whole, got, want)
		}
		for decimals := 1; decimals <= 3; decimals++ {
			want := fmt.Sprintf("%.*f", decimals, float64(100*part)/float64(whole))
			if got := appendPercent(nil, part, whole, decimals); string(got) != want {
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

func TestNumbersForPeople(t *testing.T) {
	for _, c := range [][2]string{
		{Count(0), "0"}, {Count(999), "999"}, {Count(1000), "1,000"}, {Count(2459244), "2,459,244"},
		{Bytes(0), "0 B"}, {Bytes(128 << 20), "128 MiB"}, {Bytes(3 << 29), "1.5 GiB"}, {Bytes(8 << 30), "8 GiB"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
