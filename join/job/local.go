package job

import (
	"fmt"
	"math"
)

// MinBits makes proteins similar when their best local alignment scores at least these
// bits, and keeps Settings.MinIdentity and Settings.Coverage. Copies are always similar.
func MinBits(bits float64) (Threshold, error) { return localThreshold(MeasureMinBits, bits, "50") }

// EValue is MinBits with a bound that rises with the search: the shorter length, times the
// letters searched, times 2 to the power of minus the bits, is at most e.
func EValue(e float64) (Threshold, error) { return localThreshold(MeasureEValue, e, "1e-5") }

func localThreshold(m Measure, value float64, example string) (Threshold, error) {
	if !(value > 0) || math.IsInf(value, 0) {
		return Threshold{}, &OptionError{string(m), fmt.Sprintf("%v is not a number above 0: give one such as %s", value, example)}
	}
	return Threshold{measure: m, num: math.Float64bits(value)}, nil
}

// Local tells whether the threshold is one of local alignment: MinBits or EValue.
func (t Threshold) Local() bool { return t.measure == MeasureMinBits || t.measure == MeasureEValue }

// LocalRecall is what a Settings.Recall of 0 means under local alignment, whose
// lossless search must score every pair.
const LocalRecall = 0.99

// MinIdentity returns the share for Settings.MinIdentity.
func MinIdentity(x string) (Share, error) { return parseShare("identity", x, "0.3") }

// Coverage returns the share for Settings.Coverage.
func Coverage(x string) (Share, error) { return parseShare("coverage", x, "0.8") }

// A LocalAlignment is the best one of two proteins, A and B.
type LocalAlignment struct {
	Score int     // by BLOSUM62, with a gap of n letters costing 11 + n
	Bits  float64 // the score in bits

	Identical, Columns int // the columns include gaps

	// What it spans of each, from 1 and both included. If the Score is 0, only copies have any Columns.
	StartA, EndA, StartB, EndB int
}
