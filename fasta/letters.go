package fasta

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

func (s *settings) letterLimit() int {
	if s.MaxLetters > 0 {
		return min(s.MaxLetters, s.letters)
	}
	return s.letters
}

// joinLines is the fast path of FASTA. It appends the lines at the start of text
// that have nothing but letters to the record, and returns their size.
func (p *parser) joinLines(text []byte) int {
	if p.format != fastaFormat || p.midLine || p.ended || !p.open || p.Alphabet == Text || p.closed || p.doubt.text != nil || p.pir != notPIR {
		return 0
	}
	if p.letters == nil && !p.streaming {
		p.letters = text[:0]
	}
	letters, rest := p.letters, text
	room := min(cap(letters), p.letterLimit()-int(p.dropped))
	for len(rest) > 0 && rest[0] != '>' {
		width := p.span(rest)
		if width == len(rest) || rest[width] != '\n' || len(letters)+width > room || p.mayBeWord(width) {
			break
		}
		// Expecting more lines of this width lets the CPU work on several at once.
		for set := p.set; ; {
			letters, rest = append(letters, rest[:width]...), rest[width+1:]
			p.line++
			if width >= len(rest) || rest[0] == '>' || rest[width] != '\n' || len(letters)+width > room || set.span(rest[:width]) != width {
				break
			}
		}
	}
	p.letters = letters
	return len(text) - len(rest)
}

// mayBeWord tells whether a line of this many letters needs a closer look.
func (p *parser) mayBeWord(width int) bool {
	return width <= longestWord && p.set == &p.sets.plain
}

// span returns how many letters text starts with, and widens p.set if one of
// them needs folding.
func (p *parser) span(text []byte) int {
	size := p.set.span(text)
	if size < len(text) && p.sets.plain.has(text[size]) {
		p.set = &p.sets.plain
		size += p.set.span(text[size:])
	}
	return size
}

// addLetters appends the letters in a piece of a sequence line to the record.
func (p *parser) addLetters(piece []byte) error {
	onlyLetters := p.span(piece) == len(piece)
	if p.Alphabet != Text && (!onlyLetters || p.mayBeWord(len(piece)) || p.doubt.text != nil) {
		var err error
		if piece, err = p.inspect(piece); err != nil {
			return err
		}
	}
	if len(piece) == 0 {
		return nil
	}
	limit := p.letterLimit() + 1 // a final '*' does not count
	if need := len(p.letters) + len(piece); p.streaming && need > cap(p.letters) {
		// The small steps of append would leave five times the record as garbage.
		room := min(max(4*cap(p.letters), 2*p.block), limit+p.piece())
		p.letters = append(make([]byte, 0, max(need, room)), p.letters...)
	} else if p.letters == nil {
		p.letters = piece[:0]
	}
	if p.Alphabet == Text && p.format == fastaFormat && bytes.IndexByte(piece, '>') >= 0 {
		p.note("kept a '>' within a line as text; if it starts a header, put a line end before it")
	}
	if onlyLetters && !p.ended && !isDigit(p.last) && !isBlank(p.last) {
		p.last = piece[len(piece)-1]
		p.letters = append(p.letters, piece...)
	} else if err := p.sift(piece); err != nil {
		return err
	}
	if held := len(p.letters); held > limit {
		// Only the length is still of use, and the last letter in case it is '*'.
		p.dropped += int64(held - 1)
		p.letters = append(p.letters[:0], p.letters[held-1])
	}
	if p.dropped+int64(len(p.letters)) > int64(p.limits.letters)+1 {
		return p.overLimit()
	}
	return nil
}

// inspect returns what may be letters of a piece that is out of the ordinary.
func (p *parser) inspect(piece []byte) ([]byte, error) {
	if p.format == tableFormat || p.format == linesFormat && p.oneLine {
		p.dropWell(piece)
	}
	switch {
	case p.oneLine && p.format != tableFormat:
		return p.screen(piece)
	case p.doubt.text != nil && p.doubt.held:
		return nil, p.refuseDoubt(p.doubt, false)
	}
	return piece, nil
}

// wellOf returns where a cell barcode of 10x Genomics has its "-1", or two zeros.
func wellOf(text []byte) (start, end int) {
	const shortestBarcode = 8
	start = len(text) - len(bytes.TrimLeft(text, "ACGTN"))
	if start < shortestBarcode || start == len(text) || text[start] != '-' {
		return 0, 0
	}
	end = len(text) - len(bytes.TrimLeft(text[start+1:], "0123456789"))
	if end == start+1 || end < len(text) && !isBlank(text[end]) {
		return 0, 0
	}
	return start, end
}

// dropWell overwrites it with spaces.
func (p *parser) dropWell(line []byte) {
	line = trimLeft(line)
	start, end := wellOf(line)
	if start == end {
		return
	}
	p.note("dropped the -1 or other number that ends a cell barcode, here and wherever else it occurs; barcodes that differ only in it are now equal")
	for i := start; i < end; i++ {
		line[i] = ' '
	}
}

// keeps tells whether a byte becomes a letter although the alphabet does not have it.
func (p *parser) keeps(c byte) bool {
	return c == '*' || c == '?' || c == '.' && p.style.dotIsStop || classes[c] == gap && p.KeepGaps
}

// respell replaces those that stand for another letter.
func (p *parser) respell(letters []byte) {
	unknown, dot := byte('X'), byte('-')
	if p.Alphabet == Nucleotide {
		unknown = 'N'
	}
	if p.style.dotIsStop {
		dot = '*'
	}
	for i, c := range letters {
		switch c {
		case '?':
			letters[i] = unknown
		case '.':
			letters[i] = dot
		}
	}
}

// sift is addLetters for a piece that has more in it than letters.
func (p *parser) sift(piece []byte) error {
	// Words and numbers on bare lines would pass for proteins.
	maybeText := p.format == linesFormat && p.guessed && p.Alphabet == Protein
	plain, folded := p.Alphabet.plain(), p.Alphabet.folded()
	for i, c := range piece {
		switch class := classes[c]; {
		case class&^plain == 0, c == '*':
			if p.ended {
				return p.refuse("a '*' within a nucleotide sequence" + p.proteinAdvice())
			}
			if classes[p.last]&^plain != 0 {
				p.noteSpacing(isDigit(p.last), maybeText && len(p.letters) > 0 && isBlank(p.last))
			}
			p.letters = append(p.letters, c)
			if class&folded != 0 {
				p.set = &p.sets.plain
			}
			p.ended = class&^plain != 0
		case p.Alphabet == Text:
			return p.refuseByte(piece[i:])
		case p.keeps(c):
			p.addSign(c)
		case p.pir != notPIR && strings.IndexByte("(),=", c) >= 0: // how well the order of residues is known
		case class == gap:
			if classes[p.last] != gap {
				p.note("dropped alignment gaps ('-', '.'), here and wherever else they occur")
			}
		case p.isFrameshift(c):
			p.letters = append(p.letters, '_')
		case isDigit(c) && p.format == tableFormat:
			return p.refuse(fmt.Sprintf("%q in a sequence; is %q the column of sequences?", c, p.Columns.Sequence))
		case isDigit(c):
			p.noteSpacing(isLetter(p.last), p.format == linesFormat)
		case !isBlank(c):
			return p.refuseByte(piece[i:])
		}
		p.last = c
	}
	return nil
}

// addSign appends a gap, a stop or an unknown letter as it was written.
func (p *parser) addSign(c byte) {
	p.letters, p.respelled = append(p.letters, c), p.respelled || c != '-'
	switch {
	case c == '?':
		p.note("read '?' as an unknown letter (X or N), here and wherever else it occurs")
	case c == '-' || !p.style.dotIsStop:
		p.gaps++
	}
}

// noteSpacing warns of dropped bytes that are unlikely to be mere layout.
func (p *parser) noteSpacing(digitTouchesLetter, likeText bool) {
	switch {
	case p.format == linesFormat && (digitTouchesLetter || likeText):
		p.note("dropped spaces or digits from lines; if they are counts, cluster reads them with -sizes, and if they are text, use -alphabet text")
	case digitTouchesLetter:
		p.note("dropped digits next to letters as position numbers; is this a header without its '>'?")
	}
}

// refuseByte explains why the first byte of text cannot be in a sequence.
func (p *parser) refuseByte(text []byte) error {
	c := text[0]
	name := fmt.Sprintf("%q", c)
	if c >= utf8.RuneSelf {
		name = fmt.Sprintf("byte 0x%02X", c)
		if r, size := utf8.DecodeRune(text); size > 1 {
			name = fmt.Sprintf("%#U", r)
		}
	}
	startsLine := len(p.letters) == 0 && p.format == linesFormat || p.last == '\n'
	underHeader := p.format == fastaFormat && p.line == p.start+1
	cause := "; correct it or, if the records are not sequences but any text, use -alphabet text"
	switch {
	case classes[c]&aminoOnly != 0:
		return p.refuse(name + " is not a nucleotide code" + p.proteinAdvice())
	case (c == ':' || c == '/') && p.Alphabet == Protein && (len(p.letters) > 0 || p.format == fastaFormat):
		cause = "; ':' and '/' separate chains, which must not be joined: split them into records of their own"
	case c == 0:
		cause = "; the file is damaged, or part of it is UTF-16"
	case p.Alphabet == Text:
		cause = "; -alphabet text takes printable ASCII only"
	case c >= utf8.RuneSelf:
		cause = "; a word processor or a web page may have put it there"
	case isControl(c):
		cause = "; the file is damaged, or is not plain text"
	case (c == '>' || c == '@') && startsLine && p.format == linesFormat:
		cause = "; the file looks like FASTA or FASTQ, so leave out -lines"
	case p.format == linesFormat && strings.IndexByte(`,;"_`, c) >= 0:
		cause += "; if the file is a table, leave out -lines and " + useColumn
	case p.format == tableFormat:
	case c == '>' && !startsLine:
		return p.refuse("a '>' in the middle of a sequence line; was a file without a last line end joined to another?")
	case (c == '>' || c == '@') && p.format == fastqFormat:
		cause = "; the FASTQ record lacks its '+' line and qualities"
	case (c == '@' || c == '+') && startsLine:
		cause = "; if FASTQ was joined to FASTA, give each as a file of its own"
	case underHeader && (c == '=' || c == '['):
		cause = "; the header seems to go on here, so put it on one line"
	}
	return p.refuse(name + " in a sequence" + cause)
}

func (p *parser) proteinAdvice() string {
	if p.style.looksLike == Protein && (p.guessed && p.source > 0 || p.After != nil && p.After.hints.alphabets[Nucleotide] != "") {
		return "; this file looks like proteins, and the input starts with nucleotides: translate those, or use -alphabet protein if they are proteins too"
	}
	if p.guessed {
		return ", yet the input starts with nucleotides; if it has proteins, use -alphabet protein"
	}
	return "; for proteins, use -alphabet protein"
}

func (p *parser) overLimit() error {
	return fmt.Errorf("%s: line %d, record %s: the sequence is over the limit of 16 Mi (%d) letters; split it",
		p.file, p.start, quote(p.name()), p.limits.letters)
}
