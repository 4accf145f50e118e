package columns

import (
	"math"
	"strconv"
)

// AppendInt appends a number that is not negative.
func AppendInt[T int | int64](dst []byte, n T) []byte {
	return strconv.AppendUint(dst, uint64(n), 10)
}

// AppendFields appends each number after a tab.
func AppendFields(dst []byte, numbers ...int) []byte {
	for _, n := range numbers {
		dst = AppendInt(append(dst, '\t'), n)
	}
	return dst
}

// AppendShare appends part/whole, from 0 to 1, as printf's %.6f would.
func AppendShare(dst []byte, part, whole int) []byte {
	n := roundedQuotient(part, whole, 1e6)
	high, low := n/1000, n%1000
	return append(dst, byte('0'+high/1000), '.',
		byte('0'+high/100%10), byte('0'+high/10%10), byte('0'+high%10),
		byte('0'+low/100), byte('0'+low/10%10), byte('0'+low%10))
}

// AppendPercent appends 100*part/whole as printf would with 1 to 3 decimals.
func AppendPercent(dst []byte, part, whole, decimals int) []byte {
	scale := [...]uint32{1, 10, 100, 1000}[decimals]
	n := roundedQuotient(100*part, whole, scale)
	dst = append(AppendInt(dst, int(n/scale)), '.')
	for place := scale / 10; place > 0; place /= 10 {
		dst = append(dst, byte('0'+n/place%10))
	}
	return dst
}

// roundedQuotient returns scale*num/den, rounded as printf rounds the float64
// num/den. With numbers of this size the two can differ only on an exact tie,
// which the float's own rounding error breaks.
func roundedQuotient(num, den int, scale uint32) uint32 {
	scaled, divisor := uint64(num)*uint64(scale), uint64(max(den, 1))
	quotient, twiceRest := uint32(scaled/divisor), 2*(scaled%divisor)
	if twiceRest == divisor {
		excess := math.FMA(float64(num)/float64(den), float64(den), -float64(num))
		if excess > 0 || excess == 0 && quotient%2 == 1 {
			quotient++
		}
	} else if twiceRest > divisor {
		quotient++
	}
	return quotient
}

// StrandSign returns '-' for the reverse strand, and '+' for the other.
func StrandSign(reverse bool) byte {
	if reverse {
		return '-'
	}
	return '+'
}
