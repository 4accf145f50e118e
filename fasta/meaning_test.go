package fasta

import (
	"slices"
	"strings"
	"testing"
)

// headers makes FASTA of them.
func headers(lines ...string) []string {
	return []string{">" + strings.Join(lines, "\nAC\n>") + "\nAC\n"}
}

func TestSizesInHeaders(t *testing.T) {
	label, suffix := Options{KeepSizes: true}, Options{KeepSizes: true, SizeFrom: SizeFromSuffix}
	check(t, label, headers("a;size=3", "b size=4", "c x;size=5;", "d;size=1e+05", "e"), "a;size=3=AC*3 b=AC*4 c=AC*5 d;size=1e+05=AC*100000 e=AC")
	check(t, label, headers("a;size=0.5"), "a;size=0.5=AC", "not a plain whole number")
	check(t, suffix, headers("a_3 x", "b;size=4"), "a_3=AC*3 b;size=4=AC", "does not end in _N")
	check(t, Options{KeepSizes: true, FileIDs: true}, headers("size=3;a"), "in1|size=3;a=AC*3")
	check(t, Options{KeepSizes: true, Columns: Columns{Sequence: "s", ID: "id"}}, []string{"id,s\na;size=3,AC\n"}, "a;size=3=AC*3")

	check(t, label, headers("a_3", "b_900"), "a_3=AC b_900=AC", "-size-from suffix")
	for _, serial := range [][]string{{"OTU_7", "OTU_3"}, {"gut_1", "soil_2", "air_3"}, {"a_1", "b_1"}, {"a_5", "b"}, {"NP_0031", "XP_0017"}} {
		if got := read(t, label, headers(serial...)...); got.warnings != nil {
			t.Errorf("%q: %q", serial, got.warnings)
		}
	}
}

func TestSamples(t *testing.T) {
	from := func(where SampleFrom) Options { return Options{KeepSizes: true, KeepSamples: true, SampleFrom: where} }
	labelled := headers("a;sample=gut;size=2", "b;barcodelabel=soil", "c")
	check(t, from(""), labelled, "a;sample=gut;size=2=AC*2#gut:2 b;barcodelabel=soil=AC#soil:1 c=AC")
	check(t, from(SampleFromFile), labelled, "a;sample=gut;size=2=AC*2 b;barcodelabel=soil=AC c=AC")
	pooled := headers("gut_a.1", "gut_a.2", "soil-1")
	check(t, from(SampleFromID), pooled, "gut_a.1=AC#gut_a:1 gut_a.2=AC#gut_a:1 soil-1=AC#soil:1")
	check(t, from(""), pooled, "gut_a.1=AC gut_a.2=AC soil-1=AC", "-sample-from id")
	check(t, from(""), headers("M1:7:1", "M1:7:2"), "M1:7:1=AC M1:7:2=AC")
	check(t, from(""), headers("AB1.1", "AB2.1"), "AB1.1=AC AB2.1=AC")
	check(t, from(""), slices.Concat(headers("gut.1", "gut.2"), headers("soil.1")), "gut.1=AC gut.2=AC soil.1=AC")
	check(t, Options{KeepSamples: true, FileIDs: true}, headers("sample=gut;a"), "in1|sample=gut;a=AC#gut:1")

	long := Options{KeepSamples: true, Columns: Columns{Sequence: "s", Size: "n", Sample: "site"}}
	check(t, long, []string{"s,site,n\nAC,plot 1,5\n"}, "1=AC*5#plot 1:5")
	wantError(t, read(t, long, "s,site,n\nAC,,5\n"), "line 2", "give every row a sample")
	long.Columns.CountsOptional = true
	check(t, long, []string{"s\nAC\n"}, "1=AC")
}

func TestSamplesInColumns(t *testing.T) {
	wide := Options{KeepSamples: true, SampleFrom: SampleFromColumns, Columns: Columns{Sequence: "s"}}
	check(t, wide, []string{",s,gut,genus,soil\n0,AC,5,Bacillus,2.0\n1,GT,NA,NA,7\n2,GG,0,,0\n"}, "1=AC*7#gut:5#soil:2 2=GT*7#soil:7 3=GG*0#gut:0")
	check(t, wide, []string{"s,gut,total\nAC,5,5\n"}, "1=AC*10#gut:5#total:5", `the column "total" holds numbers`)

	// Columns that only fill far down.
	got := read(t, wide, "s,gut,late,species\n"+strings.Repeat("AC,1,NA,NA\n", 200)+"GT,0,4,subtilis\n")
	if got.err != "" || got.records[200] != "201=GT*4#late:4" {
		t.Errorf("%q, error %q", got.records[len(got.records)-1:], got.err)
	}
	for text, want := range map[string]string{
		"s,gut\nAC,0.5\n":                 `"0.5" in the column "gut" is not a count`,
		"s,gut\nAC,1\nAC,2\nAC,l0\n":      `line 4: "l0" in the column "gut"`,
		"s,gut,gut\nAC,1,2\n":             "both named",
		"s,site\nAC,gut\n":                "-sample-column",
		"s," + gene + gene + "\nGUT,12\n": "transpose",
	} {
		wantError(t, read(t, wide, text), want)
	}
}

func TestGenes(t *testing.T) {
	for value, want := range map[string]string{
		"IGHV3-23*04,IGHV3-30*02":                     "IGHV3-23",
		"Homsap TRBV7-9*03 F":                         "TRBV7-9",
		"Homsap TRBV7-9*03 (F), or Homsap TRBV7*01 F": "TRBV7-9",
		"Homsap TRBV7-9 F":                            "TRBV7-9",
		"TRBV7-9*00(1203.5),TRBV7-8*00(840)":          "TRBV7-9",
		"TRBV7-9(1203.5)":                             "TRBV7-9",
		"TRBV6-2;TRBV6-3":                             "TRBV6-2",
		"TRAV14/DV4*01":                               "TRAV14/DV4",
		"IGHV(II)-1-1*01":                             "IGHV(II)-1-1",
		"['IGKV1-5*01', 'IGKV1-6*01']":                "IGKV1-5",
		"donor 1":                                     "donor 1",
		"":                                            "",
	} {
		if got := geneOf([]byte(value)); string(got) != want {
			t.Errorf("%q gives %q, want %q", value, got, want)
		}
	}
	opts := Options{Columns: Columns{Sequence: "s", Groups: []string{"v"}}}
	check(t, opts, []string{"s,v\nAC,V1*01\nAC,V1*02\n"}, `1=AC@"\x05V1*01" 2=AC@"\x05V1*02"`, "-group-by gene")
	check(t, opts, []string{"s,v\nAC,V1*01\nAC,V2*01\n"}, `1=AC@"\x05V1*01" 2=AC@"\x05V2*01"`)
	opts.Columns.GroupBy = GroupByGene
	check(t, opts, []string{"s,v\nAC,V1*01\nAC,V1*02\n"}, `1=AC@"\x02V1" 2=AC@"\x02V1"`)
}

func TestTellApart(t *testing.T) {
	for names, want := range map[string]string{
		"a/outs/contigs.fa b/outs/contigs.fa c.fa": "a b c",
		"/x/1/a/r.fq /y/2/b/r.fq":                  "a b",
		"1/a/r.fq 1/b/r.fq 2/a/r.fq":               "1_a 1_b 2_a",
		"a/R1.fq a/R2.fq b/R1.fq b/R2.fq":          "a_R1 a_R2 b_R1 b_R2",
		"a/x.fa b/x.fa a.fa":                       "a_x b_x a",
		"b.fa again/b.fa":                          "b again",
		"s.fa s.fq":                                "s.fa s.fq",
		"s.fa ./s.fa":                              "s s",
	} {
		var sources []Source
		for name := range strings.FieldsSeq(names) {
			sources = append(sources, File(name))
		}
		var stems []string
		for _, source := range TellApart(TellApart(sources)) {
			stems = append(stems, source.Stem())
		}
		if got := strings.Join(stems, " "); got != want {
			t.Errorf("%s: got %s, want %s", names, got, want)
		}
	}
}

func TestMixedAlphabets(t *testing.T) {
	proteins, genes := ">p\n"+kinase, ">g\n"+gene
	check(t, Options{}, []string{proteins, genes}, kinaseRow+" g="+gene, "in2 looks like nucleotides and in1 like proteins")
	check(t, Options{}, []string{proteins, ">s\nGAGAGAGAGAGAGAGAGAGA\n"}, kinaseRow+" s=GAGAGAGAGAGAGAGAGAGA")
	check(t, Options{Alphabet: Protein}, []string{genes}, "g="+gene)
}

func TestIDsThatMisleadTables(t *testing.T) {
	for _, id := range []string{"=1+1", "+a", "-a", "@a", `"quoted`, `5"`} {
		check(t, Options{}, headers(id, id), id+"=AC "+id+"=AC", "a spreadsheet, R or pandas")
	}
	check(t, Options{}, headers("-1", "a=b", "5'UTR"), "-1=AC a=b=AC 5'UTR=AC")
}
