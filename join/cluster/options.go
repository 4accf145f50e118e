package cluster

import (
	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/job"
)

// A Method is a way to form clusters.
type Method string

// The methods.
const (
	// Greedy puts every member within the threshold of its representative,
	// and no two representatives within it.
	Greedy Method = "greedy"
	// Components lets no similar pair cross two clusters.
	Components Method = "components"
	// MaxMin is Greedy on sketches alone, without an edit distance.
	MaxMin Method = "maxmin"
	// Directional is UMI-tools' rule: a takes a similar b if count(a) >= Ratio × count(b) − 1,
	// and a cluster is all that its representative reaches by such steps and no earlier one has.
	// Without a threshold or Contain, similar means one substitution.
	Directional Method = "directional"
	// Unoise is UNOISE's rule: a sequence with a count of MinCount or more joins the similar
	// representative with the fewest edits d among those whose own count is at least
	// 2^(Alpha × d + 1) times as high, or becomes one. A rarer sequence joins the nearest
	// representative, or is unmatched. Without a threshold, similar means 97% identity.
	Unoise Method = "unoise"
)

// goesByCounts tells whether the method compares the sequences' counts, which are the sums
// of the abundances of their copies. Such a method implies Sizes and BySize.
func (m Method) goesByCounts() bool { return m == Directional || m == Unoise }

// An Order is that in which records may become representatives. Ties keep the
// input's order.
type Order string

// The orders.
const (
	ByLength Order = "length" // longest first
	ByInput  Order = "input"  // as read
	BySize   Order = "size"   // by the abundance in ";size=N", largest first
)

// An Assignment says which of its similar representatives a member joins.
type Assignment string

// The assignments. The representatives are the same under both.
const (
	AssignFirst   Assignment = "first"   // the earliest
	AssignNearest Assignment = "nearest" // the one at the least distance, and the earliest on a tie
	AssignUnique  Assignment = "unique"  // with References: the nearest, and none on a tie
)

// Options describe a clustering. A parameter left at zero takes its default or
// is derived from the input; one that the method does not use is an error.
type Options struct {
	job.Settings

	Method Method // "" means Greedy
	Order  Order  // "" means ByLength, or ByInput for MaxMin

	// Pairs are tables written by a join, to use instead of searching. Every
	// row counts, unless Threshold is set: then only the rows within it.
	Pairs []fasta.Source

	// Fixed are representatives whatever their distances, ahead of Inputs and in
	// their own order. They are read first: their records and sources have the
	// lowest numbers. Greedy only.
	Fixed []fasta.Source
	// References are like Fixed, but the only representatives, and they count nothing.
	// A record of Inputs that joins none is unmatched.
	References []fasta.Source
	Assign     Assignment // Greedy only; "" means AssignFirst, or with References AssignNearest

	Ratio    float64 // Directional: at least 1; 0 means 2
	Alpha    float64 // Unoise: 0 means 2
	MinCount int64   // Unoise: 0 means 8

	// Sizes counts abundances: BySize ranks a sequence by the sum over its copies,
	// and MinSize applies to Member.Total.
	Sizes   bool
	MinSize int64 // smaller clusters are left out
	Audit   int   // how many records to sample for job.Audit

	Totals       bool // fill Member.Sequences and Member.Reads
	KeepSamples  bool // fill Record.Samples
	KeepQuality  bool // fill Record.Quality
	Distances    bool // fill Member.Edits and Member.Reverse, or Member.Local, and Record.Letters
	KeepRows     bool // fill Record.Row
	KeepOriginal bool // fill Record.Header and Record.Original
	// OnlyRepresentatives fills Header, Original and Quality for no other record, which is faster.
	OnlyRepresentatives bool

	Epsilon float64 // MaxMin: least score of a member; 0 means 0.95
	K       int     // MaxMin: letters in a k-mer; at most 32 bases, 12 residues or 9 of text
	Hashes  int     // MaxMin: places in a sketch, at most 4096; even for "half"
	Sketch  string  // MaxMin: "mm" (default), "half" or "min"
	Hash    string  // MaxMin: "carter-wegman" (default) or "multiply-shift"

	ofMeasure measure.Options // set by a split, and once the input is read
}

// A Member is one record in its cluster. Clusters come in the order of their
// representatives. Each has its representative first, then the rest as they were read.
type Member struct {
	Record, Representative job.Record

	Cluster int64 // from 0
	Index   int64 // place in the cluster; 0 for the representative
	Size    int64 // of the cluster

	Abundance int64 // of the record: its Record.Size, or else 1
	Total     int64 // with Options.Sizes, the cluster's sum of those; otherwise its records

	// With Options.Totals: the cluster's distinct sequences, and its sum of abundances.
	Sequences, Reads int64
	// Referenced tells that the representative is one of Options.References. It has
	// Index 0 and a place in Size, but an Abundance of 0 and no part in the other counts.
	Referenced bool

	// With Contain and Distances: where the shorter of the two lies on the longer as it
	// was read, from 1 and both included. Inside tells that the member is the shorter.
	Start, End int
	Inside     bool

	Edits   int  // to the representative
	Reverse bool // Edits is of the member's reverse complement, which is nearer

	Local job.LocalAlignment // with a Local threshold and Distances; A is the member

	Shared, Union int // with a Jaccard threshold and Distances, as in join.Pair
}

// Records returns how many of the cluster's records count: all but a reference.
func (m *Member) Records() int64 {
	if m.Referenced {
		return m.Size - 1
	}
	return m.Size
}
