package fasta

import (
	"bytes"
	"errors"
	"io"
)

// errLongRecord says that the next record does not fit a block.
var errLongRecord = errors.New("long record")

// A splitter cuts the inputs into blocks of whole records. It is the serial
// part of reading, so it only looks for line ends and record boundaries.
type splitter struct {
	*settings
	inputs []*input // the first is being read
	origin          // of the next block
	size   int      // of the next block; smaller where records are tiny

	sampleColumns []string // of the tables so far

	// Memory for styleOf.
	styleText     []byte
	styleSettings *settings
	styleParser   parser
}

// next returns the next block, in *buf, and tells p where it lies. It returns
// io.EOF after the last input, and errLongRecord if stream must take over.
func (s *splitter) next(buf *[]byte, p *parser) ([]byte, error) {
	for len(s.inputs) > 0 {
		in := s.inputs[0]
		text, err := s.nextOf(in, buf, p)
		if !errors.Is(err, io.EOF) {
			return text, err
		}
		for _, warning := range in.warnings {
			p.notes.add(warning, in.Name+": "+warning)
		}
		in.store, in.pending = nil, nil
		if s.format == fastaFormat || s.format == fastqFormat {
			s.line = 0 // only the lines of lists are numbered on
		}
		s.inputs, s.origin = s.inputs[1:], origin{source: s.source + 1, lineBase: s.lineBase + s.line}
	}
	return nil, io.EOF
}

func (s *splitter) nextOf(in *input, buf *[]byte, p *parser) ([]byte, error) {
	if s.format == undetected {
		if err := s.detect(in, &p.notes); err != nil {
			if errors.Is(err, io.EOF) {
				p.notes.empty.add(occurrences{1, in.Name})
			}
			return nil, err
		}
		s.file, s.size, s.style = in.Name, s.block, s.styleOf(in)
		if s.FileIDs {
			s.idPrefix = in.idPrefix()
		}
	}
	p.origin = s.origin
	if s.size == s.block {
		if text, lines := in.trade(buf); text != nil {
			block := s.cut(text, lines, false)
			if in.putBack(text[len(block):]); len(block) > 0 {
				return block, nil
			}
		}
	}
	for {
		size := s.size
		text, err := in.take((*buf)[:size])
		if err != nil && (!errors.Is(err, io.EOF) || len(text) == 0) {
			return nil, err
		}
		block := s.cut(text, bytes.Count(text, lineEnd), errors.Is(err, io.EOF))
		in.putBack(text[len(block):])
		switch {
		case len(block) > 0:
			return block, nil
		case size == s.block:
			return nil, errLongRecord
		}
		s.size = s.block
	}
}

var lineEnd = []byte{'\n'}

// recordEnd is what MMseqs2 and ColabFold write behind each entry. Several are damage.
var recordEnd = []byte{0}

// cut returns the whole records at the start of text, given its number of
// line ends, and sets the size of the next block. If last is set, text ends its input.
func (s *splitter) cut(text []byte, lines int, last bool) []byte {
	linesPerRecord := [...]int{fastaFormat: 2, fastqFormat: 4, linesFormat: 1, tableFormat: 1}
	mostLines := s.blockRecords * linesPerRecord[s.format]
	if lines > mostLines {
		text, lines, last = firstLines(text, mostLines), mostLines, false
	}
	// Aim an eighth below the most lines, so that few blocks need to be shortened.
	s.size = min(max(len(text)*(mostLines-mostLines/8)/max(lines, 1), 1), s.block)
	end := len(text)
	switch {
	case last:
		if text[end-1] != '\n' {
			lines++
		}
	case s.format == fastaFormat:
		end = lastHeader(text)
	case s.format == fastqFormat:
		end = wholeFASTQ(text)
	case s.format == tableFormat:
		end = s.table.Whole(text)
	default:
		end = bytes.LastIndexByte(text, '\n') + 1
	}
	s.line += int64(lines - bytes.Count(text[end:], lineEnd))
	return text[:end]
}

// lastHeader returns where the last header line in text starts, or 0.
func lastHeader(text []byte) int {
	for {
		// Only the forward search is vectorised, so it skips long sequences first.
		const stride = 256
		for len(text) > stride && bytes.IndexByte(text[len(text)-stride:], '>') < 0 {
			text = text[:len(text)-stride]
		}
		mark := bytes.LastIndexByte(text, '>')
		if mark < 0 {
			return 0
		}
		text = trimRight(bytes.TrimSuffix(text[:mark], recordEnd))
		if len(text) == 0 || text[len(text)-1] == '\n' {
			return len(text)
		}
	}
}

// stream passes one record of any size to p, a line or a piece of one at a
// time, so that nothing but its header and letters is held.
func (s *splitter) stream(p *parser) error {
	if s.format == tableFormat {
		return s.streamRow(p)
	}
	in := s.inputs[0]
	p.streaming = true
	for {
		line, more, err := in.peekLine(s.piece())
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if s.format == fastaFormat && p.open && !p.midLine && bytes.HasPrefix(bytes.TrimPrefix(trimLeft(line), recordEnd), []byte(">")) {
			break
		}
		if letters := bytes.TrimRight(line, countBytes); more && s.format == linesFormat && s.Counts && len(letters) > 0 {
			line = letters // a count must not be parted between two pieces
		}
		in.skipLine(line, more)
		if err := p.take(line, more); err != nil {
			return err
		}
		if !p.open && !p.midLine {
			break
		}
		in.pending = in.pending[p.joinLines(in.pending):]
	}
	s.line = p.line
	return p.finish()
}
