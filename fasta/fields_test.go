package fasta

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"
)

// readEveryWay reads in blocks, and also a record and a few bytes at a time.
func readEveryWay(t *testing.T, opts Options, contents ...string) outcome {
	t.Helper()
	want := read(t, opts, contents...)
	for _, block := range []int{1, 23} {
		for _, header := range []int{12, 17, standardLimits.header} {
			l := withBlock(block)
			l.header = header
			if got := readWith(t, files(contents...), opts, l, 3); !sameReading(got, want) {
				t.Errorf("%q in blocks of %d and pieces of %d: %#v, want %#v", contents, block, l.piece(), got, want)
			}
		}
	}
	return want
}

func TestMinLength(t *testing.T) {
	got := readEveryWay(t, Options{MinLength: 3}, ">a\nMK*\n>b\nMKL\n>c\n>d\nM-K\n")
	want := []string{`skipped 3 records with fewer than 3 letters; the first is "a" (in1: line 1)`}
	if got.String() != "b=MKL" || got.skipped != 3 || !slices.Equal(got.warnings[1:], want) {
		t.Errorf("%#v", got)
	}
}

func TestFileIDs(t *testing.T) {
	sources := []Source{fromReader("x/s 1.faa.gz", strings.NewReader(">k one\nMKL\n")), fromReader("s2.fq", strings.NewReader("@k\nMKE\n+\nIII\n"))}
	got := readWith(t, sources, Options{FileIDs: true, KeepOriginal: true}, standardLimits, 1)
	if got.String() != "s_1|k=MKL|s_1|k one|MKL s2|k=MKE|s2|k|MKE" {
		t.Errorf("%#v", got)
	}
}

func TestSourceNumbers(t *testing.T) {
	r := NewReader(files(">a\nAC\n", "", ">b\nAC\n"), Options{})
	var got []int
	for b := new(Batch); r.Read(b) == nil; {
		got = append(got, b.Records[0].Source)
	}
	if !slices.Equal(got, []int{0, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestCounts(t *testing.T) {
	opts := Options{Lines: true, Counts: true}
	got := readEveryWay(t, opts, "ACGTACGTAACG 2\nACGTACGTAACC\t50 \n     52 ACGT\n7\tAC\nACG\nAC,12.0\nA;0\nACGTACGTACGTACGTACGTAC 12345678\n")
	if got.String() != "1=ACGTACGTAACG*2 2=ACGTACGTAACC*50 3=ACGT*52 4=AC*7 5=ACG 6=AC*12 7=A*0 8=ACGTACGTACGTACGTACGTAC*12345678" || got.warnings != nil {
		t.Errorf("%#v", got)
	}
	for _, line := range []string{"1 ACGT 60", "ACGT 1.5", "ACGT 1,000", "1,200 ACGT", "ACGT 99999999999999999999"} {
		wantError(t, read(t, opts, line), "in1: line 1", "count")
	}
	opts.Alphabet = Text
	if got := read(t, opts, "   3 route 66\n7 up\t4\nplain\nan inn 2\n"); got.String() != "1=route 66*3 2=7 up*4 3=plain 4=an inn*2" {
		t.Errorf("%#v", got)
	}
}

func TestLinesWarnOfDroppedDigits(t *testing.T) {
	for _, text := range []string{"ACGT 52\n", "  52 ACGT\n", "ACGT\t5\n", "ACGT5\n", "MKLE 5\n", "ACGT\n5\n"} {
		for _, alphabet := range []Alphabet{Auto, Protein} {
			if got := read(t, Options{Lines: true, Alphabet: alphabet}, text); len(got.warnings) == 0 || !strings.Contains(got.warnings[0], "-sizes") {
				t.Errorf("%q: %#v", text, got)
			}
		}
	}
	if got := read(t, Options{Lines: true, Counts: true}, "AC 7 GT 52\n"); len(got.warnings) != 1 || got.String() != "1=ACGT*52" {
		t.Errorf("%#v", got)
	}
}

func TestKeepQuality(t *testing.T) {
	got := readEveryWay(t, Options{KeepQuality: true},
		"@a\nACGT\n+\n@+I#\n@b\n AC-G \nT.A*\n+\n 012  \n34567\n@c\nACGTACGTACGTACGT-ACGT   \n+\nabcdefghijklmnopqrstu\n", ">d\nAC\n")
	if got.String() != "a=ACGT+@+I# b=ACGTA+013467 c=ACGTACGTACGTACGTACGT+abcdefghijklmnoprstu d=AC" {
		t.Errorf("%#v", got)
	}
	if got := readEveryWay(t, Options{KeepQuality: true}, "@a\nACGTA\n+\n1\n23 \n45\n"); got.String() != "a=ACGTA+12345" {
		t.Errorf("wrapped qualities with a space at a line's end: %#v", got)
	}
}

func TestMeanings(t *testing.T) {
	for alphabet, c := range map[Alphabet]struct{ plain, codes string }{
		Nucleotide: {"ACGT", "-=ACGT B=CGT D=AGT H=ACT K=GT M=AC N=ACGT R=AG S=CG V=ACG W=AT X=ACGT Y=CT"},
		Protein:    {"*ACDEFGHIKLMNOPQRSTUVWY_", "-=*ACDEFGHIKLMNOPQRSTUVWY_ B=DN J=IL X=ACDEFGHIKLMNOPQRSTUVWY Z=EQ"},
		Text:       {},
	} {
		meanings := alphabet.Meanings()
		var plain string
		var codes []string
		for letter, meaning := range meanings {
			shared := strings.Map(func(other rune) rune {
				if meanings[other]&meaning == 0 {
					return -1
				}
				return other
			}, c.plain)
			if bits.OnesCount32(meaning) == 1 {
				plain += shared
			} else if meaning != 0 {
				codes = append(codes, fmt.Sprintf("%c=%s", letter, shared))
			}
		}
		if plain != c.plain || strings.Join(codes, " ") != c.codes {
			t.Errorf("%s: letters %s, codes %v", alphabet, plain, codes)
		}
	}
}

func TestIDEndsAtTheFirstSpaceWhereverItLies(t *testing.T) {
	for length := 1; length < 20; length++ {
		id := strings.Repeat("!\xff\xa0~", 5)[:length]
		check(t, Options{}, []string{">" + id + " and a long description\nAC\n>" + id + "\x01x\nAC\n"}, id+"=AC "+id+"=AC")
	}
}
