package lsh

import (
	"math"
	"testing"
)

func TestMiss(t *testing.T) {
	for _, c := range []struct {
		Setting
		similarity, want float64
	}{
		{Setting{20, 5, 1}, 0.8, math.Pow(1-math.Pow(0.8, 5), 20)},
		{Setting{3, 1, 2}, 0.5, 0.5},
		{Setting{4095, 1, 2048}, 0.5, 0.5},
		{Setting{3, 2, 3}, 1, 0},
		{Setting{3, 2, 2}, 0, 1},
	} {
		if got := c.Miss(c.similarity); !(math.Abs(got-c.want) < 1e-9) {
			t.Errorf("%v at %v: got %v, want %v", c.Setting, c.similarity, got, c.want)
		}
	}
}

func TestOutcomesAreTheIntegrals(t *testing.T) {
	// With two bands of one row, P(s) is 2s − s² for k = 1 and s² for k = 2.
	want := []Outcome{{11, 5, 1}, {7, 1, 5}}
	for i, got := range Outcomes(2, 1, Uniform(0.5, 24)) {
		off := math.Abs(got.TruePositives-want[i].TruePositives) + math.Abs(got.FalsePositives-want[i].FalsePositives) +
			math.Abs(got.FalseNegatives-want[i].FalseNegatives)
		if !(off < 1e-3) {
			t.Errorf("k = %d: got %v, want %v", i+1, got, want[i])
		}
	}
}
