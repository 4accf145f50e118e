package fasta

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
)

// A format is the layout of one source.
type format uint8

const (
	undetected format = iota
	fastaFormat
	fastqFormat
	linesFormat
	tableFormat
)

// A signature is the start of a kind of file that is mistaken for FASTA.
type signature struct {
	prefixes     []string
	kind, advice string
}

const (
	saveAsText      = "save it as plain text"
	useColumn       = "name the column of sequences with -column, and that of IDs with -id-column"
	unpackIt        = "unpack it first"
	convertAny      = "convert it to FASTA, for example with any2fasta"
	convertSamtools = "convert it with samtools fasta"
)

// containers are refused even where any text would do.
var containers = []signature{
	{[]string{"BAM\x01"}, "BAM", convertSamtools},
	{[]string{"CRAM\x02", "CRAM\x03"}, "CRAM", convertSamtools},
	{[]string{`{\rtf`}, "RTF", saveAsText},
	{[]string{"PK\x03\x04"}, "a Word, Excel or ZIP file", "save it as plain text or CSV, or unpack it"},
	{[]string{"\xd0\xcf\x11\xe0"}, "a Word or Excel file", saveAsText},
	{[]string{"%PDF-"}, "PDF", saveAsText},
	{[]string{"\x04\x22\x4d\x18"}, "LZ4", unpackIt},
	{[]string{"\x1f\x9d"}, "the output of compress (.Z)", unpackIt},
	{[]string{"LZIP\x01", "\x5d\x00\x00"}, "lzip or LZMA", unpackIt},
	{[]string{"7z\xbc\xaf", "Rar!\x1a"}, "an archive", unpackIt},
}

var otherFormats = []signature{
	{[]string{"LOCUS  "}, "GenBank", convertAny},
	{[]string{"ID   "}, "EMBL or UniProt text", convertAny},
	{[]string{"@HD\tVN:", "@HD\tSO:", "@SQ\tSN:", "@RG\tID:", "@PG\tID:", "@CO\t"}, "SAM", convertSamtools},
	{[]string{"##gff-version"}, "GFF", convertAny},
	{[]string{"##fileformat=VCF"}, "VCF", "give the sequences as FASTA"},
	{[]string{"CLUSTAL W", "CLUSTAL O", "CLUSTAL X", "# STOCKHOLM"}, "a Clustal or Stockholm alignment", convertAny},
	{[]string{"<!DOCTYPE", "<!doctype", "<html", "<HTML", "<?xml"}, "a web page or XML", "download the sequences as FASTA"},
	{[]string{"version https://git-lfs"}, "a Git LFS pointer", "fetch the data with git lfs pull"},
}

func (s *signature) refusal(file string) error {
	return fmt.Errorf("%s: the file looks like %s; %s", file, s.kind, s.advice)
}

func match(signatures []signature, text []byte) *signature {
	for i, s := range signatures {
		if slices.ContainsFunc(s.prefixes, func(p string) bool { return bytes.HasPrefix(text, []byte(p)) }) {
			return &signatures[i]
		}
	}
	return nil
}

// foreign recognises a line from the top of a file that holds no plain sequences.
func foreign(line []byte, anyText bool) *signature {
	const tarMagicAt = 257
	if s := match(containers, line); s != nil {
		return s
	}
	switch {
	case len(line) > tarMagicAt && bytes.HasPrefix(line[tarMagicAt:], []byte("ustar")) && bytes.Contains(line, []byte{0}):
		return &signature{kind: "a tar archive", advice: unpackIt}
	case len(line) >= 2 && (line[0] == 0) != (line[1] == 0) && (len(line) < 4 || (line[0] == 0) == (line[2] == 0)):
		return &signature{kind: "UTF-16 without a byte-order mark", advice: "save it as UTF-8"}
	case bytes.Contains(line, []byte{0}):
		return &signature{kind: "binary data", advice: "give FASTA or FASTQ text"}
	case anyText:
		return nil
	}
	return match(otherFormats, line)
}

// A title is the text above the first header.
type title struct {
	first       []byte
	lines, size int
}

// add reports whether the text is still a title with this line. Dropping a
// sequence whose header is missing or mangled would lose a record.
func (t *title) add(line []byte) bool {
	const mostLines, mostBytes, longestWord = 100, 64 << 10, 24
	if t.lines == 0 {
		t.first = bytes.Clone(line[:min(len(line), mostBytes)])
	}
	t.lines++
	t.size += len(line)
	isSequence := len(line) > longestWord && letterSets[Protein].plain.span(line) == len(line)
	return t.lines <= mostLines && t.size <= mostBytes && !isSequence
}

// note warns of the title, if there is one above the file's first header or row.
func (t *title) note(file, below string, notes *notes) {
	if t.lines > 0 {
		notes.add("title", fmt.Sprintf("%s: dropped a title of %s above the first %s: %s", file, plural(int64(t.lines), "line"), below, quote(t.first)))
	}
}

var sequenceFileName = regexp.MustCompile(`\.f(ast|n|a)?[aq](\.\w+)?\s*$`)

// refusal says what a file looks like that has this text and no header after it.
func (t *title) refusal(file string) error {
	const samTabs = 10
	kind, advice := "bare lines without a '>' header", "use -lines for one sequence a line, or -column if the first line names them"
	switch {
	case bytes.Count(t.first, []byte("\t")) >= samTabs:
		kind, advice = "SAM or a table", useColumn+", or convert SAM with samtools fasta"
	case bytes.HasPrefix(t.first, []byte(`">`)):
		kind, advice = "quoted cells from a spreadsheet", "remove the quotes"
	case bytes.ContainsAny(t.first, "\t,;\""), bytes.HasPrefix(t.first, []byte("sep=")):
		kind, advice = "a table", useColumn
	case sequenceFileName.Match(t.first):
		kind, advice = "a list of files", "give it as -in-list"
	}
	return fmt.Errorf("%s: not FASTA or FASTQ: it starts with %s and looks like %s; %s", file, quote(t.first), kind, advice)
}

// detect consumes what precedes the first record of the input and sets the
// format. It returns io.EOF if there is no record.
func (s *splitter) detect(in *input, notes *notes) error {
	switch {
	case s.starts != nil:
		return s.detectRows(in, notes)
	case s.takesFASTA(in) && startsWithRecord(in.peekLines(lookAhead/2)):
		return s.detectSequences(in, notes, false)
	case s.Columns.Sequence != "":
		return s.detectColumns(in, notes)
	}
	return s.detectSequences(in, notes, s.Lines)
}

// takesFASTA reports whether the input may be FASTA or FASTQ among tables or lists.
func (s *settings) takesFASTA(in *input) bool {
	if s.Columns.Sequence != "" {
		return in.MaybeFASTA && len(s.Columns.Groups) == 0
	}
	return in.MaybeFASTA && s.Lines && s.Alphabet != Text
}

func startsWithRecord(text []byte) bool {
	for line := range bytes.Lines(text) {
		if line = bytes.TrimSpace(line); len(line) > 0 && !isComment(line[0]) {
			return line[0] == '>' || line[0] == '@'
		}
	}
	return false
}

func (s *splitter) detectSequences(in *input, notes *notes, lines bool) error {
	anyText := lines && s.Alphabet == Text
	var above title
	for inComment := false; ; {
		line, more, err := in.peekLine(s.piece())
		if errors.Is(err, io.EOF) && above.lines > 0 {
			return above.refusal(in.Name)
		}
		if err != nil {
			return err
		}
		content := trimLeft(line)
		if found := foreign(content, anyText); found != nil {
			return found.refusal(in.Name)
		}
		switch {
		case inComment, len(content) > 0 && isComment(content[0]) && !anyText:
			inComment = more
		case len(content) == 0 && !more:
		case lines:
			s.format = linesFormat
		case len(content) == 0, content[0] == '>': // the parser refuses endless white space
			s.format = fastaFormat
		case content[0] == '@':
			s.format = fastqFormat
		case !above.add(trimRight(content)):
			return above.refusal(in.Name)
		}
		if s.format != undetected {
			break
		}
		in.skipLine(line, more)
		if !more {
			s.line++
		}
	}
	above.note(in.Name, "header", notes)
	return nil
}
