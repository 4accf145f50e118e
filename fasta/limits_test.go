package fasta

import (
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// endless repeats its text for ever.
type endless struct {
	text string
	at   int
}

func repeating(text string) io.Reader { return &endless{text: strings.Repeat(text, 1000)} }

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.text[e.at:])
	e.at = (e.at + n) % len(e.text)
	return n, nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	for _, c := range []struct {
		opts               Options
		start, again, want string
	}{
		{Options{}, ">a\n", "ACGT", `line 1, record "a": the sequence is over the limit of 16 Mi`},
		{Options{MaxLetters: 1000}, ">a\n", strings.Repeat("ACGT", 15) + "\n", "16 Mi"},
		{Options{}, "@a\n", "ACGT", "16 Mi"},
		{Options{Lines: true}, "", "ACGT", "16 Mi"},
		{Options{}, ">", "name", "header is over the limit of 1 MiB"},
		{Options{}, ">a\nA\n", " ", "white space"},
		{Options{}, "", "ACGT", "-lines"},
		{Options{}, "", "AC\n", "-lines"},
		{Options{}, "", "\x00", "binary"},
	} {
		source := fromReader("in", io.MultiReader(strings.NewReader(c.start), repeating(c.again)))
		wantError(t, readWith(t, []Source{source}, c.opts, standardLimits, 2), c.want)
	}
}

func TestLimitsAreInclusive(t *testing.T) {
	header := ">" + strings.Repeat("h", standardLimits.header)
	if got := read(t, Options{}, header+"\nA\n"); got.err != "" {
		t.Error(got.err)
	}
	wantError(t, read(t, Options{}, header+"h\nA\n"), "1 MiB")

	for _, l := range []limits{standardLimits, withBlock(3)} {
		l.letters, l.records = 6, 2
		if got := readWith(t, files(">a\nMKL\nEEL*\n>b\nMKL EEL\n"), Options{}, l, 1); got.err != "" {
			t.Error(got.err)
		}
		wantError(t, readWith(t, files(">a\nMKL\nEELL\n"), Options{}, l, 1), "over the limit")
		wantError(t, readWith(t, files(">a\nM\n>b\nM\n>c\nM\n"), Options{}, l, 1), "in1: the input is over the limit of 2 records")
	}
}

func TestTooLongError(t *testing.T) {
	for _, length := range []int64{101, 102, 5000, 15 << 20} {
		text := io.MultiReader(strings.NewReader(">ok\nMKLE\n>big one\n"), io.LimitReader(repeating("MKLE"), length), strings.NewReader("*\n>next\nM\n"))
		r := NewReader([]Source{fromReader("in", text)}, Options{Alphabet: Protein, MaxLetters: 100})
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		var b Batch
		var err error
		for err == nil {
			err = r.Read(&b)
		}
		runtime.ReadMemStats(&after)
		if got, ok := errors.AsType[*TooLongError](err); !ok || *got != (TooLongError{"in", "big", length, 100}) {
			t.Errorf("%d letters: %v", length, err)
		}
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 8<<20 {
			t.Errorf("refusing %d letters took %d bytes", length, taken)
		}
	}
}

func TestTinyFilesTakeLittleMemory(t *testing.T) {
	r := NewReader(files(slices.Repeat([]string{">a\nACGT\n"}, 500)...), Options{})
	if _, err := r.Alphabet(); err != nil {
		t.Fatal(err)
	}
	held := 0
	for _, in := range r.splitter.inputs {
		held += cap(in.store)
	}
	if held > 500*64 {
		t.Errorf("the choice of an alphabet holds %d bytes", held)
	}
}

func TestTinyRecordsMakeSmallBatches(t *testing.T) {
	got := read(t, Options{Lines: true}, strings.Repeat("A\n", 50000))
	if len(got.records) != 50000 || slices.Max(got.sizes) > standardLimits.blockRecords {
		t.Errorf("%d records in batches of %v", len(got.records), got.sizes)
	}
}
