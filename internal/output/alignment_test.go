package output

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

func record(id string, letters []byte) job.Record {
	return job.Record{ID: []byte(id), Length: len(letters), Letters: letters}
}

func fields(row []byte) []string { return strings.Split(strings.TrimSuffix(string(row), "\n"), "\t") }

var cigarRun = regexp.MustCompile(`(\d*)([=XMID])`)

// A replay is what it took to turn a query into its target.
type replay struct{ columns, mismatches, gapLetters, gaps int }

// replayCigar walks both sequences to their ends. queryOnly is the operation
// that takes a letter from the query alone.
func replayCigar(t *testing.T, cigar string, query, target []byte, queryOnly string) replay {
	t.Helper()
	var r replay
	for _, run := range cigarRun.FindAllStringSubmatch(cigar, -1) {
		n, _ := strconv.Atoi(cmp.Or(run[1], "1"))
		r.columns += n
		switch kind := run[2]; kind {
		case "I", "D":
			r.gaps, r.gapLetters = r.gaps+1, r.gapLetters+n
			if kind == queryOnly {
				query = query[n:]
			} else {
				target = target[n:]
			}
		default:
			for i := range n {
				differ := query[i] != target[i]
				if differ {
					r.mismatches++
				}
				if kind != "M" && differ != (kind == "X") {
					t.Fatalf("%s: a column is not %s", cigar, kind)
				}
			}
			query, target = query[n:], target[n:]
		}
	}
	if len(query)+len(target) > 0 {
		t.Fatalf("%s leaves letters over", cigar)
	}
	return r
}

func TestAlignmentsReplayOnBothStrands(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	paf, blast6 := (&PairLayout{Format: PAF}).NewEncoder(), (&PairLayout{Format: BLAST6}).NewEncoder()
	uc := (&ClusterLayout{Format: UC}).Sections()[0]()
	for i := range 400 {
		b := synth.Nucleotide.Random(rng, 30+rng.IntN(300))
		turned := synth.Nucleotide.Mutate(rng, b, rng.IntN(25))
		p := join.Pair{A: record("a", turned), B: record("b", b), Edits: editdist.Distance(turned, b, 25)}
		strand, start, end := "+", 1, len(b)
		if i%2 == 1 {
			p.A, p.Reverse = record("a", fasta.ReverseComplement(nil, turned)), true
			strand, start, end = "-", end, start
		}

		row := paf(nil, &p)
		cigar := strings.TrimPrefix(fields(row)[13], "cg:Z:")
		r := replayCigar(t, cigar, turned, b, "I")
		steps := r.mismatches + r.gapLetters
		matches := r.columns - steps
		if steps != p.Edits {
			t.Fatalf("%s takes %d steps, not %d", cigar, steps, p.Edits)
		}
		expectRow(t, row, fmt.Sprintf("a\t%d\t0\t%[1]d\t%s\tb\t%d\t0\t%[3]d\t%d\t%d\t255\tNM:i:%d\tcg:Z:%s\n",
			len(turned), strand, len(b), matches, r.columns, p.Edits, cigar))

		identity := float64(100*matches) / float64(r.columns)
		expectRow(t, blast6(nil, &p), fmt.Sprintf("a\tb\t%.3f\t%d\t%d\t%d\t1\t%d\t%d\t%d\t-1\t0\n",
			identity, r.columns, r.mismatches, r.gaps, len(turned), start, end))

		row = uc(nil, &cluster.Member{Record: p.A, Representative: p.B, Cluster: 7, Index: 1, Edits: p.Edits, Reverse: p.Reverse})
		cigar = "="
		if p.Edits > 0 {
			if cigar = fields(row)[7]; replayCigar(t, cigar, turned, b, "D") != r {
				t.Fatalf("%s is not the alignment of the PAF row", cigar)
			}
		}
		expectRow(t, row, fmt.Sprintf("H\t7\t%d\t%.1f\t%s\t0\t0\t%s\ta\tb\n", len(turned), identity, strand, cigar))
	}
}

func expectRow(t *testing.T, got []byte, want string) {
	t.Helper()
	if string(got) != want {
		t.Fatalf("got  %q\nwant %q", got, want)
	}
}
