package job

import "math/bits"

// A Share is a decimal from 0 to 1, held exactly. The zero value is 0.
type Share struct{ num, den uint64 }

// MinCover returns the share for Settings.MinCover.
func MinCover(x string) (Share, error) { return parseShare("min-cover", x, "0.8") }

func parseShare(option Measure, x, example string) (Share, error) {
	t, err := parseDecimal(option, x)
	switch {
	case err != nil || t.num == 0:
		return Share{}, err
	case t.num > t.den:
		return Share{}, &OptionError{string(option), x + " is above 1: give a share such as " + example}
	}
	return Share{t.num, t.den}, nil
}

// Value returns the share as the nearest floating-point number.
func (s Share) Value() float64 { return float64(s.num) / float64(max(s.den, 1)) }

// Of returns this share of a length, rounded up.
func (s Share) Of(length int) int {
	hi, lo := bits.Mul64(s.num, uint64(length))
	part, rest := bits.Div64(hi, lo, max(s.den, 1))
	return int(part + min(rest, 1))
}
