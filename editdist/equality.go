package editdist

// Equality says which letters count as equal. A nil *Equality compares bytes.
// It never changes, so goroutines may share it.
type Equality struct {
	meanings [256]uint32
	equals   [256][]byte // the letters that equal each letter
	coding   coding
	codes    codeTables
}

// NewEquality returns the equality under which two letters are equal when their
// meanings, which are bit sets, intersect. It need not be transitive, and a
// letter without a meaning equals nothing, not even itself.
func NewEquality(meanings [256]uint32) *Equality {
	e := &Equality{meanings: meanings}
	e.coding, e.codes = encode(&meanings)
	for x := range 256 {
		for y := range 256 {
			if e.Equal(byte(x), byte(y)) {
				e.equals[x] = append(e.equals[x], byte(y))
			}
		}
	}
	return e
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
	b = b[:min(len(a), len(b))]
	for i, letter := range b {
		if e.meanings[letter]&e.meanings[a[i]] == 0 {
			return i
		}
	}
	return len(b)
}

// fill sets in peq, for each letter, the bits of the rows that equal it, from
// bit up. peq must be all zero.
func (e *Equality) fill(peq *[256]uint64, rows []byte, bit uint64) {
	if e == nil {
		for _, letter := range rows {
			peq[letter] |= bit
			bit <<= 1
		}
		return
	}
	var same [256]uint64
	(*Equality)(nil).fill(&same, rows, bit)
	for _, letter := range rows {
		if same[letter] != 0 {
			for _, equal := range e.equals[letter] {
				peq[equal] |= same[letter]
			}
			same[letter] = 0
		}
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
