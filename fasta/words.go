package fasta

import (
	"bytes"
	"slices"
)

// Nearly every English letter is an amino acid, so words would pass for a protein: a
// database's "Sequence unavailable", a server's apology, the end of a wrapped header.
// They are told by their nature. Words are short and of uneven lengths, where the blocks of
// a sequence are even. They are in lower case among capitals. And they are rich in vowels,
// above all in o and u, which stand for the two rarest residues.
//
// Words that are all that a record has are a placeholder: it is skipped and counted.
// Anywhere else they are an error.

// longestWord is more than English needs.
const longestWord = 20

// isMissing recognises what R, pandas, databases and spreadsheets write for no value.
func isMissing(field []byte, anyText bool) bool {
	switch string(trim(field)) {
	case "", "NA", "NaN", "None":
		return true
	case "na", "nan", "<NA>", "N/A", "n/a", "#N/A", "NULL", "null":
		return !anyText
	}
	return false
}

// isStandIn recognises the placeholders that have too little of the nature of words.
func isStandIn(text []byte) bool {
	switch string(text) {
	case "?", `\N`, "(null)", "<null>", "NONE", "UNKNOWN", "none", "unknown", "missing", "empty", "failed", "invalid", "deleted":
		return true
	}
	spreadsheetError := len(text) > 2 && text[0] == '#' && (text[len(text)-1] == '!' || string(text) == "#NAME?")
	return spreadsheetError || isMissing(text, false)
}

// A wording counts words of one case, and their letters.
type wording struct{ words, capitalised, letters, beyondBases, vowels, o, u int }

func (w *wording) add(word []byte) {
	w.words++
	for _, c := range word {
		if !isLetter(c) {
			continue
		}
		w.letters++
		if classes[c]&aminoOnly != 0 {
			w.beyondBases++
		}
		switch c | 0x20 {
		case 'o':
			w.o++
		case 'u':
			w.u++
		case 'a', 'e', 'i':
			w.vowels++
		}
	}
}

// richInVowels lies between the share of them in proteins, 2 in 10, and in English, 4 in 10.
func (w *wording) richInVowels() bool { return 10*(w.vowels+w.o+w.u) >= 3*w.letters }

// A spelling describes the runs of letters and gaps in a line.
type spelling struct {
	runs, firstWidth int
	uneven           bool // not as blocks are: all of one width, but for a shorter last
	lower, upper     wording
}

// onlyBases tells whether all letters of its words are nucleotide codes.
func (s *spelling) onlyBases() bool { return s.lower.beyondBases+s.upper.beyondBases == 0 }

// runBytes may stand within a word or a block.
var runBytes = newLetterSet(lowerCase | uracil | aminoOnly | star | gap)

func spellingOf(line []byte) (s spelling) {
	for lastWidth := 0; len(line) > 0; {
		run := line[:runBytes.span(line)]
		if line = line[min(len(run)+1, len(line)):]; len(run) == 0 {
			continue
		}
		width := len(bytes.TrimSuffix(run, []byte("*")))
		if s.runs++; s.runs == 1 {
			s.firstWidth, lastWidth = width, width
		}
		s.uneven, lastWidth = s.uneven || lastWidth != s.firstWidth || width > s.firstWidth, width
		if len(run) <= longestWord {
			s.addWord(run)
		}
	}
	return s
}

func (s *spelling) addWord(run []byte) {
	var all class
	capitals := 0
	for _, c := range run {
		if all |= classes[c]; isLetter(c) && !isLower(c) {
			capitals++
		}
	}
	switch {
	case all&lowerCase == 0 && capitals > 0:
		s.upper.add(run)
	case all&lowerCase != 0 && capitals == 0:
		s.lower.add(run)
	case all&lowerCase != 0 && capitals == 1 && isLetter(run[0]) && !isLower(run[0]):
		s.lower.add(run)
		s.lower.capitalised++
	}
}

// inBlocks recognises a sequence that was spaced out for the eye, or letter by letter.
func (s *spelling) inBlocks() bool {
	const genBank, half = 10, 5
	switch w := s.firstWidth; {
	case s.uneven:
		return false
	case s.runs > 2 && (w == genBank || w == 1):
		return true
	case s.runs > 2 && w == 3 && s.lower.capitalised == s.runs: // Met Ala Gly
		return false
	case s.runs > 2 || w == genBank || w == half:
		return s.lower.o == 0 && (w == genBank || s.lower.words < s.runs || !s.lower.richInVowels()) // not "heavy chain"
	}
	return false
}

// isWords tells whether a line is words. One word needs more signs among the lines of a
// sequence than alone, since the last line of a soft-masked protein is short too.
func (p *parser) isWords(line []byte, alone bool) bool {
	if len(line) > longestWord && runBytes.span(line) == len(line) {
		return false
	}
	const shortestWord, manyWords = 4, 4
	s, standOut := spellingOf(line), p.style.wordsStandOut
	w := &s.lower
	rareLetters := w.o > 0 || w.u > 0 && w.richInVowels()
	switch {
	case s.onlyBases(), p.format == linesFormat && !standOut:
		return false
	case p.Alphabet == Nucleotide && p.style.looksLike == Nucleotide && w.beyondBases > 1: // one may be a slip
		return true
	case s.runs == 1:
		return w.letters >= shortestWord && (w.o > 0 || alone && (rareLetters || standOut && w.capitalised > 0 && w.richInVowels()))
	case s.inBlocks():
		return false
	case w.words == 0:
		return s.upper.words > 1 && s.upper.o+s.upper.u > 0 && s.upper.richInVowels()
	}
	spaced := w.words > 1 && bytes.ContainsAny(line, " \t")
	return rareLetters || spaced && (standOut || w.capitalised > 0) && (w.richInVowels() || w.words >= manyWords || w.capitalised > 1)
}

// isMarkup recognises JSON or HTML, also behind a sequence that it has cut short.
func isMarkup(line []byte) bool {
	line = trimLeft(line[runBytes.span(line):])
	return len(line) > 0 && (line[0] == '{' || line[0] == '<')
}

// startsWithSequence tells whether more letters of one case start a line than a word has.
func startsWithSequence(line []byte) bool {
	const mostCapitals = 10
	return runBytes.span(line) > longestWord || letterSets[Protein].clean.span(line) > mostCapitals && slices.ContainsFunc(line, isLower)
}

// isPhrase tells the few words of a placeholder from a message.
func isPhrase(words []byte) bool {
	const mostWords = 8 // BioMart has "No UTR is annotated for this transcript"
	return bytes.Count(words, []byte(" ")) < mostWords && !slices.ContainsFunc(bytes.TrimSuffix(words, []byte(".")), func(c byte) bool {
		return !isLetter(c) && bytes.IndexByte([]byte(" _-/()'"), c) < 0
	})
}

// isPlaceholder tells whether a table's cell stands in for a sequence. One with digits
// is left to be refused, since it is likely of the wrong column.
func (p *parser) isPlaceholder(cell []byte) bool {
	if p.Alphabet == Text {
		return isMissing(cell, true)
	}
	if cell = trim(cell); isStandIn(cell) {
		return true
	}
	return p.sets.clean.span(cell) < len(cell) && !slices.ContainsFunc(cell, isDigit) && p.isWords(cell, true)
}

// A doubt is about the first line of a record's sequence. The next lines settle it.
type doubt struct {
	text []byte
	line int64
	// held says that the line is words, and was not taken for letters. Otherwise
	// it only may be, which shows if a longer line follows that is nothing but capitals.
	held bool
}

// screen returns a whole line of a sequence, or nothing if it is held back as words.
func (p *parser) screen(line []byte) ([]byte, error) {
	text, doubt := trim(line), p.doubt
	p.doubt.text = nil
	if doubt.text != nil && (doubt.held || len(text) > len(doubt.text) && p.sets.clean.span(text) == len(text)) {
		return nil, p.refuseDoubt(doubt, isMarkup(text) || p.isWords(text, false))
	}
	alone := len(p.letters) == 0 && p.format != fastqFormat && !startsWithSequence(text)
	standIn := alone && isStandIn(text) && letterSets[Nucleotide].plain.span(text) < len(text) // "na" may start a sequence
	switch {
	case !isMarkup(text) && (bytes.HasPrefix(text, []byte("@")) || bytes.IndexByte(text, '>') >= 0):
		// This is a header out of its place, for which sift has better advice.
	case standIn, alone && p.isWords(text, true) && !isMarkup(text):
		p.doubt = newDoubt(text, p.line, true)
		return nil, nil
	case isMarkup(text), !alone && p.isWords(text, false):
		return nil, p.refuseText(text)
	case alone && p.format == fastaFormat && p.style.wordsStandOut && mayBeWords(text):
		p.doubt = newDoubt(text, p.line, false)
	}
	return line, nil
}

// mayBeWords takes a line that isWords has let pass, such as "kinase" or "HEAVY CHAIN".
func mayBeWords(line []byte) bool {
	s := spellingOf(line)
	if s.runs == 1 {
		return s.lower.beyondBases > 0 && s.lower.richInVowels()
	}
	return s.upper.words == s.runs && !s.onlyBases() && s.upper.richInVowels()
}

func newDoubt(text []byte, line int64, held bool) doubt { return doubt{bytes.Clone(text), line, held} }

// refuseDoubt takes words that more lines have followed.
func (p *parser) refuseDoubt(d doubt, moreWords bool) error {
	p.line = d.line
	if moreWords && !isPhrase(d.text) {
		return p.refuseText(d.text)
	}
	return p.refuse(quote(d.text) + " is text, not sequence: the header seems to go on here; put it on one line")
}

func (p *parser) refuseText(text []byte) error {
	return p.refuse(quote(text) + " is text, not sequence; the download may be cut, so fetch the file again")
}

// skipPlaceholder skips the record that has just ended if it has no sequence but a placeholder.
func (p *parser) skipPlaceholder() (skipped bool, err error) {
	switch d := p.doubt; {
	case d.text != nil && d.held && !isStandIn(d.text) && !isPhrase(d.text):
		p.line = d.line
		return false, p.refuseText(d.text)
	case d.text != nil && d.held:
		p.skipMissing(d.text)
	case p.Alphabet != Text && p.format != fastqFormat && len(p.letters) > 0 && p.dropped == 0 && isStandIn(p.letters):
		p.skipMissing(p.letters)
	default:
		return false, nil
	}
	return true, nil
}

func (p *parser) skipMissing(placeholder []byte) {
	p.skip(&p.notes.missing)
	if placeholder = trim(placeholder); p.notes.placeholder == "" && !isMissing(placeholder, true) {
		p.notes.placeholder = quote(placeholder)
	}
}
