package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"seqjoin/fasta/internal/delimited"
)

// A lineKind says what the bytes of a line are.
type lineKind uint8

const (
	ignoredLine lineKind = iota
	sequenceLine
	qualityLine
)

// An origin is the place in the inputs where some text was found.
type origin struct {
	file     string
	source   int
	idPrefix string // with Options.FileIDs
	format   format
	style    style
	table    *table // in tableFormat
	line     int64  // the number of the latest line in its file
	lineBase int64  // the lines of earlier files
}

// A parser turns the lines of one batch into records. Given a block, it cleans
// the letters in place, always writing behind the place where it reads.
type parser struct {
	*settings
	sets *setPair
	origin
	streaming bool // lines do not outlive take, so what is kept is copied

	records []Record
	copies  []byte // what has no room in the block
	spare   []byte // memory for the letters when streaming
	notes   notes

	// Of a table.
	row        delimited.Row
	rowText    []byte  // with Options.KeepRows
	rows       int64   // so far in this batch, skipped ones included
	rowNumbers []int64 // in this batch, of each record that is named by its row
	visit      func(*Row) error
	visited    Row

	kind    lineKind
	midLine bool // the line goes on in the next piece
	oneLine bool // the piece is a whole line, however the text was cut into blocks
	last    byte // the latest byte of the line

	// The record that is being read.
	open       bool
	start      int64
	id, header []byte
	letters    []byte     // as read, until endRecord
	set        *letterSet // sets.clean until a letter needs folding, then sets.plain
	ended      bool       // a nucleotide sequence has had its final '*'
	dropped    int64      // letters that were only counted, the record being too long
	respelled  bool       // some letters are a '?' or a '.', which endRecord replaces
	gaps       int64      // those of the letters that are kept gaps
	closed     bool       // by a NUL
	doubt      doubt
	pir        pirLine
	fastq      fastqState
	sample     []byte // from a table's column
	meaning
}

func (p *parser) reset(s *settings) {
	if p.settings != s {
		p.records = nil
	}
	*p = parser{settings: s, sets: letterSets[s.Alphabet], records: p.records[:0], copies: p.copies[:0], row: p.row, rowNumbers: p.rowNumbers[:0]}
}

// cutLine splits text after its first line, dropping the line end.
func cutLine(text []byte) (line, rest []byte) {
	if end := bytes.IndexByte(text, '\n'); end >= 0 {
		return text[:end], text[end+1:]
	}
	return text, nil
}

// parse reads a block of whole records.
func (p *parser) parse(text []byte) error {
	if p.format == tableFormat {
		return p.parseRows(text)
	}
	for len(text) > 0 {
		var line []byte
		line, text = cutLine(text)
		if err := p.take(line, false); err != nil {
			return err
		}
		text = text[p.joinLines(text):]
	}
	return p.finish()
}

// take reads a line or, if more is set, a piece of one that goes on.
func (p *parser) take(piece []byte, more bool) (err error) {
	first := !p.midLine
	if first {
		p.line++
		p.last = '\n'
		if p.kind, err = p.startLine(piece); err != nil {
			return err
		}
	}
	p.midLine, p.oneLine = more, first && !more && len(piece) < p.piece()
	if p.kind == ignoredLine {
		return nil
	}
	if p.oneLine && p.format != fastqFormat && piece[len(piece)-1] == 0 {
		piece, p.closed = piece[:len(piece)-1], true
	}
	if p.format == fastqFormat {
		column := p.fastq.width
		p.fastq.measure(piece) // before keepQuality or addLetters overwrites it
		if p.KeepQuality {
			err = p.keepQuality(piece, column)
		}
	} else if p.format == linesFormat && p.Counts {
		piece, err = p.cutCount(piece, first, !more)
	}
	if err != nil {
		return err
	}
	if p.kind == sequenceLine {
		if err := p.addLetters(piece); err != nil {
			return err
		}
	}
	switch {
	case more:
	case p.format == fastqFormat:
		return p.endFASTQLine()
	case p.format == linesFormat:
		return p.endRecord()
	}
	return nil
}

// startLine tells what a line is, and starts a record if the line does.
func (p *parser) startLine(line []byte) (lineKind, error) {
	content := trimLeft(line)
	if len(line)-len(content) >= p.piece() {
		return 0, p.refuse("the line starts with over 1 MiB of white space")
	}
	if len(content) > 0 && content[0] == 0 && p.endsEntry(content) {
		content, p.closed = content[1:], p.open
	}
	if p.open && (p.pir == pirText || p.pir == pirNotes) && !bytes.HasPrefix(content, []byte(">")) && p.isPIRText(content) {
		return ignoredLine, nil
	}
	switch {
	case len(content) == 0:
		return ignoredLine, nil
	case p.format == fastqFormat:
		return p.startFASTQLine(line, content)
	case p.format == linesFormat:
		if p.Alphabet != Text && isComment(content[0]) {
			return ignoredLine, nil
		}
		start := len(p.copies)
		p.copies = strconv.AppendInt(p.copies, p.lineBase+p.line, 10)
		p.startRecord(p.copies[start:], p.copies[start:])
	case content[0] == '>':
		return ignoredLine, p.takeHeader(line, content[1:])
	case isComment(content[0]):
		if p.Alphabet == Text {
			p.note("dropped a line that starts with ';' or '#' as a comment; -lines keeps such text")
		}
		return ignoredLine, nil
	case p.closed:
		return 0, p.refuse("the sequence goes on after a NUL byte; the file is damaged")
	}
	return sequenceLine, nil
}

// endsEntry tells whether the NUL that starts a line stands between two records.
func (p *parser) endsEntry(content []byte) bool {
	if p.format == fastaFormat {
		return len(content) == 1 || content[1] == '>' || content[1] == '#'
	}
	return len(content) == 1 && !p.open
}

func (p *parser) takeHeader(line, header []byte) error {
	if p.open {
		if err := p.endRecord(); err != nil {
			return err
		}
	}
	if len(line) >= p.piece() {
		return p.refuse("the header is over the limit of 1 MiB; were the file's line ends lost?")
	}
	if bytes.IndexByte(header, 0) >= 0 {
		return p.refuse("the header has a NUL byte; the file is damaged, or part of it is UTF-16")
	}
	header, isPIR := trim(header), false
	if p.style.pir {
		header, isPIR = cutPIRKind(header)
	}
	if p.streaming {
		header = bytes.Clone(header)
	}
	id := p.idOf(header)
	if len(id) == 0 {
		return p.refuse("the header has no ID; give every record a name")
	}
	if p.startRecord(id, header); isPIR {
		p.pir = pirText
	}
	return nil
}

// finish ends the last record.
func (p *parser) finish() error {
	if p.midLine {
		if err := p.take(nil, false); err != nil {
			return err
		}
	}
	switch {
	case !p.open:
		return nil
	case p.format == fastqFormat:
		return p.refuse("the file ends within this FASTQ record: it was cut short")
	}
	return p.endRecord()
}

// place names the current line and record.
func (p *parser) place() string {
	if p.open && p.format != linesFormat && len(p.id) > 0 {
		return fmt.Sprintf("%s: line %d, record %s", p.file, p.line, quote(p.id))
	}
	return fmt.Sprintf("%s: line %d", p.file, p.line)
}

func (p *parser) refuse(reason string) error { return errors.New(p.place() + ": " + reason) }

// noteOfRecord is note for a record that has ended.
func (p *parser) noteOfRecord(cause string) {
	if !p.notes.has(cause) {
		p.notes.add(cause, fmt.Sprintf("%s: line %d, record %s: %s", p.file, p.start, quote(p.name()), cause))
	}
}

func (p *parser) note(cause string) {
	if !p.notes.has(cause) {
		p.notes.add(cause, p.place()+": "+cause)
	}
}
