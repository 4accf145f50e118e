package cluster_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/internal/synth"
	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

// consensuses returns those of the clusters, after showing each member to see.
func consensuses(t *testing.T, o cluster.Options, see func(*cluster.Member) error) []string {
	o.Distances = true
	result, err := cluster.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	err = result.WriteConsensus(t.Context(), &out, func(dst []byte, _ *cluster.Member, letters []byte) []byte {
		return append(append(dst, letters...), '\n')
	})
	if see != nil {
		err = errors.Join(err, result.Each(t.Context(), see))
	}
	if err := errors.Join(err, result.Close()); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(out.String(), "\n")
	return lines[:len(lines)-1]
}

type choice struct {
	letters string
	weight  int64
}

// choicesOf returns a member's at each place that it covers. The even places are the gaps.
func choicesOf(s *job.Settings, m *cluster.Member) map[int]string {
	own, theirs, first := m.Record.Letters, m.Representative.Letters, 0
	if s.Contain && m.Inside {
		theirs, first = theirs[m.Start-1:m.End], m.Start-1
	} else if s.Contain {
		own = own[m.Start-1 : m.End]
	}
	if m.Reverse {
		own = jointest.ReverseComplement(own)
	}
	ops := []editdist.Op{{Kind: 'X', Len: len(own)}}
	if !s.Hamming && m.Index > 0 {
		ops = (&editdist.Aligner{Equality: s.Ambiguous.Equality(s.Alphabet)}).Align(own, theirs, m.Edits)
	}
	choices, place := map[int]string{}, 2*first
	for p := 1; p < 2*len(theirs); p++ {
		choices[place+p] = ""
	}
	if len(own) == m.Record.Length && len(theirs) == m.Representative.Length {
		choices[0], choices[2*len(theirs)] = "", ""
	}
	a, b := withGapsLeftmost(own, theirs, ops)
	for column := range a {
		letter := strings.Trim(string(a[column:column+1]), string(gap))
		if b[column] == gap {
			choices[place] += letter
		} else {
			choices[place+1], place = letter, place+2
		}
	}
	return choices
}

const gap = '\t' // in no alphabet

// withGapsLeftmost writes an alignment out. Then each run of gaps trades places with the
// letter before it, unless that spoils a match or would touch the last run.
func withGapsLeftmost(own, theirs []byte, ops []editdist.Op) (a, b []byte) {
	take := func(row []byte, letters *[]byte, n int, gapped bool) []byte {
		if gapped {
			return append(row, bytes.Repeat([]byte{gap}, n)...)
		}
		row, *letters = append(row, (*letters)[:n]...), (*letters)[n:]
		return row
	}
	for _, op := range ops {
		a, b = take(a, &own, op.Len, op.Kind == 'D'), take(b, &theirs, op.Len, op.Kind == 'I')
		if op.Kind != 'I' && op.Kind != 'D' {
			continue
		}
		gapped, other := a, b
		if op.Kind == 'I' {
			gapped, other = b, a
		}
		for c := len(a) - op.Len - 1; c >= 0 && a[c] != gap && b[c] != gap && (a[c] != b[c] || gapped[c] == other[c+op.Len]); c-- {
			gapped[c], gapped[c+op.Len] = gap, gapped[c]
		}
	}
	return a, b
}

func TestConsensusIsThatOfAPlainCount(t *testing.T) {
	defer jointest.Starve()()
	for seed := range jointest.Seeds(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			c, err := jointest.NewMeasureCase(seed, 40)
			if err != nil {
				t.Fatal(err)
			}
			p := plain{sequences: c.Sequences, options: cluster.Options{Settings: c.Settings, Method: methods[seed%2]}}
			p.drawOptions(rand.New(rand.NewPCG(seed, 11)))
			p.referenced = p.fixed > 0 && seed%4 == 0
			var want []string
			var places [][]choice // each with its choices in the order in which they came
			got := consensuses(t, p.withInputs(), func(m *cluster.Member) error {
				if m.Index == 0 {
					places = make([][]choice, 2*m.Record.Length+1)
				}
				for place, letters := range choicesOf(&c.Settings, m) {
					n := slices.IndexFunc(places[place], func(c choice) bool { return c.letters == letters })
					if n < 0 {
						n, places[place] = len(places[place]), append(places[place], choice{letters: letters})
					}
					places[place][n].weight += m.Abundance
				}
				if m.Index == m.Size-1 {
					var consensus strings.Builder
					for _, choices := range places {
						consensus.WriteString(slices.MaxFunc(choices, func(a, b choice) int { return int(a.weight - b.weight) }).letters)
					}
					want = append(want, consensus.String())
				}
				return nil
			})
			if !slices.Equal(got, want) {
				t.Errorf("got  %q\nwant %q", got, want)
			}
		})
	}
}

func TestConsensusRestoresGenesFromNoisyCopies(t *testing.T) {
	const genes, copies, length, errorsEach = 20, 30, 500, 15
	random := rand.New(rand.NewPCG(3, 3))
	truth := map[string]bool{}
	var reads [][]byte
	for range genes {
		gene := synth.Nucleotide.Random(random, length)
		truth[string(gene)], truth[string(jointest.ReverseComplement(gene))] = true, true
		for i := range copies {
			read := synth.Nucleotide.Mutate(random, gene, errorsEach)
			if i%2 == 0 {
				read = jointest.ReverseComplement(read)
			}
			reads = append(reads, read)
		}
	}
	var o cluster.Options
	o.Inputs, o.BothStrands = jointest.Sources(reads), true
	got := consensuses(t, o, nil)
	if wrong := slices.DeleteFunc(slices.Clone(got), func(s string) bool { return truth[s] }); len(got) != genes || len(wrong) > genes/10 {
		t.Errorf("%d of %d are wrong", len(wrong), len(got))
	}
}
