package job

import "seqjoin/fasta"

// A Record is one input record as a result hands it out. Its slices are
// read-only, and valid only during the call that receives it.
type Record struct {
	Number int64 // place among the records read, from 0
	ID     []byte
	Length int

	Source int   // place of its input among those read, from 0
	Size   int64 // the abundance that a column, a count or in a clustering its header gave it, or -1

	Samples fasta.Samples // only when the options keep samples; empty if its input is its sample

	Letters []byte // as compared; only when the options keep letters

	// As they were read; only when the options keep originals.
	Header, Original []byte
	Quality          []byte // only when the options keep qualities, and the input has them
	Row              []byte // only when the options keep rows, and the input is a table
}
