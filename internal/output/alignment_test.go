package output

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

func record(id string, letters []byte) job.Record {
	return job.Record{ID: []byte(id), Length: len(letters), Letters: letters}
}

func fields(row []byte) []string { return strings.Split(strings.TrimSuffix(string(row), "\n"), "\t") }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expectRow(t *testing.T, got []byte, want string) {
	t.Helper()
	if string(got) != want {
		t.Fatalf("got  %q\nwant %q", got, want)
	}
}

var cigarRun = regexp.MustCompile(`(\d*)([=XMID])`)

// A replay is what it took to turn a query into its target.
type replay struct{ columns, mismatches, gapLetters, gaps int }

func (r replay) matches() int      { return r.columns - r.mismatches - r.gapLetters }
func (r replay) identity() float64 { return float64(100*r.matches()) / float64(r.columns) }

// replayCigar walks both sequences to their ends. queryOnly is the operation
// that takes a letter from the query alone. N is the only code.
func replayCigar(t *testing.T, cigar string, query, target []byte, queryOnly string, codes job.Ambiguous) replay {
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
				if codes != job.AmbiguousLiteral && (query[i] == 'N' || target[i] == 'N') {
					differ = codes == job.AmbiguousMismatch
				}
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

// relatives returns families of whole, shifted and partial copies on both strands.
func relatives() fasta.Source {
	rng := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for family := range 10 {
		template := synth.Nucleotide.Random(rng, 100+rng.IntN(100))
		template[rng.IntN(len(template))] = 'N'
		for member := range 9 {
			letters := synth.Nucleotide.Mutate(rng, template, rng.IntN(6))
			switch member % 3 {
			case 0:
				letters = letters[rng.IntN(30) : len(letters)-rng.IntN(30)]
			case 1: // two gaps would do, where substitutions take up to five
				letters = bytes.Clone(template)
				at := rng.IntN(len(letters) - 5)
				copy(letters[at:at+5], letters[at+1:])
			}
			letters[rng.IntN(len(letters))] = 'N'
			if rng.IntN(2) == 0 {
				letters = fasta.ReverseComplement(nil, letters)
			}
			text = fmt.Appendf(text, ">%d_%d\n%s\n", family, member, letters)
		}
	}
	return fasta.Source{Name: "relatives", Open: func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(text)), nil }}
}

func eachComparison(t *testing.T, test func(t *testing.T, s job.Settings, c columns.Set)) {
	for _, measure := range []string{"whole", "contain", "hamming"} {
		for _, codes := range []job.Ambiguous{job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch} {
			s := job.Settings{
				Inputs: []fasta.Source{relatives()}, BothStrands: true, Threads: 1, Memory: job.MinMemory,
				Contain: measure == "contain", Hamming: measure == "hamming", Ambiguous: codes,
			}
			t.Run(measure+" "+string(codes), func(t *testing.T) { test(t, s, columns.Of(&s, &job.Stats{Alphabet: fasta.Nucleotide})) })
		}
	}
}

type span struct{ start, end int }

// placed returns the parts of a pair that are aligned, and the query's as it runs along the target.
func placed(p *join.Pair, contain bool) (a, b span, query, target []byte) {
	a, b = span{0, p.A.Length}, span{0, p.B.Length}
	if contain && p.AInB {
		b = span{p.Start - 1, p.End}
	} else if contain {
		a = span{p.Start - 1, p.End}
	}
	return a, b, turned(p.A.Letters[a.start:a.end], p.Reverse), p.B.Letters[b.start:b.end]
}

func turned(letters []byte, reverse bool) []byte {
	if reverse {
		return fasta.ReverseComplement(nil, letters)
	}
	return letters
}

func TestAlignmentsOfPairsReplay(t *testing.T) {
	eachComparison(t, func(t *testing.T, s job.Settings, c columns.Set) {
		pairs, err := join.Run(t.Context(), join.Options{Settings: s, Method: join.Exact, KeepLetters: true})
		must(t, err)
		defer pairs.Close()
		paf, blast6 := (&PairLayout{Format: PAF, Columns: c}).NewEncoder(), (&PairLayout{Format: BLAST6, Columns: c}).NewEncoder()
		strands := map[bool]int{}
		must(t, pairs.Each(t.Context(), func(p *join.Pair) error {
			strands[p.Reverse]++
			a, b, query, target := placed(p, s.Contain)
			row := paf(nil, p)
			cigar := strings.TrimPrefix(fields(row)[13], "cg:Z:")
			r := replayCigar(t, cigar, query, target, "I", s.Ambiguous)
			if r.mismatches+r.gapLetters != p.Edits || s.Hamming && r.gaps > 0 {
				t.Fatalf("%s is not an alignment with %d edits", cigar, p.Edits)
			}
			expectRow(t, row, fmt.Sprintf("%s\t%d\t%d\t%d\t%c\t%s\t%d\t%d\t%d\t%d\t%d\t255\tNM:i:%d\tcg:Z:%s\n",
				p.A.ID, p.A.Length, a.start, a.end, columns.StrandSign(p.Reverse), p.B.ID, p.B.Length, b.start, b.end, r.matches(), r.columns, p.Edits, cigar))

			start, end := b.start+1, b.end
			if p.Reverse {
				start, end = end, start
			}
			expectRow(t, blast6(nil, p), fmt.Sprintf("%s\t%s\t%.3f\t%d\t%d\t%d\t%d\t%d\t%d\t%d\t-1\t0\n",
				p.A.ID, p.B.ID, r.identity(), r.columns, r.mismatches, r.gaps, a.start+1, a.end, start, end))
			return nil
		}))
		if len(strands) < 2 {
			t.Errorf("the pairs by strand are %v", strands)
		}
	})
}

func TestAlignmentsOfMembersReplay(t *testing.T) {
	eachComparison(t, func(t *testing.T, s job.Settings, c columns.Set) {
		// In input order a fragment leads, so that members lie both in and around their representatives.
		for _, order := range []cluster.Order{cluster.ByLength, cluster.ByInput} {
			clusters, err := cluster.Run(t.Context(), cluster.Options{Settings: s, Order: order, Distances: true})
			must(t, err)
			uc, hits := (&ClusterLayout{Format: UC, Columns: c}).NewEncoder(), 0
			must(t, clusters.Each(t.Context(), func(m *cluster.Member) error {
				if m.Index > 0 {
					hits++
					expectHit(t, uc(nil, m), m, &s)
				}
				return nil
			}))
			must(t, clusters.Close())
			if hits == 0 {
				t.Error("no cluster has a second member")
			}
		}
	})
}

// expectHit holds an H row to span both sequences, with the flanks of a fragment as gaps that cost nothing.
func expectHit(t *testing.T, row []byte, m *cluster.Member, s *job.Settings) {
	t.Helper()
	cigar, flanks := fields(row)[7], 0
	if s.Contain {
		flanks = max(m.Record.Length, m.Representative.Length) - (m.End - m.Start + 1)
	}
	spelled := strings.Replace(cigar, "=", fmt.Sprint(m.Record.Length, "M"), 1)
	r := replayCigar(t, spelled, turned(m.Record.Letters, m.Reverse), m.Representative.Letters, "D", s.Ambiguous)
	r.columns, r.gapLetters = r.columns-flanks, r.gapLetters-flanks
	if r.mismatches+r.gapLetters != m.Edits {
		t.Fatalf("%s is not an alignment with %d edits and flanks of %d", cigar, m.Edits, flanks)
	}
	expectRow(t, row, fmt.Sprintf("H\t%d\t%d\t%.1f\t%c\t0\t0\t%s\t%s\t%s\n",
		m.Cluster, m.Record.Length, r.identity(), columns.StrandSign(m.Reverse), cigar, m.Record.ID, m.Representative.ID))
}
