package fasta

import "fmt"

// A Record is one sequence. Its slices may share memory, must not be changed,
// and are valid until the next Read into the same Batch.
type Record struct {
	// ID is the first word of the header, all of it with Options.FullHeader, the
	// line number with Options.Lines, or what Columns.ID says.
	ID []byte
	// Letters is never empty. Except in Text it is upper case and has no final
	// '*'; nucleotides have T for U. With Options.Columns, proteins may have '_'
	// for a frameshift. A '?' has become X or N.
	Letters []byte
	// Header is the header line without its '>' or '@' and the white space
	// around it; of a line or row it is the ID. It needs Options.KeepOriginal.
	Header []byte
	// Original is the letters as they were read (case, U, final '*') without
	// white space, numbers or dropped gaps. It needs Options.KeepOriginal.
	Original []byte
	// Quality has a byte for each of Original, or none if the source is not FASTQ.
	// It needs Options.KeepQuality.
	Quality []byte
	// Row is a table's row as it was read, without its line end. It needs Options.KeepRows.
	Row []byte
	// Stratum is the value that Options.Stratum names, or empty without one.
	Stratum []byte
	// Group is equal for two records just when all their Columns.Groups are.
	Group []byte
	// Size is the abundance from Columns.Size, Options.Counts or Options.KeepSizes,
	// or -1 without one.
	Size int64
	// Samples is empty if the record's sample is its source. It needs Options.KeepSamples.
	Samples Samples
	// Source is the place of the record's source among the reader's, from 0.
	Source int
}

// A Batch is a run of consecutive records, and the memory that holds them. The
// zero value is ready for use. It should be reused, and must not be copied.
type Batch struct {
	Index   int      // 0, 1, 2... in input order, without gaps
	First   int64    // the number of records in earlier batches
	Records []Record // at least one
	// Start and End are the bytes of their source that held the records, counted after
	// decompression and with line ends of one byte. Both are 0 for one long record.
	Start, End int64

	text   []byte
	visit  func(*Row) error // of a TableReader
	parser parser
	slots  *longSlots // where the batch has a place while it holds a long record
}

// A TooLongError reports a record that has more than Options.MaxLetters letters
// but is within the limit of 16 Mi, so that a higher MaxLetters would admit it.
type TooLongError struct {
	File, ID string
	Letters  int64 // the record's full length
	Limit    int
}

func (e *TooLongError) Error() string {
	return fmt.Sprintf("%s: record %s has %d letters, over the limit of %d", e.File, quote([]byte(e.ID)), e.Letters, e.Limit)
}

// quote makes text from a file fit for a message.
func quote(text []byte) string {
	const longest = 60
	if len(text) > longest {
		return fmt.Sprintf("%q...", text[:longest])
	}
	return fmt.Sprintf("%q", text)
}
