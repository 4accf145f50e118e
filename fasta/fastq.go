package fasta

import (
	"bytes"
	"fmt"
)

// A quality line may start with '@' or '+', and both the sequence and its
// qualities may be wrapped. So a FASTQ record ends only where its qualities
// have become as long as its sequence, not counting the white space around
// lines. wholeFASTQ and the parser must agree on this.

// wholeFASTQ returns the length of the whole records at the start of text.
func wholeFASTQ(text []byte) (whole int) {
	var inRecord, inQualities bool
	var owed int
	for at := 0; ; {
		size := bytes.IndexByte(text[at:], '\n')
		if size < 0 {
			return whole
		}
		line := trimRight(trimLeft(text[at : at+size]))
		at += size + 1
		switch {
		case len(line) == 0:
		case !inRecord:
			inRecord, inQualities, owed = line[0] == '@', false, 0
		case inQualities:
			owed -= len(line)
		case line[0] == '+':
			inQualities = true
		default:
			owed += len(line)
		}
		if !inRecord || inQualities && owed <= 0 {
			inRecord, whole = false, at
		}
	}
}

// fastqState is the parser's place within a FASTQ record.
type fastqState struct {
	inQualities      bool
	bases, qualities int64
	width, blanks    int64     // of the line so far, and the white space at its end
	kept             qualities // with Options.KeepQuality
}

func (p *parser) startFASTQLine(line, content []byte) (lineKind, error) {
	switch first := content[0]; {
	case p.open && p.fastq.inQualities:
		return qualityLine, nil
	case p.open && first == '+':
		if p.fastq.inQualities = true; p.fastq.bases == 0 {
			return ignoredLine, p.endRecord()
		}
	case p.open:
		return sequenceLine, nil
	case first == '@':
		p.fastq = fastqState{}
		return ignoredLine, p.takeHeader(line, content[1:])
	case first == '>':
		return 0, p.refuse("a FASTA header in a FASTQ file; give each format as a file of its own")
	case isMarkup(content) || !isComment(first) && p.isWords(content, false):
		return 0, p.refuseText(content)
	case !isComment(first):
		return 0, p.refuse("a FASTQ record must start with '@'; a line is missing or the qualities above are too short")
	}
	return ignoredLine, nil
}

// measure adds a piece of a sequence or quality line to the line's width.
func (f *fastqState) measure(piece []byte) {
	if f.width == 0 {
		piece = trimLeft(piece)
	}
	content := trimRight(piece)
	if len(content) > 0 {
		f.blanks = 0
	}
	f.blanks += int64(len(piece) - len(content))
	f.width += int64(len(piece))
}

// endFASTQLine adds the line to its total, and ends the record if they match.
func (p *parser) endFASTQLine() error {
	f := &p.fastq
	width := f.width - f.blanks
	f.width, f.blanks = 0, 0
	if !f.inQualities {
		f.bases += width
		f.kept.trim(f.bases, 0)
		return nil
	}
	before := f.qualities
	f.qualities += width
	f.kept.trim(f.bases, f.qualities)
	switch {
	case f.qualities < f.bases:
		return nil
	case f.qualities == f.bases:
		return p.endRecord()
	case before == 0:
		before = f.qualities
	}
	// If earlier lines fell short, this one is likely the next header.
	return p.refuse(fmt.Sprintf("the sequence has %d letters but %d qualities; the FASTQ record is cut or damaged", f.bases, before))
}
