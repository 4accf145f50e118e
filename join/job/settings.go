// Package job holds what a join and a clustering have in common: their
// settings, their threshold, the records they hand out and the figures they
// report.
package job

import (
	"seqjoin/editdist"
	"seqjoin/fasta"
)

// MinMemory is the smallest budget that a job accepts.
const MinMemory = 128 << 20

// Settings say what to read, what counts as similar, and what the job may use.
// Threads, Memory, TempDir and Kernel never change a result.
type Settings struct {
	Inputs     []fasta.Source
	Alphabet   fasta.Alphabet
	Lines      bool // one sequence a line
	FullHeader bool // the whole header is the ID
	FileIDs    bool // each ID starts with the stem of its input's name, and a '|'
	MinLength  int  // records with fewer letters are skipped

	Columns fasta.Columns // if they name a Sequence, the inputs are tables
	// AgainstColumn and AgainstIDColumn take the places of Columns.Sequence and Columns.ID
	// for the records that Inputs are compared with: a join's Against, or given representatives.
	AgainstColumn, AgainstIDColumn string

	SizeFrom   fasta.SizeFrom
	SampleFrom fasta.SampleFrom

	Threshold   Threshold // the zero value means a lambda of 0.15
	BothStrands bool      // also compare the reverse complement
	Ambiguous   Ambiguous // "" means AmbiguousLiteral
	Hamming     bool      // substitutions only, between sequences of equal length

	// Contain counts the edits that turn the shorter sequence into a substring of
	// the longer. A lambda is then a share of the shorter length.
	Contain  bool
	MinCover Share // with Contain: the least part of the longer length that the shorter has
	// OneWay, with Contain, lets a pair count only if a join's A lies in its B, or a member
	// in its representative. It must be no longer than that.
	OneWay bool

	// With a Local threshold: the least share of the alignment's columns that are identical,
	// and of each protein that it spans, or with Contain of the shorter. Zero asks for nothing;
	// the command's -coverage is 0.8 unless given.
	MinIdentity, Coverage Share

	// Recall is the least share of the similar pairs that the search must find, and of a
	// sequence's partners on average. At 1 it is lossless. At 0 a join's method decides and a
	// clustering is lossless, except that a Local threshold takes LocalRecall.
	Recall float64
	Seed   uint64

	Threads int             // 0 means runtime.GOMAXPROCS
	Memory  int64           // bytes for the whole process; 0 means 1 GiB
	TempDir string          // "" means os.TempDir
	Kernel  editdist.Kernel // "" means the best that the CPU has

	// Progress and Warn may be nil. Each is called by one goroutine at a time.
	// A total of 0 means that the step's size is not known yet.
	Progress func(step Step, done, total int64)
	Warn     func(message string)
}

// An OptionError reports settings that cannot work, as opposed to a job that
// failed. Option is named as on the command line, without the dash.
type OptionError struct {
	Option  string
	Problem string
}

func (e *OptionError) Error() string { return "-" + e.Option + ": " + e.Problem }
