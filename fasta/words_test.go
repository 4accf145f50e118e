package fasta

import (
	"strings"
	"testing"
)

const (
	kinase    = "MDRITKRAQAPVKVPKSPKYLDAICQCCGW"
	kinaseRow = "p=" + kinase
	gene      = "CGTCGTCCATCAAGGACCAATTGAAGCCCAG"
)

func TestPlaceholdersAreSkipped(t *testing.T) {
	for _, placeholder := range []string{
		"Sequence unavailable", "No UTR is annotated for this transcript", "SEQUENCE NOT FOUND", "missing data", "No results.",
		"region_not_covered", "unresolved", "Unknown", "UNKNOWN", "Failed", "nan", "NaN", "NA", "None", "NULL", "N/A", "<NA>", "(null)", "?",
	} {
		for _, letters := range []string{kinase, gene, strings.ToLower(gene)} {
			want := "=" + strings.ToUpper(letters)
			check(t, Options{}, []string{">x\n" + placeholder + "\n>p\n" + letters + "\n>y\n" + placeholder}, "p"+want, "skipped 2 records whose sequence is empty")
			check(t, Options{Lines: true}, []string{letters + "\n" + placeholder + "\n"}, "1"+want, "skipped 1 record whose sequence is empty")
			check(t, column("s"), []string{"s,n\n" + placeholder + ",1\n" + letters + ",2\n"}, "2"+want, "skipped 1 record whose sequence is empty")
		}
	}
	check(t, column("s"), []string{"s,n\n#VALUE!,1\n" + kinase + ",2\n"}, "2="+kinase, `a placeholder such as "#VALUE!"`)
	check(t, Options{}, []string{">x\nunavailable\n>p\n" + strings.ToLower(kinase)}, kinaseRow, "skipped 1 record")
	check(t, Options{}, []string{">x\nSequence unavailable\n"}, "", "no records are left")
}

func TestWordsAreRefused(t *testing.T) {
	for _, words := range []string{
		"The server met an error while sending the data. Please try again later.", "Internal Server Error", "502 Bad Gateway", "rate limit exceeded",
		"connection lost", "ERROR: QUOTA EXCEEDED", "Timeout", `{"error":"too many requests"}`, "<html><body>", "Query ERROR: caught BioMart::Exception",
	} {
		for _, letters := range []string{kinase, gene} {
			for _, l := range []limits{standardLimits, withBlock(5)} {
				for _, text := range []string{">p\n" + letters + "\n\n" + words + "\n>q\n" + letters, ">o\n" + letters + "\n>p\n" + letters + " " + words} {
					wantError(t, readWith(t, files(text), Options{}, l, 1), `record "p"`, "is text, not sequence; the download may be cut")
				}
			}
		}
	}
	wantError(t, read(t, Options{}, ">p\n"+kinase+"The server met an error"), "line 2", "is text")
	wantError(t, read(t, Options{}, ">p\n"+kinase+"\n>q\nThe server met an error. Please try again later.\n"), "line 4", "download may be cut")
	wantError(t, read(t, Options{}, ">p\n"+gene+gene+"\nKilled\n"), "line 3", "is text")
	wantError(t, read(t, Options{}, cleanFASTQ+"Internal Server Error\n"), "line 9", "download may be cut")
	wantError(t, read(t, Options{Lines: true}, kinase+"\n{\"error\":1}\n"), "line 2", "download may be cut")
}

func TestWrappedHeadersAreRefused(t *testing.T) {
	for _, rest := range []string{
		"superfamily found in several gut bacteria", "protein", "kinase", "heavy chain", "HEAVY CHAIN", "[Homo sapiens]", "OX=9606 GN=ABC PE=1", "Escherichia coli K-12",
		"major facilitator\nsuperfamily protein",
	} {
		for _, l := range []limits{standardLimits, withBlock(5)} {
			wantError(t, readWith(t, files(">o\n"+kinase+"\n>p putative\n"+rest+"\n"+kinase+"\n"), Options{}, l, 1), "line 4", "the header seems to go on")
		}
	}
}

func TestSpacedAndMaskedSequencesStay(t *testing.T) {
	for _, lines := range []string{
		"  1 mdritkraqa pvkvpkspky ldaicqccgw\n 31 aeiaeeiaae eak\n",
		"MDRITKRAQA eeeeaaeeie PVKVPKSPKY 30\naeeieaeeaa eea 43\n",
		"MDRITKRAQAPVKVPKSPKY\nAeeeek\n",
		"eeaeekkeaeeiaa\nPVKVPKSPKYLDAI\nCQ\n",
		"mhhhhhh\n" + kinase + "\n",
		"M D R I T K U A E\n",
		"mdrit kraqa pvk\n",
		"MDRI TKRAQAP VKVPKSPKYLDA\n",
		"abcdefghij klmnopqrst uvwxyz\n",
		"siinfekl\n",
		"na\nMDRITK\n",
		"atg gcc aug uaa tag\n",
		"gaattc ggatcc a tgcatgca\n",
	} {
		letters := strings.ToUpper(strings.Map(func(r rune) rune {
			if !isLetter(byte(r)) {
				return -1
			}
			return r
		}, lines))
		check(t, Options{}, []string{">p\n" + kinase + "\n>q\n" + lines}, kinaseRow+" q="+letters)
	}
	check(t, Options{Lines: true}, []string{"house\nmouse\n"}, "1=HOUSE 2=MOUSE")
}

func TestPIR(t *testing.T) {
	for _, text := range []string{
		">P1;p\nthe first protein - human (fragment)\n" + kinase + "*\n",
		">F1;p\n\n MDRITKRAQA PVKVPKSPKY\n LDAICQCCGW\n *\n",
		">P1;p\nCCHU\n" + kinase + "*\n",
		">P1;p\nsequence:p:::::::0.00: 0.00\nMDRITK(R,A)QAPVKVPKSPKYLDAICQCCGW*\n",
		">P1;p\nkinase\nC;Species: Homo sapiens\nR;Evans, M.J.\nJ. Biol. Chem. 238, 1963\nA;Accession: A1\n" + kinase + "\n",
	} {
		check(t, Options{}, []string{text + text}, kinaseRow+" "+kinaseRow)
	}
	check(t, Options{}, []string{">DL;g\nplasmid pUC19, complete\n" + gene + "*\n"}, "g="+gene)
	check(t, Options{}, []string{">P1;size=3\nMKL\n" + kinase + "*\n"}, "P1;size=3=MKL"+kinase)
	check(t, Options{}, []string{">P1;p\n" + kinase + "\nMKL*\n"}, "P1;p="+kinase+"MKL")
}

func TestDotsAsStops(t *testing.T) {
	check(t, Options{KeepOriginal: true}, []string{">a\nMKLE.\n>b\nMK.E\n.\n>c\nMK*E*\n"}, "a=MKLE|a|MKLE. b=MK*E|b|MK.E. c=MK*E|c|MK*E*")
	check(t, Options{KeepGaps: true}, []string{">a\nMKLE.\n>b\nMK.E.\n"}, "a=MKLE b=MK*E")
	check(t, Options{}, []string{">a\nMKLE.\n>b\nM-.E.\n"}, "a=MKLE b=ME", "gaps")
	check(t, Options{}, []string{">a\nMKLE.\n>b\nMK.EE\n>c\nMKL..\n"}, "a=MKLE b=MKEE c=MKL", "gaps")
	check(t, Options{}, []string{">a\nAC.T.\n"}, "a=ACT", "gaps")
}

func TestKeepGaps(t *testing.T) {
	opts := Options{KeepGaps: true}
	check(t, opts, []string{">a\nAC--G\nT\n>b\n..gu-A\n>c\n------\n"}, "a=AC--GT b=--GT-A c=------")
	check(t, opts, []string{">a\nMKLE*\n>b\nMKL--\n"}, "a=MKLE* b=MKL--")
	check(t, opts, []string{">a\nMKLE*\n>b\nMK-E*\n"}, "a=MKLE b=MK-E")
	check(t, opts, []string{">a\nMK-E\n>b\nMKlLE\n"}, "a=MK-E b=MKLLE", "differ in length")
	check(t, Options{KeepGaps: true, KeepQuality: true}, []string{"@a\nA-C.\n+\n1234\n"}, "a=A-C-+1234")
	check(t, Options{KeepGaps: true, Columns: Columns{Sequence: "s"}}, []string{"s\nMK.E\n-\n"}, "1=MK-E", "skipped 1 record without")
}

func TestUnknownLetters(t *testing.T) {
	check(t, Options{KeepOriginal: true}, []string{">a\nMK?le\n"}, "a=MKXLE|a|MK?le", "'?' as an unknown letter")
	check(t, column("s"), []string{"s\nAC?T\n"}, "1=ACNT", "'?' as an unknown letter")
}

func TestNULEndsAnEntry(t *testing.T) {
	for _, text := range []string{">a\nMKL\n\x00>b\nMKE\n\x00", ">a\nMKL\x00\n>b\nMKE\x00", "#3\t1\n>a\nMKL\n\x00\n>b\nMKE\n\x00\n"} {
		check(t, Options{}, []string{text}, "a=MKL b=MKE")
	}
	check(t, Options{}, []string{cleanFASTQ + "\x00"}, fastqRecords)
	for _, damaged := range []string{">a\nMKL\n\x00\nMKE\n", ">a\nMKL\x00\nMKE\n", ">a\nMK\x00L\n", ">a\nMKL\n\x00\x00\x00"} {
		wantError(t, read(t, Options{}, damaged), "damaged")
	}
}

func TestChainsAreRefused(t *testing.T) {
	for _, mark := range []string{":", "/"} {
		wantError(t, read(t, Options{}, ">a\n"+kinase+mark+kinase), "separate chains", "split")
		wantError(t, read(t, Options{}, ">a\n"+kinase+mark+"\n"+kinase), "separate chains", "split")
	}
}

func TestCellBarcodes(t *testing.T) {
	const want, warning = "1=AAACCTGAGA 2=AAACCTGAGT", "the -1 or other number that ends a cell barcode"
	for _, gaps := range []bool{false, true} {
		check(t, Options{Lines: true, KeepGaps: gaps}, []string{"AAACCTGAGA-1\nAAACCTGAGT-12\n"}, want, warning)
		check(t, Options{Columns: Columns{Sequence: "1"}, KeepGaps: gaps}, []string{"AAACCTGAGA-1,x\nAAACCTGAGT-2,y\n"}, want, warning)
	}
}
