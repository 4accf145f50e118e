package fasta

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

// One record cannot tell whether its dot is a gap or a stop, or whether its lower case is
// unusual. So the start of each source is parsed once ahead, plainly, for its style.

// A style is how one source spells its sequences.
type style struct {
	pir           bool     // a title line follows each header like ">P1;name"
	looksLike     Alphabet // Auto if the letters leave a doubt
	wordsStandOut bool     // the sequences are in capitals, or are nucleotides
	dotIsStop     bool     // as gffread writes proteins

	// Of an alignment, with Options.KeepGaps.
	columns    int  // of its first record
	stopColumn bool // the last has a '*' in some records only, so it cannot be dropped
}

const (
	// styleBytes hold two genomes of a virus, and styleLines keep tiny records cheap.
	styleBytes, styleLines = 64 << 10, 1100
	// styleLetters of each record tell its case and its alphabet.
	styleLetters = 100
)

// styleOf leaves the input's text pending. A fault in that is found again in its turn.
func (s *splitter) styleOf(in *input) style {
	if s.Alphabet == Text || s.starts != nil {
		return style{}
	}
	in.buffer(styleBytes + 1)
	text := firstLines(in.pending[:min(len(in.pending), styleBytes)], styleLines)
	if s.styleSettings == nil {
		plain := Options{Alphabet: Protein, Columns: s.Columns, Counts: s.Counts, KeepGaps: true, KeepOriginal: true}
		s.styleSettings = &settings{Options: plain, limits: standardLimits}
	}
	s.styleText = append(s.styleText[:0], text...)
	p := &s.styleParser
	p.reset(s.styleSettings)
	p.origin = s.origin
	p.style = style{pir: s.format == fastaFormat && isPIR(text), wordsStandOut: true} // so that they are not counted
	err := p.parse(s.styleText)

	records := p.records
	if err != nil && p.open {
		records = append(records, Record{Original: p.letters})
	}
	found := p.style
	found.looksLike, found.wordsStandOut = judgeLetters(records)
	found.wordsStandOut = found.wordsStandOut || len(records) == 0 && s.format != linesFormat
	if all := len(text) == len(in.pending) && errors.Is(in.err, io.EOF); !all && len(records) > 0 {
		records = records[:len(records)-1] // it may go on
	}
	found.judgeEnds(records, s.Alphabet, s.KeepGaps && s.format == fastaFormat)
	return found
}

func firstLines(text []byte, lines int) []byte {
	end := 0
	for range lines {
		length := bytes.IndexByte(text[end:], '\n')
		if length < 0 {
			return text
		}
		end += length + 1
	}
	return text[:end]
}

func judgeLetters(records []Record) (looksLike Alphabet, wordsStandOut bool) {
	var found composition
	inCapitals := 0
	for i := range records {
		letters, lower := records[i].Original[:min(len(records[i].Original), styleLetters)], 0
		for _, c := range letters {
			found[c]++
			lower += int(classes[c] & lowerCase)
		}
		if 2*lower < len(letters) {
			inCapitals++
		}
	}
	looksLike = found.certainAlphabet()
	return looksLike, looksLike == Nucleotide || len(records) > 0 && 4*inCapitals >= len(records)
}

func (st *style) judgeEnds(records []Record, alphabet Alphabet, mayBeAligned bool) {
	var dashes, dots, uneven bool
	var endInDot, endInStar int
	for i := range records {
		letters := records[i].Original
		dashes, dots = dashes || bytes.IndexByte(letters, '-') >= 0, dots || bytes.IndexByte(letters, '.') >= 0
		uneven = uneven || len(letters) != len(records[0].Original)
		switch {
		case bytes.HasSuffix(letters, []byte("*")):
			endInStar++
		case bytes.HasSuffix(letters, []byte(".")) && !bytes.HasSuffix(letters, []byte("..")):
			endInDot++
		}
	}
	st.dotIsStop = alphabet == Protein && !dashes && 2*endInDot > len(records)
	if mayBeAligned && (dashes || dots && !st.dotIsStop) {
		st.columns, st.stopColumn = len(records[0].Original), !uneven && 0 < endInStar && endInStar < len(records)
	}
}

// PIR is FASTA with a kind of sequence before each ID, a title on the next line, perhaps
// lines of annotation, and a '*' at the end.

// cutPIRKind returns the header without a start such as "P1;".
func cutPIRKind(header []byte) (rest []byte, found bool) {
	switch string(header[:min(len(header), 3)]) {
	case "P1;", "F1;", "D1;", "DL;", "DC;", "RL;", "RC;", "N1;", "N3;", "XX;":
		return trimLeft(header[3:]), true
	}
	return header, false
}

// isPIR looks for a title, since FASTA may have such IDs too.
func isPIR(text []byte) bool {
	for record := range bytes.SplitSeq(bytes.TrimPrefix(trimLeft(text), []byte(">")), []byte("\n>")) {
		header, rest := cutLine(record)
		name, found := cutPIRKind(header)
		if !found || bytes.IndexByte(name, '=') >= 0 { // ">P1;size=3"
			return false
		}
		title, sequence := cutLine(rest)
		next, _ := cutLine(sequence)
		title, next = trim(title), trim(next)
		s := spellingOf(title)
		unlikeLetters := s.runs > 1 && !s.inBlocks() || slices.ContainsFunc(title, isLower) && !slices.ContainsFunc(next, isLower) ||
			s.runs == 1 && runBytes.span(title) < len(title) || len(next) > 1 && next[1] == ';'
		if len(next) > 0 && (unlikeLetters || len(title) < len(next) && bytes.IndexByte(sequence, '*') >= 0) {
			return true
		}
	}
	return false
}

// A pirLine says what the next line of a record is.
type pirLine uint8

const (
	notPIR   pirLine = iota
	pirText          // the title, or the journal under the authors
	pirNotes         // annotation, or else the start of the sequence
	pirLetters
)

// isPIRText tells whether a line of a PIR record is anything but its sequence.
func (p *parser) isPIRText(content []byte) bool {
	isNote := len(content) > 1 && content[1] == ';'
	switch {
	case isNote && content[0] == 'R':
		p.pir = pirText
	case p.pir == pirText || isNote:
		p.pir = pirNotes
	case len(content) > 0:
		p.pir = pirLetters
		return false
	}
	return true
}
