package job

import (
	"seqjoin/editdist"
	"seqjoin/fasta"
)

// A Step is a phase of a job, for progress and timing.
type Step string

// The steps, in the order in which they start.
const (
	StepRead      Step = "read"      // parse and store the input, and collapse copies
	StepPlan      Step = "plan"      // choose the method and its parameters
	StepHistogram Step = "histogram" // compute keys and drop the lone ones
	StepFilter    Step = "filter"    // pair the records that share keys
	StepVerify    Step = "verify"    // compute the true measure
	StepAudit     Step = "audit"     // search exhaustively for a sample's partners
	StepWrite     Step = "write"     // order and encode the result
)

// Stats are a job's figures.
type Stats struct {
	Method     string
	Parameters []Parameters
	Complete   bool    // no similar pair can be missing
	Recall     float64 // Settings.Recall, or the default of a measure that has one
	Kernel     editdist.Kernel
	Alphabet   fasta.Alphabet
	Workers    int // Threads, but no more than Memory holds, nor than twice runtime.GOMAXPROCS

	Records  int64 // of all inputs, without the skipped ones
	Against  int64 // those of Records that are the second collection
	Distinct int64 // sequences left to search once copies are collapsed
	Skipped  int64 // records without letters
	Letters  int64
	Searched int64 // the letters that e-values count: of the second collection, or else of Settings.Inputs

	Candidates int64 // pairs of distinct sequences that shared enough keys
	Verified   int64 // those of them whose true measure was computed
	Pairs      int64 // similar pairs of records; joins only
	Clusters   int64 // clusterings only, like the rest of these; without those left out

	Fixed      int64 // those of Records that were given as representatives
	References int64 // likewise, as the only ones
	Abundance  int64 // the sum over all records, if abundances are counted

	// The records that joined no representative and could not be one, and their sum if abundances are counted.
	Unmatched, UnmatchedAbundance int64

	// What was in the clusters that were too small.
	LeftOutClusters, LeftOutRecords, LeftOutAbundance int64

	SpilledBytes int64
	Seconds      map[Step]float64 // wall clock; steps that overlap share it by their work
	Audit        *Audit           // of a join; nil unless asked for
	ClusterAudit *ClusterAudit    // of a clustering; likewise
}

// Parameters are those that a method used for one range of lengths.
type Parameters struct {
	MinLength, MaxLength int
	Keys                 string         // the method whose keys were used, or "exhaustive"
	Values               map[string]int // by flag name
}

// An Audit holds a result against an exhaustive search for the partners of a
// random sample of records. The recalls and intervals mean nothing when TruePairs is 0.
type Audit struct {
	Sampled   int64
	TruePairs int64 // partners of the sampled records
	Found     int64 // those of them that the result has
	Recall    float64
	Interval  [2]float64 // 95% confidence

	// The share found of a record's partners, averaged over the sampled records that have any.
	RecallBySequence   float64
	IntervalBySequence [2]float64
}

// A ClusterAudit holds clusters against an exhaustive search around a random
// sample: of the representatives for greedy, and of the distinct sequences for components.
// A lossless clustering has no flaw.
type ClusterAudit struct {
	Sampled, Population int64
	// Flawed are the sampled representatives that are similar to an earlier one, or
	// the sampled sequences that are similar to one of another component.
	Flawed int64
	Pairs  int64 // how many such partners they have in all
}
