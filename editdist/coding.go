package editdist

import "math/bits"

// coding says how the vector kernels turn a letter into a few bits, and compare those.
//
// No coding covers every byte. It may take a letter that it does not cover, a
// foreign one, to equal others, but never to differ from an equal. That can only
// lower a score, so a rejection always stands; anything else that has met a
// foreign letter needs a second opinion.
//
// In every coding all-zero bits equal each other. They follow both sequences,
// which leaves their distance unchanged.
type coding int

const (
	bases   coding = iota // bits 1 and 2 of the byte, which tell A, C, G and T apart
	letters               // its low five bits, for '@' to '_'
	sets                  // from a table, four bits for what the letter cannot mean; letters differ if these cover all four
	subsets               // from a table, seven bits; letters differ if the row's and the column's share one
	codings
)

// codeTables give the codes of the bytes '@' to '_'. Any other byte has code 0,
// which is foreign and equals whatever has a meaning.
type codeTables struct{ rows, columns [32]byte }

// covered is the bit of a code that says that its letter is not foreign.
const covered = 0x80

// encode returns the cheapest coding of the letters A to Z that have these meanings.
func encode(meanings *[256]uint32) (coding, codeTables) {
	const allBases = 1<<4 - 1
	var t codeTables
	for letter := 'A'; letter <= 'Z'; letter++ {
		if meanings[letter] > allBases {
			return subsets, encodeSubsets(meanings)
		}
		t.rows[letter-'@'] = covered | byte(allBases&^meanings[letter])
	}
	t.columns = t.rows
	return sets, t
}

// encodeSubsets gives each meaning its own three of seven bits, so that none
// lies within another. A row has the bits that all its meanings share, and a
// column those that none of its meanings has. That is exact for letters with one
// meaning or none, and for one that means all; those for which it is not are foreign.
func encodeSubsets(meanings *[256]uint32) (t codeTables) {
	const allPlanes = 1<<7 - 1
	var subset []byte
	for planes := range byte(allPlanes) {
		if bits.OnesCount8(planes) == 3 {
			subset = append(subset, planes)
		}
	}
	for letter := 'A'; letter <= 'Z'; letter++ {
		row, column := byte(allPlanes), byte(allPlanes)
		for rest := meanings[letter]; rest != 0; rest &= rest - 1 {
			planes := subset[bits.TrailingZeros32(rest)]
			row, column = row&planes, column&^planes
		}
		t.rows[letter-'@'], t.columns[letter-'@'] = row, column
	}
	for x := 'A'; x <= 'Z'; x++ {
		exact := true
		for y := 'A'; y <= 'Z'; y++ {
			equal := meanings[x]&meanings[y] != 0
			asRow, asColumn := t.rows[x-'@']&t.columns[y-'@'], t.rows[y-'@']&t.columns[x-'@']
			exact = exact && equal == (asRow&allPlanes == 0) && equal == (asColumn&allPlanes == 0)
		}
		if exact || bits.OnesCount32(meanings[x]) <= 1 {
			t.rows[x-'@'] |= covered
			t.columns[x-'@'] |= covered
		}
	}
	return t
}
