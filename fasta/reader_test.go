package fasta

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/shenwei356/bio/seq"
	"github.com/shenwei356/bio/seqio/fastx"
)

func fromReader(name string, r io.Reader) Source {
	return Source{Name: name, Open: func() (io.ReadCloser, error) { return io.NopCloser(r), nil }}
}

// files names its sources in1, in2...
func files(contents ...string) (sources []Source) {
	for i, content := range contents {
		sources = append(sources, fromReader(fmt.Sprint("in", i+1), strings.NewReader(content)))
	}
	return sources
}

// An outcome is everything that a Reader told its callers.
type outcome struct {
	alphabet Alphabet
	records  []string // ID=letters, and any of |header|original, *size, +quality, @group and #sample:count
	sizes    []int    // of the batches
	warnings []string
	skipped  int64
	err      string
}

func (o outcome) String() string { return strings.Join(o.records, " ") }

func describe(r Record) string {
	text := fmt.Sprintf("%s=%s", r.ID, r.Letters)
	if r.Header != nil {
		text += fmt.Sprintf("|%s|%s", r.Header, r.Original)
	}
	if r.Size != noSize {
		text += fmt.Sprint("*", r.Size)
	}
	if len(r.Quality) > 0 {
		text += fmt.Sprintf("+%s", r.Quality)
	}
	if len(r.Group) > 0 {
		text += fmt.Sprintf("@%q", r.Group)
	}
	for name, count := range r.Samples.All() {
		text += fmt.Sprintf("#%s:%d", name, count)
	}
	return text
}

func read(t testing.TB, opts Options, contents ...string) outcome {
	t.Helper()
	return readWith(t, files(contents...), opts, standardLimits, 1)
}

func readWith(t testing.TB, sources []Source, opts Options, l limits, callers int) (o outcome) {
	t.Helper()
	opts.Warn = func(w string) { o.warnings = append(o.warnings, w) }
	r := NewReader(sources, opts)
	r.settings.limits = l
	type batch struct {
		index   int
		first   int64
		records []string
	}
	batches, errs := make([][]batch, callers), make([]error, callers)
	var group sync.WaitGroup
	for i := range callers {
		group.Go(func() {
			var b Batch
			for errs[i] = r.Read(&b); errs[i] == nil; errs[i] = r.Read(&b) {
				got := batch{index: b.Index, first: b.First}
				for _, record := range b.Records {
					got.records = append(got.records, describe(record))
				}
				batches[i] = append(batches[i], got)
			}
		})
	}
	group.Wait()
	all := slices.Concat(batches...)
	slices.SortFunc(all, func(a, b batch) int { return cmp.Compare(a.index, b.index) })
	for i, b := range all {
		if b.index != i || b.first != int64(len(o.records)) || len(b.records) == 0 {
			t.Fatalf("batch %d has Index %d, First %d and %d records after %d", i, b.index, b.first, len(b.records), len(o.records))
		}
		o.records, o.sizes = append(o.records, b.records...), append(o.sizes, len(b.records))
	}
	if len(slices.Compact(errs)) != 1 {
		t.Fatalf("callers got different errors: %v", errs)
	}
	if !errors.Is(errs[0], io.EOF) {
		o.err = errs[0].Error()
	}
	o.alphabet, _ = r.Alphabet()
	o.skipped = r.Skipped()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return o
}

func withBlock(size int) limits {
	l := standardLimits
	l.block = size
	return l
}

// sameReading reports whether two outcomes differ only in how they were batched.
func sameReading(a, b outcome) bool {
	a.sizes, b.sizes = nil, nil
	if a.err != "" {
		a.records, b.records = nil, nil // those in the failing batch are not handed out
	}
	return reflect.DeepEqual(a, b)
}

func wantError(t *testing.T, got outcome, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got.err, part) {
			t.Errorf("error %q lacks %q; the records are %.100s", got.err, part, got)
		}
	}
}

func randomLetters(rng *rand.Rand, alphabet string, n int) string {
	letters := make([]byte, n)
	for i := range letters {
		letters[i] = alphabet[rng.IntN(len(alphabet))]
	}
	return string(letters)
}

// wrap breaks text into lines, or makes it one line if width is 0.
func wrap(text string, width int) string {
	var out strings.Builder
	for ; width > 0 && len(text) > width; text = text[width:] {
		out.WriteString(text[:width] + "\n")
	}
	return out.String() + text + "\n"
}

const aminoAcids = "ACDEFGHIKLMNPQRSTVWY"

// randomFile makes clean records of up to longest letters.
func randomFile(f format, alphabet string, records, longest, width int) string {
	rng := rand.New(rand.NewPCG(1, 2))
	var out strings.Builder
	for i := range records {
		letters := randomLetters(rng, alphabet, 1+rng.IntN(longest))
		switch f {
		case fastaFormat:
			fmt.Fprintf(&out, ">r%d sample\n%s", i, wrap(letters, width))
		case fastqFormat:
			fmt.Fprintf(&out, "@r%d sample\n%s+\n%s", i, wrap(letters, width), wrap(randomLetters(rng, "@+>;#I5", len(letters)), width))
		default:
			out.WriteString(letters + "\n")
		}
	}
	return out.String()
}

func TestAgreesWithFastx(t *testing.T) {
	for _, text := range []string{
		randomFile(fastaFormat, aminoAcids, 3000, 400, 0),
		randomFile(fastaFormat, aminoAcids, 3000, 400, 60),
		randomFile(fastaFormat, aminoAcids[1:], 20000, 5, 0), // NA is a placeholder
		randomFile(fastaFormat, "ACGT", 4, 3<<20, 0),
		randomFile(fastaFormat, "ACGT", 6, 600000, 60),
		randomFile(fastqFormat, "ACGTN", 3000, 300, 0),
		randomFile(fastqFormat, "ACGTN", 3, 3<<20, 0),
	} {
		other, err := fastx.NewReaderFromIO(seq.Unlimit, strings.NewReader(text), "")
		if err != nil {
			t.Fatal(err)
		}
		var want []string
		for record, err := other.Read(); !errors.Is(err, io.EOF); record, err = other.Read() {
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, describe(Record{ID: record.ID, Letters: record.Seq.Seq, Size: noSize}))
		}
		other.Close()
		if got := readWith(t, files(text), Options{}, standardLimits, 4); got.err != "" || !slices.Equal(got.records, want) {
			t.Errorf("%.30q: %d records and error %q, but fastx has %d", text, len(got.records), got.err, len(want))
		}
	}
}

func TestBlocksAndCallersChangeNothing(t *testing.T) {
	messy := randomFile(fastaFormat, "ACGTacgu -", 300, 200, 30) + ">none\n"
	for name, c := range map[string]struct {
		opts  Options
		files []string
	}{
		"FASTA":  {Options{KeepOriginal: true}, []string{"Title\n" + messy, "", messy}},
		"FASTQ":  {Options{}, []string{randomFile(fastqFormat, "ACGT", 300, 200, 0), randomFile(fastqFormat, "ACGT", 300, 200, 7)}},
		"lines":  {Options{Lines: true}, []string{randomFile(linesFormat, "ACGT ", 500, 9, 0), "ACGT", "\nAC\n"}},
		"errors": {Options{}, []string{messy + ">x\nA%\n" + messy + ">y\nA!\n" + messy}},
	} {
		want := read(t, c.opts, c.files...)
		if (want.err != "") != (name == "errors") {
			t.Fatalf("%s: error %q", name, want.err)
		}
		for _, size := range []int{1, 7, 64, 300, 5000} {
			l := withBlock(size)
			l.blockRecords = 1 + size/100
			one := readWith(t, files(c.files...), c.opts, l, 1)
			if !sameReading(one, want) {
				t.Errorf("%s: blocks of %d bytes change the result", name, size)
			}
			if many := readWith(t, files(c.files...), c.opts, l, 16); !reflect.DeepEqual(one, many) {
				t.Errorf("%s: with blocks of %d bytes, 16 callers change the result", name, size)
			}
		}
	}
}

func TestLinesInPieces(t *testing.T) {
	for _, text := range []string{
		">a\nacgu ACGU 1234567890 acgtacgtacgt-ACGT*\n;a comment that goes on and on > past a piece\n>b\nACGTACGTACGTACGT",
		"@a\n  ACGTACGTACGTACGTACGTACGT                   \n+a\n@@@@@@@@@@@@@@@@@@@@@@@@ \n",
	} {
		want := read(t, Options{KeepOriginal: true}, text)
		for header := 4; header < 30; header++ {
			l := withBlock(1)
			l.header = header
			if got := readWith(t, files(text), Options{KeepOriginal: true}, l, 1); got.err != "" || !sameReading(got, want) {
				t.Errorf("pieces of %d bytes: %v, error %q; want %v", l.piece(), got, got.err, want)
			}
		}
	}
}

func TestReadErrors(t *testing.T) {
	const text = ">a\nACGT\n>b\nGGCC\n>c\nTTAA\n"
	for _, failure := range []error{errors.New("bad sector"), io.ErrUnexpectedEOF, fmt.Errorf("link lost: %w", io.EOF)} {
		for _, alphabet := range []Alphabet{Auto, Nucleotide} {
			for n := range len(text) + 1 {
				source := fromReader("disk", io.MultiReader(strings.NewReader(text[:n]), iotest.ErrReader(failure)))
				wantError(t, readWith(t, []Source{source}, Options{Alphabet: alphabet}, withBlock(9), 2), "disk: "+failure.Error())
			}
		}
	}
	dir := t.TempDir()
	wantError(t, readWith(t, []Source{File(dir)}, Options{}, standardLimits, 1), dir+": is a directory")
	for _, name := range []string{filepath.Join(dir, "absent"), "|echo", ""} {
		wantError(t, readWith(t, append(files(text), File(name)), Options{}, standardLimits, 1), name+": no such file")
	}
	if _, err := NewReader([]Source{File(filepath.Join(dir, "absent"))}, Options{}).Alphabet(); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("Alphabet of an absent file: %v", err)
	}
	wantError(t, read(t, Options{Alphabet: "dna"}, text), `unknown alphabet "dna"`)
}

type closer struct {
	io.Reader
	close func() error
}

func (c closer) Close() error { return c.close() }

func TestSourcesAreOpenOneAtATime(t *testing.T) {
	open := 0
	source := Source{Name: "x", Open: func() (io.ReadCloser, error) {
		if open++; open > 1 {
			t.Error("two sources are open")
		}
		return closer{strings.NewReader(strings.Repeat(">a\nACGT\n", 100000)), func() error { open--; return nil }}, nil
	}}
	r := NewReader([]Source{source, source, source}, Options{})
	var b Batch
	if err := errors.Join(r.Read(&b), r.Close(), r.Close()); err != nil || open != 0 {
		t.Errorf("error %v, and %d sources open after Close", err, open)
	}
	if err := r.Read(&b); !errors.Is(err, errClosed) {
		t.Errorf("Read after Close: %v", err)
	}
}

func TestCloseErrorIsReported(t *testing.T) {
	source := Source{Name: "x", Open: func() (io.ReadCloser, error) {
		return closer{strings.NewReader(">a\nACGT\n"), func() error { return errors.New("writer failed") }}, nil
	}}
	wantError(t, readWith(t, []Source{source}, Options{}, standardLimits, 1), "x: writer failed")
}

func TestFewLongRecordsInFlight(t *testing.T) {
	r := NewReader(files(strings.Repeat(">a\n"+wrap(strings.Repeat("ACGT", 100), 60), 500)), Options{})
	r.settings.block = 100
	var held atomic.Int32
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			var b Batch
			for r.Read(&b) == nil {
				if held.Add(1) > mostLongBatches {
					t.Error("too many long records are held")
				}
				_ = ReverseComplement(nil, b.Records[0].Letters)
				held.Add(-1)
			}
			if b.parser.letters != nil {
				t.Error("a batch keeps its long record")
			}
		})
	}
	group.Wait()
}

func TestCloseEndsTheWaitForALongRecord(t *testing.T) {
	r := NewReader(files(strings.Repeat(">a\nACGTACGTACGT\n", 9)), Options{})
	r.settings.block = 8
	if err := errors.Join(r.Read(new(Batch)), r.Read(new(Batch))); err != nil {
		t.Fatal(err)
	}
	waiter := make(chan error)
	go func() { waiter <- r.Read(new(Batch)) }()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if err := <-waiter; !errors.Is(err, errClosed) {
		t.Errorf("got %v", err)
	}
}

func TestReverseComplement(t *testing.T) {
	if got := ReverseComplement([]byte("x"), []byte("ACGTRYSWKMBDHVNX")); string(got) != "xXNBDHVKMWSRYACGT" {
		t.Errorf("got %s", got)
	}
	var every []byte
	for c := range 256 {
		every = append(every, byte(c))
	}
	if twice := ReverseComplement(nil, ReverseComplement(nil, every)); !bytes.Equal(twice, every) {
		t.Errorf("not an involution: %q", twice)
	}
}

// fileOf returns a source that is a real file, of which a large one is read ahead.
func fileOf(t testing.TB, content string) []Source {
	t.Helper()
	path := filepath.Join(t.TempDir(), "text")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	source := File(path)
	source.Name = "in1"
	return []Source{source}
}

func TestLargeFilesAreReadAsStreamsAre(t *testing.T) {
	proteins := randomFile(fastaFormat, aminoAcids, 3000, 700, 60)
	lines := randomFile(linesFormat, "ACGT", 20000, 300, 0)
	for name, c := range map[string]struct {
		opts Options
		text string
	}{
		"all sizes": {Options{}, proteins + randomFile(fastaFormat, aminoAcids, 8, 400000, 60) + randomFile(fastaFormat, aminoAcids, 30000, 9, 0) + proteins + ">gap\nM-K"},
		"CRLF":      {Options{KeepQuality: true}, strings.ReplaceAll(randomFile(fastqFormat, "ACGT", 10000, 300, 0), "\n", "\r\n")},
		"lines":     {Options{Lines: true}, lines},
		"table":     {column("s"), "s,n\n" + strings.ReplaceAll(lines, "\n", ",\"a\nb\"\n")},
		"error":     {Options{}, strings.Repeat(proteins, 3) + ">bad\nM!\n" + proteins},
	} {
		want := read(t, c.opts, c.text)
		one := readWith(t, fileOf(t, c.text), c.opts, standardLimits, 1)
		if !sameReading(one, want) || (want.err != "") != (name == "error") {
			t.Errorf("%s: %d records of %d, warnings %q, error %q", name, len(one.records), len(want.records), one.warnings, one.err)
		}
		if many := readWith(t, fileOf(t, c.text), c.opts, standardLimits, 8); !reflect.DeepEqual(one, many) {
			t.Errorf("%s: 8 callers change the result", name)
		}
	}
}
