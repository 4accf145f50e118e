package job

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// A Measure is a way to tell how similar two sequences are.
type Measure string

// The measures, named as their flags are.
const (
	MeasureLambda   Measure = "lambda"    // edits over the longer length
	MeasureMaxEdits Measure = "max-edits" // edits
	MeasureJaccard  Measure = "jaccard"   // shared tokens over all tokens
	MeasureMinBits  Measure = "min-bits"  // the bit score of the best local alignment
	MeasureEValue   Measure = "evalue"    // its e-value
)

// A Threshold says which pairs are similar. It is inclusive, and exact in
// decimal: 29 edits in 100 letters pass a lambda of 0.29.
type Threshold struct {
	measure  Measure
	num, den uint64
}

const maxDecimals = 18 // 10^18 fits a word

// Lambda makes pairs similar when their edits are at most x times the longer
// length, for a decimal x with 0 <= x < 1.
func Lambda(x string) (Threshold, error) {
	t, err := parseDecimal(MeasureLambda, x)
	if err == nil && t.num >= t.den {
		return Threshold{}, &OptionError{string(MeasureLambda),
			x + " is not below 1: give the share of letters that may differ, such as 0.15 for 15%"}
	}
	return t, err
}

// Identity is Lambda of 1 − x, for a decimal x with 0 < x <= 1.
func Identity(x string) (Threshold, error) {
	t, err := parseDecimal("identity", x)
	if err != nil {
		return Threshold{}, err
	}
	if t.num == 0 || t.num > t.den {
		return Threshold{}, &OptionError{"identity", x + " is outside (0, 1]: give a share such as 0.9 for 90%"}
	}
	if t.num == t.den {
		return Lambda("0")
	}
	return Threshold{MeasureLambda, t.den - t.num, t.den}, nil
}

// MaxEdits makes pairs similar when they are at most k edits apart.
func MaxEdits(k int) (Threshold, error) {
	if k < 0 {
		return Threshold{}, &OptionError{string(MeasureMaxEdits), "must be 0 or more"}
	}
	return Threshold{MeasureMaxEdits, uint64(k), 1}, nil
}

// Jaccard makes pairs similar when the Jaccard similarity of their token sets
// is at least j, for a decimal j with 0 < j <= 1.
func Jaccard(j string) (Threshold, error) {
	t, err := parseDecimal(MeasureJaccard, j)
	if err == nil && (t.num == 0 || t.num > t.den) {
		return Threshold{}, &OptionError{string(MeasureJaccard), j + " is outside (0, 1]: give a share such as 0.7"}
	}
	return t, err
}

func parseDecimal(m Measure, text string) (Threshold, error) {
	mantissa, power, scientific := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	if digits := whole + fraction; digits == "" || strings.Trim(digits, "0123456789") != "" {
		return Threshold{}, notDecimal(m, text)
	}
	fraction = strings.TrimRight(fraction, "0")
	decimals := len(fraction)
	if scientific { // scripts print small numbers as 1e-05
		exponent, err := strconv.ParseInt(power, 10, 8)
		if err != nil || int(exponent) > decimals {
			return Threshold{}, notDecimal(m, text)
		}
		decimals -= int(exponent)
	}
	num, err := strconv.ParseUint("0"+whole+fraction, 10, 64)
	if err != nil || decimals > maxDecimals {
		return Threshold{}, &OptionError{string(m), fmt.Sprintf("%s has too many digits: give at most %d decimals", text, maxDecimals)}
	}
	den := uint64(1)
	for range decimals {
		den *= 10
	}
	return Threshold{m, num, den}, nil
}

func notDecimal(m Measure, text string) error {
	return &OptionError{string(m), fmt.Sprintf("%q is not a decimal number from 0 to 1: write it with a point, such as 0.15", text)}
}

// Measure returns the threshold's measure, or "" for the zero Threshold.
func (t Threshold) Measure() Measure { return t.measure }

// Value returns the threshold as the nearest floating-point number.
func (t Threshold) Value() float64 {
	if t.Local() {
		return math.Float64frombits(t.num)
	}
	return float64(t.num) / float64(max(t.den, 1))
}

// Edits returns the most edits that a similar pair may have, given its longer
// length, or its shorter under Settings.Contain. It is for the two edit measures.
func (t Threshold) Edits(longer int) int {
	if t.measure != MeasureLambda {
		return int(min(t.num, uint64(longer)))
	}
	hi, lo := bits.Mul64(t.num, uint64(longer))
	edits, _ := bits.Div64(hi, lo, t.den)
	return int(edits)
}

// Shared returns the fewest tokens that a similar pair must share, given the
// size of the union of its sets. It is for the Jaccard measure.
func (t Threshold) Shared(union int) int {
	hi, lo := bits.Mul64(t.num, uint64(union))
	shared, rest := bits.Div64(hi, lo, t.den)
	return int(shared + min(rest, 1))
}
