package fasta

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/klauspost/compress/gzip"
)

const (
	bom          = "\xef\xbb\xbf"
	cleanFASTA   = ">a first\nMKVLEEQ\nPFW*IK\n>b\nMDEQLLI\n"
	cleanFASTQ   = "@a first\nACGTAC\n+\n@IIII#\n@b\nGGCA\n+b\n+;>I\n"
	cleanLines   = "MKVLEEQ\nPFW*IK\nMDEQLLI\n"
	fastaRecords = "a=MKVLEEQPFW*IK b=MDEQLLI"
	fastqRecords = "a=ACGTAC b=GGCA"
	lineRecords  = "1=MKVLEEQ 2=PFW*IK 3=MDEQLLI"
)

func toUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

// gzipped makes one gzip member, which is a BGZF block if extra says so.
func gzipped(text, extra string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if extra != "" {
		w.Extra = []byte(extra)
	}
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// check reads the files whole and in tiny blocks, and expects the records and
// one warning with each of the given phrases.
func check(t *testing.T, opts Options, contents []string, records string, warnings ...string) {
	t.Helper()
	for _, l := range []limits{standardLimits, withBlock(5)} {
		got := readWith(t, files(contents...), opts, l, 1)
		if got.err != "" || got.String() != records || !slices.EqualFunc(got.warnings, warnings, strings.Contains) {
			t.Errorf("%q:\n got %v, warnings %q, error %q\nwant %s, warnings %q", contents, got, got.warnings, got.err, records, warnings)
		}
	}
}

func TestSavedDifferently(t *testing.T) {
	ends := func(end string) func(string) string {
		return func(s string) string { return strings.ReplaceAll(s, "\n", end) }
	}
	for name, save := range map[string]func(string) string{
		"clean":           func(s string) string { return s },
		"BOM":             func(s string) string { return bom + s },
		"BOM mid-file":    ends("\n" + bom),
		"UTF-16LE":        func(s string) string { return toUTF16(bom+ends("\r\n")(s), binary.LittleEndian) },
		"UTF-16BE":        func(s string) string { return toUTF16(bom+s, binary.BigEndian) },
		"CRLF":            ends("\r\n"),
		"CR":              ends("\r"),
		"CRCRLF":          ends("\r\r\n"),
		"no last newline": func(s string) string { return strings.TrimSuffix(s, "\n") },
		"trailing blanks": ends(" \t\n"),
		"indented":        func(s string) string { return "  " + ends("\n\t ")(s) },
		"gzip":            func(s string) string { return gzipped(bom+s, "") },
	} {
		t.Run(name, func(t *testing.T) {
			check(t, Options{}, []string{save(cleanFASTA)}, fastaRecords)
			check(t, Options{}, []string{save(cleanFASTQ)}, fastqRecords)
			check(t, Options{Lines: true}, []string{save(cleanLines)}, lineRecords)
		})
	}
}

func TestReadAsClean(t *testing.T) {
	lines, text := Options{Lines: true}, Options{Alphabet: Text}
	for _, c := range []struct {
		name          string
		opts          Options
		file, records string
	}{
		{"blank lines", Options{}, "\r\n \n>a\n\nMKVLEEQ\n\nPFW*IK\n\n>b\nMDEQLLI\n\n", fastaRecords},
		{"comments", Options{}, ";x\n# y > z\n>a\n;z\nMKVLEEQ\n #\nPFW*IK\n>b\nMDEQLLI\n#end", fastaRecords},
		{"spaces around >", Options{}, " > a\nMKVLEEQPFW*IK\n\t>\tb\nMDEQLLI\n", fastaRecords},
		{"lower case", Options{}, ">a\nmkvleeq\npfw*IK\n>b\nMdeqllI\n", fastaRecords},
		{"position numbers", Options{}, ">a\n  1 MKV LEEQ\t7\n  8 PFW*IK 13\n>b\nMDE QLLI\n", fastaRecords},
		{"final star", Options{}, ">a\nMKVLEEQPFW*\nIK*\n>b\nMDEQLLI\n* \n\n", fastaRecords},
		{"final star in DNA", Options{}, ">a\nACGT*\n>b\nacgu\n*\n", "a=ACGT b=ACGT"},
		{"U", Options{}, ">a\nACGUuNRYX\n>b\nACGUACGU\n", "a=ACGTTNRYX b=ACGTACGT"},
		{"U in protein", Options{}, ">a\nMUEOBJZX\n", "a=MUEOBJZX"},
		{"odd headers", Options{}, ">a\tb\nA\n>c>d >e\nC\n>sp|P1|X y\nG\n>\xe9t\xc3\xa9\xc2\xa0 z\nT\n", "a=A c>d=C sp|P1|X=G \xe9t\xc3\xa9\xc2\xa0=T"},
		{"repeated IDs", Options{}, ">a\nA\n>a\nC\n", "a=A a=C"},
		{"full header", Options{FullHeader: true}, "> a\tb\x01c  d \nA\n", "a b c  d=A"},
		{"originals", Options{KeepOriginal: true, FullHeader: true}, ">a\tb\n1 acg U*\n>c\nAC\nGT\n", "a b=ACGT|a\tb|acgU* c=ACGT|c|ACGT"},
		{"wrapped FASTQ", Options{}, "@a\nACG\nTAC\n+\n@I\n+I\n@#\n\n#c\n@b\nggca\n+\n@b\n@b\n", fastqRecords},
		{"text", text, ">a\n Hello, 1 W-o.rld* \n\nu\n", "a= Hello, 1 W-o.rld* u"},
		{"lines: blanks and comments count", lines, "\n#c\nACGT\n \n;d\nGG\n", "3=ACGT 6=GG"},
		{"lines: case, blanks, star", lines, " acg\tu \nACGT*\n", "1=ACGT 2=ACGT"},
		{"lines: originals", Options{Lines: true, KeepOriginal: true}, "acgu\n", "1=ACGT|1|acgu"},
		{"lines of text", Options{Lines: true, Alphabet: Text}, "# a\n\n>B b\n ;1*\n", "1=# a 3=>B b 4= ;1*"},
	} {
		t.Run(c.name, func(t *testing.T) { check(t, c.opts, []string{c.file}, c.records) })
	}
	check(t, lines, []string{"A\n\nC", "\n\n", "G\n"}, "1=A 3=C 6=G", "no records in in2")
	check(t, Options{}, []string{">a\nAC", "@b\nG\n+\nI"}, "a=AC b=G")
}

func TestWarnings(t *testing.T) {
	const bgzf = "BC\x02\x00\x00\x00"
	lines := Options{Lines: true}
	for _, c := range []struct {
		opts             Options
		files            []string
		records, warning string
	}{
		{Options{}, []string{"My proteins\n\nof May\n" + cleanFASTA}, fastaRecords, `in1: dropped a title of 2 lines above the first header: "My proteins"`},
		{Options{}, []string{"Reads\n" + cleanFASTQ, "More\n>c\nA\n"}, fastqRecords + " c=A", "title"},
		{Options{}, []string{">a\nAC--G\n>b\n..T-\n", ">c\n-A\n"}, "a=ACG b=T c=A", `in1: line 2, record "a": dropped alignment gaps`},
		{lines, []string{"AC--G\n..T-\n"}, "1=ACG 2=T", "gaps"},
		{Options{}, []string{">a\nA\n>b\n>c\n*\n>d\nC\n>e"}, "a=A d=C", `skipped 3 records without letters; the first is "b" (in1: line 3)`},
		{Options{}, []string{"@a\n\n+\n\n@b\nA\n+\nI\n"}, "b=A", "skipped 1 record without"},
		{lines, []string{"A\n*\n"}, "1=A", "skipped 1 record without"},
		{Options{}, []string{">a\n"}, "", "no records are left"},
		{Options{}, []string{""}, "", "no records in in1"},
		{Options{}, nil, "", "no records"},
		{lines, []string{"\n"}, "", "no records"},
		{Options{}, []string{bom, "\n# none\n", gzipped("", "")}, "", "no records in 3 files"},
		{Options{}, []string{gzipped(cleanFASTA, bgzf)}, fastaRecords, "in1: the BGZF end marker is missing"},
		{Options{}, []string{">a\rMKE\nMKL\n"}, "a=MKEMKL", "in1: some lines end in a CR alone"},
		{Options{}, []string{">a\nMKL\nseq2\nEEL\n"}, "a=MKLSEQEEL", "line 3, record \"a\": dropped digits"},
		{lines, []string{"item 1\nitem 2\n"}, "1=ITEM 2=ITEM", "-alphabet text"},
		{Options{Alphabet: Text}, []string{">a\nx\n#y\n"}, "a=x", "as a comment"},
		{Options{Alphabet: Text}, []string{">a\nx>b\n"}, "a=x>b", "kept a '>'"},
	} {
		check(t, c.opts, c.files, c.records, c.warning)
	}
	if got := read(t, Options{}, ">a\n>b\nA\n>c\n"); got.skipped != 2 {
		t.Errorf("Skipped is %d", got.skipped)
	}
}

func TestRefusals(t *testing.T) {
	lines := Options{Lines: true}
	for _, c := range []struct {
		opts       Options
		file, want string
	}{
		{Options{}, ">a\nAC\n> \nAC\n", "in1: line 3: the header has no ID"},
		{Options{FullHeader: true}, ">\x01\nAC\n", "no ID"},
		{Options{}, "@\nA\n+\nI\n", "no ID"},
		{Options{}, ">a\nAC\n>b\x00\x00\nAC\n", "NUL"},
		{Options{}, ">a\r\nAC\r\nGT\r\n\r\n>b\r\nAC\r\nA!C\r\n", `in1: line 7, record "b": '!' in a sequence`},
		{Options{}, ">a\nAC\u00a0GT\n", "U+00A0"},
		{Options{}, ">a\nAC\xa0GT\n", "byte 0xA0"},
		{Options{}, ">a\nAC\x00\x00\n", "damaged"},
		{Options{}, ">a\nACGT>b\nACGT\n", "line 2, record \"a\": a '>' in the middle of a sequence line"},
		{Options{}, ">a\nACGT" + bom + ">b\nACGT\n", "in the middle"},
		{Options{}, cleanFASTA + cleanFASTQ, "FASTQ was joined to FASTA"},
		{Options{}, cleanFASTQ + cleanFASTA, "line 9: a FASTA header in a FASTQ file"},
		{Options{}, "@a\nAC\n@b\nAC\n+\nII\n", "lacks its '+' line"},
		{Options{}, "@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "4 letters but 3 qualities"},
		{Options{}, "@a\nACGT\n+\nII\n@b\nAC\n+\nII\n", "must start with '@'"},
		{Options{}, "@a\nAC\n+\nIII\n", "2 letters but 3 qualities"},
		{Options{Alphabet: Nucleotide}, cleanFASTA, "'L' is not a nucleotide code; for proteins, use -alphabet protein"},
		{Options{}, ">a\nAC*\nGT\n", "a '*' within a nucleotide sequence"},
		{Options{Alphabet: Text}, ">a\nx\ty\n", "printable ASCII only"},
		{Options{Alphabet: Text, Lines: true}, "ok\ncafé\n", "line 2: U+00E9"},
		{lines, "ACGT\nAC,GT\n", "in1: line 2: ',' in a sequence"},
		{lines, cleanFASTA, "leave out -lines"},
		{lines, cleanFASTQ, "leave out -lines"},
		{lines, `{\rtf1\ansi`, "RTF"},
		{lines, "LOCUS       X 10 bp\n", "GenBank"},
		{Options{}, "LOCUS       X 10 bp\nORIGIN\n  1 acgt\n//\n", "looks like GenBank; convert"},
		{Options{}, "ID   X; SV 1\n", "EMBL"},
		{Options{}, "@HD\tVN:1.6\n", "looks like SAM; convert it with samtools"},
		{Options{}, "r\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII\n", "looks like SAM"},
		{Options{}, gzipped("BAM\x01\x00\x00", ""), "looks like BAM"},
		{Options{}, "{\\rtf1\\ansi\n>a\\\nACGT}", "looks like RTF; save it as plain text"},
		{Options{}, "PK\x03\x04\x14\x00", "Word"},
		{Options{}, "\xd0\xcf\x11\xe0\xa1\xb1", "Word"},
		{Options{}, "<!DOCTYPE html>\n<html\n>\n", "web page"},
		{Options{}, "a.fa" + strings.Repeat("\x00", 253) + "ustar\x00>a\nAC\n", "tar archive"},
		{Options{}, toUTF16(cleanFASTA, binary.LittleEndian), "UTF-16 without"},
		{Options{}, toUTF16(cleanFASTA, binary.BigEndian), "UTF-16 without"},
		{Options{}, cleanLines, "use -lines"},
		{Options{}, "id,sequence\na,ACGT\n", "a table"},
		{Options{}, "\">a, b\"\nACGT\n", "remove the quotes"},
		{Options{}, strings.Repeat("ACGT", 15) + "\n" + cleanFASTA, "without a '>' header"},
		{Options{}, strings.Repeat("ACGT\n", 200) + cleanFASTA, "without a '>' header"},
	} {
		for _, l := range []limits{standardLimits, withBlock(5)} {
			wantError(t, readWith(t, files(c.file), c.opts, l, 1), "in1: ", c.want)
		}
	}
}

func TestCutFASTQ(t *testing.T) {
	for _, records := range [][]string{
		{"@a x\nACGT\n+\n@III\n", "@b\nGGC\n+b\n+II\n"},
		{"@a\nACG\nTA\n+\n@II\n@I\n", "@b\nGG\nC\n+\nII\n+\n"},
	} {
		text := records[0] + records[1]
		whole := map[int]int{0: 0, len(records[0]) - 1: 1, len(records[0]): 1, len(text) - 1: 2, len(text): 2}
		for n := range len(text) + 1 {
			for _, l := range []limits{standardLimits, withBlock(5)} {
				got := readWith(t, files(text[:n]), Options{}, l, 1)
				if want, valid := whole[n]; valid != (got.err == "") || valid && len(got.records) != want {
					t.Errorf("%q: %v, error %q", text[:n], got, got.err)
				}
			}
		}
	}
}

func TestCutGzip(t *testing.T) {
	packed := gzipped(cleanFASTA, "")
	for n := 1; n < len(packed); n++ {
		wantError(t, read(t, Options{}, packed[:n]), "in1: ")
		wantError(t, read(t, Options{Lines: true, Alphabet: Text}, packed[:n]), "in1: ")
	}
}

func TestGuess(t *testing.T) {
	dna, proteins := randomFile(fastaFormat, "ACGT", 50, 200, 60), randomFile(fastaFormat, aminoAcids, 50, 200, 60)
	for name, c := range map[string]struct {
		files []string
		want  Alphabet
	}{
		"DNA":                  {[]string{dna}, Nucleotide},
		"masked RNA":           {[]string{">a\nacguNNNNXXXXXXXXXXXX\n"}, Nucleotide},
		"degenerate primers":   {[]string{">f\nGTGYCAGCMGCCGCGGTAA\n>r\nGGACTACHVGGGTWTCTRAY\n"}, Nucleotide},
		"no letters":           {[]string{""}, Nucleotide},
		"one long FASTQ read":  {[]string{"@a\n" + strings.Repeat("ACGT", lookAhead) + "\n+\n" + strings.Repeat("IIII", lookAhead)}, Nucleotide},
		"one long protein":     {[]string{">a\n" + strings.Repeat("MKLE", lookAhead)}, Protein},
		"IUPAC peptide":        {[]string{">a\nMKVAT\n"}, Protein},
		"first is like DNA":    {[]string{">a\n" + strings.Repeat("GATC", 50000) + "\n" + proteins}, Protein},
		"first file like DNA":  {[]string{">a\nGATTACA\n", "", proteins}, Protein},
		"after a long comment": {[]string{"#" + strings.Repeat("x", lookAhead-3) + "\n>a\nACGT\n"}, Nucleotide},
	} {
		if got := read(t, Options{}, c.files...); got.alphabet != c.want || got.err != "" {
			t.Errorf("%s: %s, error %q", name, got.alphabet, got.err)
		}
	}
	wantError(t, read(t, Options{}, strings.Repeat(dna, 300), proteins), "in2: line 2", "starts with nucleotides", "-alphabet protein")
	wantError(t, read(t, Options{}, dna+">typo\nACGTEACGT\n"), `"typo": 'E' is not a nucleotide code`)
}
