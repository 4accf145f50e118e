package editdist

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"unsafe"
)

// The generator takes registers above 15 when it runs out, and the assembler
// then encodes for AVX-512: a fault that no test on an AVX-512 machine would see.
func TestAVX2KernelUsesOnlyAVX2Registers(t *testing.T) {
	source, err := os.ReadFile("lanes_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	avx512Register := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for function := range strings.SplitSeq(string(source), "TEXT ·") {
		name, body, _ := strings.Cut(function, "(")
		if register := avx512Register.FindString(body); register != "" && !strings.HasSuffix(name, "AVX512") {
			t.Errorf("%s uses %s", name, register)
		}
	}
}

func TestLayoutsMatchTheGenerator(t *testing.T) {
	var (
		members cohortSet
		set     laneSet
		word    bandWord
		pair    Pair
		window  Window
		short   shortSet
	)
	for _, layout := range []struct {
		name      string
		got, want uintptr
	}{
		{"laneSet.lastRow", unsafe.Offsetof(set.lastRow), 256},
		{"laneSet.codes", unsafe.Offsetof(set.codes), 896},
		{"codeTables.columns", unsafe.Offsetof(set.codes.columns), 32},
		{"cohortSet.goal", unsafe.Offsetof(members.goal), 960},
		{"cohortSet.reached", unsafe.Offsetof(members.reached), 960 + 4*64},
		{"bandWord.vp", unsafe.Offsetof(word.vp), 0},
		{"bandWord.vn", unsafe.Offsetof(word.vn), 64},
		{"bandWord.inBand", unsafe.Offsetof(word.inBand), 128},
		{"bandWord.planes", unsafe.Offsetof(word.planes), 192},
		{"size of bandWord", unsafe.Sizeof(word), 768},
		{"shortSet.limit", unsafe.Offsetof(short.limit), 512},
		{"shortSet.start", unsafe.Offsetof(short.start), 2 * 512},
		{"shortSet.goal", unsafe.Offsetof(short.goal), 3 * 512},
		{"shortSet.length", unsafe.Offsetof(short.length), 4 * 512},
		{"shortSet.edits", unsafe.Offsetof(short.edits), 5 * 512},
		{"shortSet.matches", unsafe.Offsetof(short.matches), 6 * 512},
		{"Window.Outer", unsafe.Offsetof(window.Outer), 24},
		{"Window.First", unsafe.Offsetof(window.First), 48},
		{"Window.Last", unsafe.Offsetof(window.Last), 56},
		{"Window.Limit", unsafe.Offsetof(window.Limit), 64},
		{"size of Window", unsafe.Sizeof(window), 72},
		{"Pair.B", unsafe.Offsetof(pair.B), 24},
		{"Pair.Limit", unsafe.Offsetof(pair.Limit), 48},
		{"size of Pair", unsafe.Sizeof(pair), 56},
	} {
		if layout.got != layout.want {
			t.Errorf("%s is %d, but the assembly assumes %d", layout.name, layout.got, layout.want)
		}
	}
}
