package join

import (
	"seqjoin/fasta"
	"seqjoin/join/job"
)

// A Method is a way to find the candidates for verification.
type Method string

// The methods. Only Exact cannot miss a pair; none reports a false one.
const (
	Auto    Method = "auto"
	MRSF    Method = "mrsf"
	MinJoin Method = "minjoin"
	Exact   Method = "exact"
	PLSH    Method = "plsh"
	// SharedKmers is for loose thresholds. It is calibrated on a sample of the input's own pairs.
	SharedKmers Method = "kmers"
	// Seeds is for local alignment, and is checked in the same way.
	Seeds Method = "seeds"
)

// Tokens are what the sets of a Jaccard join are made of.
type Tokens string

// The kinds of tokens.
const (
	Kmers Tokens = "kmers" // canonical with BothStrands
	Words Tokens = "words" // what lies between spaces
)

// Options describe a join. A parameter left at zero is derived from the
// threshold and the input; one that the method does not use is an error.
type Options struct {
	job.Settings

	Method  Method         // "" means Auto
	Against []fasta.Source // if any: only pairs with A from Inputs and B from here

	// Shard, from 1 to Shards, selects one of the disjoint shares of the result.
	Shard, Shards int

	// Best, if positive, keeps for each record of Inputs, as A, only its Best nearest
	// partners: least distance first, and ties in input order.
	Best int

	Audit       int  // how many records to sample for job.Audit
	KeepLetters bool // fill Record.Letters

	Q int // MRSF and MinJoin: letters in a q-gram

	Slices, Iterations int  // MRSF: K and Q
	SketchBits         int  // MRSF: b
	NoSketch           bool // MRSF: no sketch filter
	FMax               int  // MRSF: most sequences in one block of a group

	Partitions, Repeats int // MinJoin: T and repetitions

	Tokens Tokens // Jaccard: "" means Words for Lines of Text without K, and otherwise Kmers
	K      int    // Jaccard: letters in a k-mer; 0 means 16 for nucleotides, and otherwise 5

	Bands, Rows, MinBands int // PLSH: b, r and k
}

// A Pair is one similar pair. A is the record that comes first in the input, or
// with Options.Best the one whose nearest partners these are. Each measure fills the
// fields that it has.
type Pair struct {
	A, B job.Record

	Edits   int  // edit measures only
	Reverse bool // Edits is to B's reverse complement, which is nearer than B

	// With Contain: where the shorter record lies on the longer as it was read, from
	// 1 and both included. AInB tells which lies in which, also for equal lengths.
	Start, End int
	AInB       bool

	Shared, Union int // Jaccard only: sizes of the two token sets' intersection and union

	Local job.LocalAlignment // with a Local threshold only
}
