package fasta

import (
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
)

const (
	cleanTable   = "sequence_id\tv_call\tjunction_aa\tduplicate_count\nc1\tV5\tCASSLGF\t4\nc2\tV7\tCASRQF\t12\n"
	tableRecords = `c1=CASSLGF*4@"\x02V5" c2=CASRQF*12@"\x02V7"`
)

var receptors = Options{Columns: Columns{Sequence: "junction_aa", ID: "sequence_id", Size: "duplicate_count", Groups: []string{"v_call"}}}

func column(name string) Options { return Options{Columns: Columns{Sequence: name}} }

func TestTablesAsSaved(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanTable) }
	for name, text := range map[string]string{
		"tabs":                 cleanTable,
		"commas":               swap("\t", ",", "\n", "\r\n"),
		"semicolons":           bom + swap("\t", ";", "12", "12,0"),
		"spaces around":        swap("\t", " , "),
		"UTF-16":               toUTF16(bom+cleanTable, binary.LittleEndian),
		"gzip":                 gzipped(cleanTable, ""),
		"sep line":             "sep=|\n" + swap("\t", "|"),
		"no last newline":      strings.TrimSpace(cleanTable),
		"blanks and comments":  "\n# of junction_aa, junction_aa, v_call\n,,,\n" + swap("4\n", "4\n\n# more\n \n") + "\n",
		"header as a comment":  "# made today\n#" + cleanTable,
		"other case":           swap("junction_aa", "Junction_AA ", "CASSLGF", "casslgf"),
		"all end in a tab":     swap("\n", "\t\n"),
		"rows end in a tab":    swap("4\n", "4\t\n", "12\n", "12\t\n"),
		"header ends in a tab": swap("count\n", "count\t\n"),
		"pandas":               ",sequence_id,v_call,junction_aa,duplicate_count\n0,c1,V5,CASSLGF,4.0\n1,c2,V7,CASRQF,1.2e+01\n",
		"write.csv":            `"","sequence_id","v_call","junction_aa","duplicate_count"` + "\n" + `"1","c1","V5","CASSLGF",4` + "\n" + `"2","c2","V7","CASRQF",12`,
		"write.table":          `"sequence_id" "v_call" "junction_aa" "duplicate_count" "note"` + "\n" + `"1" "c1" "V5" "CASSLGF" 4 "a \"b\" c"` + "\n" + `"2" "c2" "V7" "CASRQF" 12 "\"d\""`,
		"row names":            swap("c1", "x\tc1", "c2", "y\tc2"),
		"row names, empty end": swap("count", "count\tnote", "c1", "1\tc1", "c2", "2\tc2", "4", "4\t", "12", "12\t"),
		"quotes":               "\"a\nnote\",sequence_id,v_call,junction_aa,duplicate_count\n\"x,\"\"\n\ny\",c1,V5,\"CASS\nLGF\",4\n\"C:\\\",c2,\"V7\",CASRQF,12\n",
		"quotes as bytes":      swap("count", "count\tnote", "4", "4\t5\" tall", "12", "12\t\"best\" clone"),
	} {
		if got := readEveryWay(t, receptors, text); got.String() != tableRecords || got.warnings != nil || got.err != "" {
			t.Errorf("%s: %#v", name, got)
		}
	}
}

func TestTableRecords(t *testing.T) {
	check(t, column("s"), []string{"s,n\nMKL,a\n,b\n\nNA,c\nNaN,\"d\ne\"\nNone,f\nNAN,g\n", "s\n", "n;s\nh;MKE\n"},
		"1=MKL 6=NAN 7=MKE", "skipped 4 records whose sequence is empty or NA; the first is in1: line 3", "no records in in2")
	check(t, column("s"), []string{"s\nCAS*LF\ncas_lf\nCAS#LF\nCAS~LF\n"}, "1=CAS*LF 2=CAS_LF 3=CAS_LF 4=CAS_LF")
	check(t, column("s"), []string{"My clones, May\nn,s,m\na,MKL,b\n"}, "1=MKL", `a title of 1 line above the first row: "My clones, May"`)
	check(t, column("s"), []string{"n,s\na,MKL\nn,s\n#b,MKE\n"}, "1=MKL 2=MKE", "line 3: dropped a row that repeats the header")
	check(t, column("s"), []string{"s,n\nMKL,\"a\nMKE,b\"\n"}, "1=MKL", "stray quotes")
	check(t, Options{Columns: Columns{Sequence: "s", Size: "n"}}, []string{"s,n\nMKL,NA\nMKE,0\n"}, "1=MKL 2=MKE*0", "line 2: a row has no size")
	check(t, Options{Columns: Columns{Sequence: "s", Size: "n"}}, []string{"s,n\nMKL,\"25,000\"\n", "s;n\nMKE;1\u00a0200\nMKF;1,200,300\n"}, "1=MKL*25000 2=MKE*1200 3=MKF*1200300")
	check(t, Options{Columns: Columns{Sequence: "s", ID: "s"}}, []string{"s\n\"mk\tl\"\n"}, "mk l=MKL")
	check(t, Options{Columns: Columns{Sequence: "s", Groups: []string{"a", "b"}}}, []string{"s,a,b\nMKL,xy,\nMKL,x,y\n"}, `1=MKL@"\x02xy\x00" 2=MKL@"\x01x\x01y"`)
	check(t, Options{Columns: Columns{Sequence: "s"}, FileIDs: true, KeepOriginal: true, MinLength: 2}, []string{"s\nA\nacgu\n"}, "in1|2=ACGT|in1|2|acgu", "fewer than 2")
	check(t, Options{Columns: Columns{Sequence: "s"}, Alphabet: Text}, []string{"s,n\n\" a, 1\",x\nnull,y\n"}, "1= a, 1 2=null")

	sources := files(">a\nMK_L\n", "s\nMKE\n")
	sources[0].MaybeFASTA = true
	if got := readWith(t, sources, column("s"), standardLimits, 1); got.String() != "a=MK_L 1=MKE" {
		t.Errorf("FASTA beside a table: %#v", got)
	}
	sources = files(">a\nMK\nL\n", "MKE 5\n")
	sources[0].MaybeFASTA = true
	if got := readWith(t, sources, Options{Lines: true, Counts: true}, standardLimits, 1); got.String() != "a=MKL 1=MKE*5" {
		t.Errorf("FASTA beside a list: %#v", got)
	}
}

func TestTableRefusals(t *testing.T) {
	for _, c := range []struct {
		opts       Options
		file, want string
	}{
		{column("cdr3"), "Title\n" + cleanTable, `no column "cdr3"; its columns are "sequence_id", "v_call", "junction_aa", "duplicate_count"`},
		{column("V7"), cleanTable, `no column "V7"; its columns are "sequence_id"`},
		{receptors, "junction_aa;v_call\n", `no column "sequence_id"; its columns are "junction_aa", "v_call"`},
		{column("s"), "s,n,s\n", `columns 1 and 3 are both named "s"`},
		{column("seq"), "\n\"id,seq\na,MKL\n", "line 2: a quote is not closed"},
		{column("s"), cleanFASTA, "looks like FASTA"},
		{column("s"), "PK\x03\x04", "Excel"},
		{receptors, cleanTable + "c3\tV7\tCAS", "line 4: the row has 3 fields where the header has 4"},
		{receptors, cleanTable + "c3\tV7\tV8\tCAS\t\n", "line 4: the row has 5 fields"},
		{column("s"), "n,s,m\n\"a\nb\",\"MKL,1\nc,MKL,1\n", "line 3: a quote is not closed"},
		{column("s"), "n,s\n\"a,MKL\n\"b\",MKL\n", "line 2: a quote is not closed"},
		{column("s"), "n,m,s\n\"a,b\",MKL\n", "line 2: the row has 2 fields where the header has 3; have two stray quotes"},
		{column("s"), "n\ts\na\tMKL\nb,MKE\n", "line 3: the row has 1 field where the header has 2; it has another separator"},
		{column("s"), "n\ts\na\tMKL\nThe server met an error.\n", "line 3: \"The server met an error.\" is text"},
		{column("s"), "s\tn\n1\tMKL\ta\n2\tMKL\ta\nMKE\tb\n", "line 4: the row has 1 field where the header has 2; every row needs its name"},
		{column("3"), "s,n\nMKL,1\n", `no column "3"; its columns are "s", "n"`},
		{column("1"), "PEPTIDE\nSIINFEKL\n", `line 1: "PEPTIDE" may be a sequence or the name of column 1`},
		{column("1"), cleanFASTA, "looks like FASTA"},
		{receptors, cleanTable + "\tV7\tCAS\t1\n", `line 4: the column "sequence_id" is empty`},
		{receptors, cleanTable + "c3\tV7\tCAS\t0.5\n", `line 4, record "c3": "0.5" in the column "duplicate_count" is not a count`},
		{receptors, cleanTable + "c3\tV7\tCAS\t1,000\n", "is not a count"},
		{receptors, cleanTable + "c3\tV7\tCAS\t-1\n", "is not a count"},
		{column("s"), "s,n\nMKL,a\nn,s\nb,MKE\n", "line 3: a second header"},
		{column("v_call"), cleanTable, `line 2: '5' in a sequence; is "v_call" the column of sequences?`},
		{Options{}, cleanTable, "-column"},
		{Options{}, "a;b\n", "-column"},
		{Options{}, "junction\nCASSLGF\n", "-column"},
		{Options{}, strings.Repeat("a\t", 20), "-column"},
		{Options{Lines: true}, cleanTable, "-column"},
		{Options{}, ">a\nMK_L\n", "'_' in a sequence"},
	} {
		for _, l := range []limits{standardLimits, withBlock(5)} {
			wantError(t, readWith(t, files(c.file), c.opts, l, 1), "in1: ", c.want)
		}
	}
}

func TestLongRows(t *testing.T) {
	genome := strings.Repeat("ACGT", 300000)
	check(t, column("s"), []string{"n,s\na,AC\nb," + genome + "\nc,GT"}, "1=AC 2="+genome+" 3=GT")
	opts := column("s")
	opts.Alphabet, opts.MaxLetters = Nucleotide, 1000
	for start, want := range map[string]string{"n,s\na,AC\nb,\"": "line 3: a quote is not closed", "n,s\na,AC\nb,": "line 3: the row is over the limit", "": "line 1: the row is over"} {
		again := map[bool]string{true: "AC\n", false: "AC"}[strings.HasSuffix(start, `"`)]
		source := fromReader("in", io.MultiReader(strings.NewReader(start), repeating(again)))
		wantError(t, readWith(t, []Source{source}, opts, standardLimits, 2), want)
	}
}

func TestTablesAgreeWithCSV(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, separator := range "\t,;" {
		var text strings.Builder
		var want []string
		w := csv.NewWriter(&text)
		w.Comma = separator
		rows := [][]string{{"note", "s", "g", "more"}}
		for i := range 2000 {
			noise := func() string { return randomLetters(rng, "ab\"\",;\t\n ", rng.IntN(6)) }
			letters, group := randomLetters(rng, "EFILPQ", 1+rng.IntN(20)), "<"+noise()+">"
			rows = append(rows, []string{noise(), letters, group, noise()})
			want = append(want, fmt.Sprintf("%d=%s@%q", i+1, letters, append([]byte{byte(len(group))}, group...)))
		}
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		for _, block := range []int{9, 200, standardLimits.block} {
			got := readWith(t, files(text.String()), Options{Columns: Columns{Sequence: "s", Groups: []string{"g"}}}, withBlock(block), 4)
			if !slices.Equal(got.records, want) {
				t.Errorf("%q in blocks of %d: %d records, error %q", separator, block, len(got.records), got.err)
			}
		}
	}
}

func TestTableReaderReportsTheFirstError(t *testing.T) {
	text := "A title\n" + strings.Repeat("\"a;1\";b\n\n", 5000)
	var warnings []string
	r := NewTableReader(files(text)[0], func(row *Row) bool { return string(row.Fields[0]) == "a;1" }, Options{Warn: func(w string) { warnings = append(warnings, w) }})
	r.reader.settings.block = 64
	failure := errors.New("refused")
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			var b Batch
			var err error
			for err == nil {
				err = r.Read(&b, func(row *Row) error {
					if row.Line > 7001 || string(row.Raw[0]) != `"a;1"` || len(row.Fields) != 2 {
						return failure
					}
					return nil
				})
			}
		})
	}
	group.Wait()
	if err := r.Err(); !errors.Is(err, failure) || err.Error() != "in1: line 7002: refused" {
		t.Errorf("got %v", err)
	}
	if err := r.Close(); err != nil || len(warnings) != 1 {
		t.Errorf("error %v, warnings %q", err, warnings)
	}
}

// FuzzTable holds blocks of any size to one answer, and that answer to encoding/csv's
// wherever both take the text for the same plain table.
func FuzzTable(f *testing.F) {
	for i, seed := range []string{
		"s,g\nMKL,a\n", "sep=;\n#c\nT\n;g;s\n0;\"a;\"\"\nb\";AC_*\n\n1;;NA\n", "g\ts\n1\t\"a\\\"b\"\tMK\n2\t\"c\" d\tE\n",
		"\"s\" \"g\"\n\"1\" \"A\" \"\"\n", "s,g,n\r\nA,b,12.0,\r\ns,g,n\r\n", "s,g\nA,\"b\nC,d\n",
		"s\tg\tn\nMK\t\"a\t1\nML\tV1*01\nno_result\tb\"\t2\n", "g\tn\nACGT\t1\t2\nAC?T\t0\tNA\n",
	} {
		f.Add(seed, uint8(i), uint8(3*i))
		f.Add(seed, uint8(8*i+5), uint8(1))
	}
	f.Fuzz(func(t *testing.T, text string, mode, size uint8) {
		opts := Options{Alphabet: []Alphabet{Auto, Protein, Nucleotide, Text}[mode&3], Columns: Columns{Sequence: "s", Groups: []string{"g"}}, Memory: 1 << 20}
		if mode&4 != 0 {
			opts.Columns.ID = "g"
		}
		if mode&8 != 0 {
			opts.Columns.Size = "n"
		}
		if mode&16 != 0 {
			opts.Columns.Sequence, opts.Columns.Groups = "1", nil
		}
		if mode&32 != 0 {
			opts.KeepSamples, opts.SampleFrom = true, SampleFromColumns
		}
		if mode&64 != 0 {
			opts.KeepGaps, opts.Columns.GroupBy = true, GroupByGene
		}
		small := withBlock(1 + int(size))
		small.blockRecords = 1 + int(size&3)
		want := readWith(t, files(text), opts, withBlock(4096), 1)
		got := readWith(t, files(text), opts, small, 1+int(mode>>7))
		if (want.err == "" || got.err == "") && !sameReading(got, want) {
			t.Fatalf("small blocks: %#v\nlarge blocks: %#v", got, want)
		}
		rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		if err != nil || mode&(16|32|64) != 0 || !strings.HasPrefix(text, "s,g\n") || strings.ContainsAny(text, "\\#\r \t") || strings.Contains(text, bom[:1]) || want.err != "" || want.warnings != nil {
			return
		}
		for i, row := range rows[1:] {
			group := append(binary.AppendUvarint(nil, uint64(len(row[1]))), row[1]...)
			if len(want.records) != len(rows)-1 || !strings.HasSuffix(want.records[i], fmt.Sprintf("@%q", group)) {
				t.Fatalf("got %q, but encoding/csv has %q", want.records, rows)
			}
		}
	})
}

func TestShortRows(t *testing.T) {
	opts := Options{Columns: Columns{Sequence: "s", ID: "id", Groups: []string{"g"}}}
	check(t, opts, []string{"id\ts\tg\na\tMKL\tx\nb\nc\tMKE\n"}, `a=MKL@"\x01x" c=MKE@"\x00"`, "skipped 1 record")
	check(t, opts, []string{"id,s,g\nc,MKE\n\x00\n"}, `c=MKE@"\x00"`)
}

func TestStrayQuotesBetweenTabs(t *testing.T) {
	for name, rows := range map[string]string{
		"three rows":        "a\t\"left\tMKL\tx\nb\tplain\tMKE\tx\nc\tright\"\tMKF\tx\n",
		"two rows":          "a\t\"left\tMKL\tx\nb\tright\"\tMKE\tx\nc\t\tMKF\tx\n",
		"never closed":      "a\t\"left\tMKL\tx\nb\t\tMKE\nc\t\tMKF\t\"\n",
		"last column":       "a\t\tMKL\t\"left\n\nb\t\tMKE\tright\"\nc\t\tMKF\t\n",
		"ditto marks":       "a\t\"\tMKL\tx\nb\t\"\tMKE\tx\nc\t\"\tMKF\tx\n",
		"true quoted lines": "a\t\"one\ntwo\"\tMKL\tx\nb\t\tMKE\t\"one\nt\two\nthree\"\nc\t\"1\t2\"\tMKF\tx\n",
	} {
		got := readEveryWay(t, Options{Columns: Columns{Sequence: "s", ID: "id"}}, "id\tnote\ts\tmore\n"+rows)
		if got.String() != "a=MKL b=MKE c=MKF" || got.warnings != nil || got.err != "" {
			t.Errorf("%s: %#v", name, got)
		}
	}
}

func TestColumnsByNumber(t *testing.T) {
	const dna, peptides = "1=ACGTAC 2=GGCATT", "1=MKLEQ 2=MKEFP"
	for _, c := range []struct{ column, text, want, warning string }{
		{"2", "id\tseq\na\tACGTAC\nb\tGGCATT\n", dna, ""},
		{"1", "gut\tsoil\nACGTAC\t1\t2\nGGCATT\t1\t0\n", dna, ""},
		{"1", "x\nACGTAC\t1\nGGCATT\t1\n", dna, ""},
		{"1", "\"gut\" \"soil\"\n\"ACGTAC\" 1 2\n\"GGCATT\" 1 0\n", dna, ""},
		{"1", ",1,2\nACGTAC,1,2\nGGCATT,1,0\n", "", "error"}, // the name goes first
		{"1", ",7,8\nACGTAC,1,2\nGGCATT,1,0\n", dna, ""},
		{"2", "seq\tn\nx\tACGTAC\t1\ny\tGGCATT\t2\n", dna, ""},
		{"1", "0,1\na,ACGTAC\nb,GGCATT\n", dna, ""},
		{"1", "# made by biom\n#OTU ID\tgut\nACGTAC\t1.0\nGGCATT\t2.0\n", dna, ""},
		{"1", "ASV;share\nACGTAC;0,5\nGGCATT;0,5\n", dna, ""},
		{"2", "My reads\nid,seq\na,ACGTAC\nb,GGCATT\n", dna, "title"},
		{"2", "My reads, May,\nid,seq,n\na,ACGTAC,1\nb,GGCATT,1\n", dna, "title"},
		{"1", "peptide\nMKLEQ\nMKEFP\n", peptides, ""},
		{"1", "PEPTIDE,N\nMKLEQ,1\nMKEFP,2\n", peptides, ""},

		// Without a header.
		{"1", "ACGTAC\t1\nGGCATT\t2\n", dna, ""},
		{"2", "a,ACGTAC\nb,GGCATT", dna, ""},
		{"1", "ACGTAC\nGGCATT\n", dna, ""},
		{"1", "MKLEQ,1\nMKEFP,2\n", peptides, ""},
	} {
		switch c.warning {
		case "":
			check(t, column(c.column), []string{c.text}, c.want)
		case "error":
			wantError(t, read(t, column(c.column), c.text), "column of sequences")
		default:
			check(t, column(c.column), []string{c.text}, c.want, c.warning)
		}
	}
	check(t, Options{Columns: Columns{Sequence: "s", ID: "1", Size: "3"}}, []string{"s\tn\nx\tMKL\t4\n"}, "x=MKL*4")
}
