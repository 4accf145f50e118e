package fasta

import "seqjoin/fasta/internal/textio"

// Options configure a Reader. The zero value reads FASTA and FASTQ.
type Options struct {
	Alphabet Alphabet
	// Lines reads one sequence a line. Its ID is the line number, from 1; blank
	// lines count, and the numbers continue from one source to the next.
	Lines bool
	// FullHeader makes the whole header the ID, with spaces for tabs and control
	// characters.
	FullHeader bool
	// Columns, if they name a Sequence, make every source a table with a header row.
	Columns Columns
	// Counts reads the number beside each sequence of Lines as its Record.Size.
	Counts bool
	// KeepSizes also reads a Record.Size from each header, as SizeFrom says.
	KeepSizes bool
	SizeFrom  SizeFrom
	// KeepSamples fills Record.Samples, as SampleFrom says.
	KeepSamples bool
	SampleFrom  SampleFrom
	// KeepGaps makes an alignment's '-' and '.' the letter '-', so that no column moves.
	KeepGaps bool
	// FileIDs puts the Stem of its source and a '|' before each ID.
	FileIDs bool
	// MinLength skips the records with fewer letters.
	MinLength int
	// KeepOriginal fills Record.Header and Record.Original.
	KeepOriginal bool
	// KeepQuality fills Record.Quality.
	KeepQuality bool
	// KeepRows fills Record.Row, and refuses tables whose columns differ.
	KeepRows bool
	// Stratum names a table's column, or a header's NAME=value, for Record.Stratum.
	Stratum string
	// Memory is the most bytes that a decompressor's window may take; 0 is no limit.
	Memory int64
	// MaxLetters, if positive, lowers the limit of 16 Mi letters a record. A
	// longer record is refused with a *TooLongError, without being held.
	MaxLetters int
	// After, if not nil, has read the records that these will be compared with. The
	// warnings then also tell of what does not fit between the two.
	After *Reader
	// Warn, if not nil, receives each kind of warning at most once, in input
	// order. Calls come from Read and never overlap.
	Warn func(string)
}

// Columns name those of a table that make a record. Only Sequence is required. A number
// is a column's place, from 1, unless one has that name. R's row names are column 1.
type Columns struct {
	Sequence string
	ID       string   // "" means the row's number, from 1; it continues from one source to the next
	Size     string   // the abundance
	Groups   []string // only records that agree in all of these can be similar
	GroupBy  GroupBy
	Sample   string

	// CountsOptional lets a table lack Size, Sample and the columns of SampleFromColumns,
	// as FASTA does.
	CountsOptional bool
}

// GroupBy says what of their values in Columns.Groups two records must share. Without a
// choice it is GroupByText, with a warning if that parts the alleles of a gene.
type GroupBy string

// The ways to compare groups.
const (
	GroupByText GroupBy = "text" // all of it
	GroupByGene GroupBy = "gene" // the first call, without its allele
)

// SizeFrom says where a header has its abundance. Without a choice it is SizeFromLabel,
// with a warning if the IDs seem to have suffixes.
type SizeFrom string

// The places of an abundance.
const (
	SizeFromLabel  SizeFrom = "label"  // "size=N", after a ';' or a space
	SizeFromSuffix SizeFrom = "suffix" // Swarm's "_N" at the end of the ID
)

// SampleFrom says what names a record's sample, unless Columns.Sample does. Without a choice
// it is SampleFromLabel, with a warning if the IDs seem to start with their samples.
type SampleFrom string

// The places of a sample.
const (
	SampleFromLabel   SampleFrom = "label"   // ";sample=" or ";barcodelabel=", and otherwise the file
	SampleFromFile    SampleFrom = "file"    // always the file
	SampleFromID      SampleFrom = "id"      // the letters, digits and '_' that start the ID
	SampleFromColumns SampleFrom = "columns" // each other column of numbers is one; Record.Size is their sum
)

// limits are fixed, except in tests.
type limits struct {
	block        int // bytes of text in a batch
	blockRecords int // a Record outweighs a short sequence, so these are limited too
	header       int
	letters      int
	records      int64
}

var standardLimits = limits{
	block:        textio.BufferSize,
	blockRecords: 2560,
	header:       1 << 20,
	letters:      16 << 20,
	records:      1<<32 - 1,
}

// piece is the length from which a line is read in pieces. The longest header
// and its '>' are just short of it.
func (l *limits) piece() int { return l.header + 2 }

// settings are what every part of a Reader goes by. They do not change once
// the alphabet is decided.
type settings struct {
	Options
	limits
	guessed bool            // the alphabet was Auto
	starts  func(*Row) bool // only in a TableReader
}
