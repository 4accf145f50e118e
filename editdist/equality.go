package editdist

// Equality says which letters count as equal. A nil *Equality compares bytes.
// It never changes, so goroutines may share it.
type Equality struct {
	meanings [256]uint32
}

// NewEquality returns the equality under which two letters are equal when their
// meanings, which are bit sets, intersect. It need not be transitive, and a
// letter without a meaning equals nothing, not even itself.
func NewEquality(meanings [256]uint32) *Equality {
	return &Equality{meanings: meanings}
}

// Equal reports whether x and y count as equal.
func (e *Equality) Equal(x, y byte) bool {
	if e == nil {
		return x == y
	}
	return e.meanings[x]&e.meanings[y] != 0
}

func (e *Equality) commonPrefix(a, b []byte) int {
	if e == nil {
		return commonPrefix(a, b)
	}
	i := 0
	for i < min(len(a), len(b)) && e.Equal(a[i], b[i]) {
		i++
	}
	return i
}

// fill sets in peq, for each letter, the bits of the rows that equal it, from firstBit up.
func (e *Equality) fill(peq *[256]uint64, rows []byte, firstBit uint64) {
	for _, row := range rows {
		if e == nil {
			peq[row] |= firstBit
		} else {
			for letter := range peq {
				if e.Equal(row, byte(letter)) {
					peq[letter] |= firstBit
				}
			}
		}
		firstBit <<= 1
	}
}

// wipe undoes fill.
func (e *Equality) wipe(peq *[256]uint64, rows []byte) {
	if e != nil {
		clear(peq[:])
		return
	}
	for _, row := range rows {
		peq[row] = 0
	}
}
