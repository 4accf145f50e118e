package fasta

import (
	"encoding/binary"
	"strings"
	"testing"
)

// FuzzRead holds the block parser and the streaming one to the same answer, and
// that answer to being clean: written out and read again, it does not change.
func FuzzRead(f *testing.F) {
	for i, seed := range []string{
		cleanFASTA, cleanFASTQ, cleanLines,
		"Title\n;c\n > a\tb\r\n1 acgu-*\r>b\n" + bom + ">c\nAC>d\n",
		"@a\nACG\nTAC \n+\n@I\n+I\n@#\n\n#c\n@b\n\n+\n\n@c\nA\n+\n",
		">a;size=2\nMKLEQ.\n>b_3 sample=x\nSequence unavailable\n\x00>c\nkinase\nMK?L-EQPFW\n\x00",
		">P1;a\na title\nC;note\nR;who\nwhere\nMK(L,E)*\n>F1;b\n\nMKE*\n", "AAACCTGAGA-1 5\nnan\nNo results\n",
		toUTF16(bom+cleanFASTA, binary.LittleEndian),
		gzipped(cleanFASTQ, "BC\x02\x00\x00\x00"),
	} {
		for mode := range 8 {
			f.Add(seed, uint8(mode+8*i), uint8(5*mode), uint8(mode*i))
		}
	}
	f.Fuzz(func(t *testing.T, text string, mode, size, more uint8) {
		opts := Options{
			Alphabet:     []Alphabet{Auto, Protein, Nucleotide, Text}[mode&3],
			Lines:        mode&4 != 0,
			FullHeader:   mode&8 != 0,
			KeepOriginal: mode&16 != 0,
			MaxLetters:   int(mode & 32),
			Memory:       1 << 20,
			KeepGaps:     more&1 != 0,
			KeepSizes:    more&2 != 0,
			KeepSamples:  more&2 != 0,
			SizeFrom:     []SizeFrom{"", SizeFromSuffix}[more>>2&1],
			SampleFrom:   []SampleFrom{"", SampleFromID}[more>>3&1],
			Counts:       more&16 != 0,
			KeepQuality:  more&32 != 0,
			FileIDs:      more&64 != 0,
		}
		large := withBlock(4096)
		if mode&64 != 0 {
			large.header = 14
		}
		for run := range strings.FieldsFuncSeq(text, func(c rune) bool { return !strings.ContainsRune(countBytes+"\r", c) }) {
			if opts.Counts && len(run) >= large.piece()-1 {
				return // a count must fit into a piece, which is a megabyte outside the tests
			}
		}
		small := large
		small.block, small.blockRecords = 1+int(size), 1+int(size&3)
		want := readWith(t, files(text), opts, large, 1)
		got := readWith(t, files(text), opts, small, 1+int(mode>>7))
		if want.err != "" && got.err != "" {
			return // which of two faults shows first may depend on how far was read
		}
		if !sameReading(got, want) {
			t.Fatalf("small blocks: %#v\nlarge blocks: %#v", got, want)
		}
		if opts.KeepOriginal || more != 0 || want.alphabet == Text {
			return
		}
		for _, record := range want.records {
			letters := record[strings.LastIndexByte(record, '=')+1:]
			again := readWith(t, files(">a\n"+letters+"*"), Options{Alphabet: want.alphabet}, withBlock(len(letters)+9), 1)
			if again.String() != "a="+letters {
				t.Fatalf("%q is not clean: %#v", letters, again)
			}
		}
	})
}
