package fasta

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"slices"
	"strconv"

	"seqjoin/internal/annotation"
)

// What a record means is decided here, for every format: its abundance, its samples and
// its group. A table's column or a list's count goes first, and then the header, which
// for a row is its ID. Whether it has a sequence at all is a question for words.go.

// noSize is the Size of a record that has no abundance.
const noSize = -1

// Samples holds the names of a record's samples, each with its part of the abundance.
type Samples []byte

// All returns the names and counts.
func (s Samples) All() iter.Seq2[[]byte, int64] {
	return func(yield func([]byte, int64) bool) {
		for rest := []byte(s); len(rest) > 0; {
			var name []byte
			name, rest = cutValue(rest)
			count, size := binary.Uvarint(rest)
			if rest = rest[size:]; !yield(name, int64(count)) {
				return
			}
		}
	}
}

func appendSample(dst, name []byte, count int64) []byte {
	return binary.AppendUvarint(appendValue(dst, name), uint64(count))
}

// appendValue puts a value behind its length, so that no two lists give the same bytes.
func appendValue(dst, value []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(value))), value...)
}

func cutValue(list []byte) (value, rest []byte) {
	length, size := binary.Uvarint(list)
	return list[size : size+int(length)], list[size+int(length):]
}

// A meaning is what a record says besides its name and letters.
type meaning struct {
	size    int64
	samples Samples
	group   []byte
}

// interpretRow takes from a table's row what its columns say.
func (p *parser) interpretRow(l *layout, fields [][]byte) (err error) {
	p.group = p.groupOf(l, fields)
	switch {
	case l.size != noColumn:
		err = p.takeSize(fields[l.size])
	case len(l.counts) > 0:
		return p.takeCounts(l, fields)
	}
	if err != nil || l.sample == noColumn || !p.KeepSamples {
		return err
	}
	if p.sample = p.withoutControls(fields[l.sample]); len(p.sample) == 0 {
		return p.refuse(fmt.Sprintf("the column %q is empty; give every row a sample", p.Columns.Sample))
	}
	return nil
}

// interpretHeader takes from the header what no column or count has said.
func (p *parser) interpretHeader() {
	if p.KeepSizes && p.size == noSize {
		p.size = p.sizeInHeader()
	}
	if !p.KeepSamples || p.samples != nil {
		return
	}
	name := p.sample
	switch {
	case name != nil, p.SampleFrom == SampleFromFile:
	case p.SampleFrom == SampleFromID:
		name = annotation.LeadingName(p.id)
	default:
		name = p.withoutControls(annotation.Sample(p.header, len(p.id)))
	}
	if len(name) == 0 {
		return
	}
	count := p.size
	if count == noSize {
		count = 1
	}
	start := len(p.copies)
	p.copies = appendSample(p.copies, name, count)
	p.samples = slices.Clip(p.copies[start:])
}

func (p *parser) sizeInHeader() int64 {
	var value []byte
	var found bool
	if p.SizeFrom != SizeFromSuffix {
		value, found = annotation.Size(p.header)
	} else if value, found = annotation.Suffix(p.header, len(p.id)); !found {
		p.noteOfRecord("the ID does not end in _N, so it counts as 1, as does any other such record")
	}
	if !found {
		return noSize
	}
	if size, ok := wholeNumber(value); ok {
		return size
	}
	if size, err := strconv.ParseUint(string(value), 10, 63); err == nil { // too large for a float
		return int64(size)
	}
	p.noteOfRecord("the size is not a plain whole number, so it counts as 1, as does any other such size")
	return noSize
}

func (p *parser) takeSize(field []byte) error {
	if size, ok := wholeCell(trim(field), p.table.Separator); ok {
		p.size = size
		return nil
	}
	if !isMissing(field, false) {
		return p.refuseCount(field, []byte(p.Columns.Size))
	}
	p.note("a row has no size, so it counts as 1, as does any other without one")
	return nil
}

func (p *parser) refuseCount(field, column []byte) error {
	return p.refuse(fmt.Sprintf("%s in the column %s is not a count; write a whole number, without separators of thousands", quote(field), quote(column)))
}

// takeCounts reads a row that has a column for each sample. Most counts of such a table
// are 0, and are left out. So are missing ones, which joining two tables leaves behind.
func (p *parser) takeCounts(l *layout, fields [][]byte) error {
	start := len(p.copies)
	p.size = 0
	for _, column := range l.counts {
		field := trim(fields[column.place])
		count, ok := wholeCell(field, p.table.Separator)
		switch {
		case ok && p.size+count > largestSize, !ok && !isMissing(field, false) && (column.certain || isNumber(field)):
			return p.refuseCount(field, column.name)
		case !ok || count == 0:
			continue
		case p.KeepSamples:
			p.copies = appendSample(p.copies, column.name, count)
		}
		p.size += count
	}
	if p.KeepSamples && p.size == 0 { // without any, the sample would be the file
		p.copies = appendSample(p.copies, l.counts[0].name, 0)
	}
	if p.KeepSamples {
		p.samples = slices.Clip(p.copies[start:])
	}
	return nil
}

func (p *parser) groupOf(l *layout, fields [][]byte) []byte {
	if len(l.groups) == 0 {
		return nil
	}
	start := len(p.copies)
	for _, column := range l.groups {
		value := trim(fields[column])
		if p.Columns.GroupBy == GroupByGene {
			value = geneOf(value)
		}
		p.copies = appendValue(p.copies, value)
	}
	return slices.Clip(p.copies[start:])
}

// geneOf returns the gene of the first call in a value. The annotators write:
//
//	IGHV3-23*04,IGHV3-30*02                        AIRR
//	Homsap TRBV7-9*03 F, or Homsap TRBV7-8*01 F    IMGT
//	TRBV7-9*00(1203.5),TRBV7-8*00(840)             MiXCR
//
// A value that names no gene, such as "donor 1", stays as it is.
func geneOf(value []byte) []byte {
	call := bytes.TrimLeft(value, `['" `) // a list of Python's
	for i, c := range call {
		startsScore := c == '(' && i+1 < len(call) && isDigit(call[i+1])
		if startsScore || c == ',' || c == ';' || c == '|' || c == '\'' || c == '"' || c == ']' || c == '*' {
			call = trimRight(call[:i])
			if c == '*' {
				return call[bytes.LastIndexByte(call, ' ')+1:]
			}
			break
		}
	}
	for word := range bytes.FieldsSeq(call) {
		if isReceptorGene(word) {
			return word
		}
	}
	return call
}

func isReceptorGene(word []byte) bool {
	for _, locus := range [...]string{"IGH", "IGK", "IGL", "TRA", "TRB", "TRG", "TRD", "TCRA", "TCRB", "TCRG", "TCRD"} {
		if segment, ok := bytes.CutPrefix(word, []byte(locus)); ok && len(segment) > 0 {
			return bytes.IndexByte([]byte("VDJ"), segment[0]) >= 0
		}
	}
	return false
}
