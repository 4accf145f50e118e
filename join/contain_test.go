package join_test

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func contained(threshold string, sequences [][]byte) *jointest.Case {
	c := &jointest.Case{Settings: lambda(threshold, sequences), Sequences: sequences}
	c.Contain, c.Alphabet = true, fasta.Nucleotide
	return c
}

// The genome has a worse copy of each read's place before the true one.
func TestReadsAreFoundAtTheirBestPlaceInAGenome(t *testing.T) {
	const reads, length = 300, 150
	random := rand.New(rand.NewPCG(5, 5))
	half := synth.Nucleotide.Random(random, 100_000)
	genome := slices.Concat(half, half)
	for i := 0; i < len(half); i += 100 {
		genome[i] = 'N'
	}
	var sequences [][]byte
	var starts []int
	for i := range reads {
		start := len(half) + random.IntN(len(half)-length)
		read := genome[start : start+length]
		if i%2 == 1 {
			read = jointest.ReverseComplement(read)
		}
		sequences, starts = append(sequences, read), append(starts, start+1)
	}
	c := contained("0.03", append(sequences, genome))
	for _, method := range []join.Method{join.Exact, join.MinJoin} {
		options := join.Options{Settings: c.Settings, Method: method, Against: jointest.Sources([][]byte{genome})}
		options.Inputs, options.BothStrands = jointest.Sources(sequences), true
		rows, places, stats := placedRows(t, c, options)
		if len(rows) != reads || stats.Verified > 4*reads {
			t.Fatalf("%s: %d rows from %d candidates", method, len(rows), stats.Verified)
		}
		for i, r := range rows {
			if r != (row{i, reads, 0, i%2 == 1}) || places[i].Start != starts[i] {
				t.Errorf("%s: got %v at %d, want it at %d", method, r, places[i].Start, starts[i])
			}
		}
	}
}

func TestFragmentsAreTheSameOnAnyMachineAndMostlySampled(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(8))
	random := rand.New(rand.NewPCG(6, 6))
	sequences := jointest.Generate(synth.Options{Clusters: 30, Size: 12, Noise: 400, Length: 500, Divergence: 0.04, Letters: synth.Nucleotide, Seed: 6})
	for i, letters := range sequences {
		sequences[i] = letters[random.IntN(200) : len(letters)-random.IntN(200)]
	}
	c, found := contained("0.1", sequences), map[join.Method]int{}
	for _, method := range []join.Method{join.Exact, join.MinJoin} {
		options := join.Options{Settings: c.Settings, Method: method}
		want, wantPlaces, stats := placedRows(t, c, options)
		found[method] = len(want)
		if stats.Complete != (method == join.Exact) {
			t.Errorf("%s used %v", method, stats.Parameters)
		}
		options.Kernel, options.Threads = editdist.Portable, 8
		restore := jointest.Starve()
		got, places, stats := placedRows(t, c, options)
		restore()
		if !slices.Equal(got, want) || !reflect.DeepEqual(places, wantPlaces) || stats.SpilledBytes == 0 {
			t.Errorf("%s: %d rows after spilling %d bytes differ from the %d in memory", method, len(got), stats.SpilledBytes, len(want))
		}
	}
	if all := found[join.Exact]; all < 300 || float64(found[join.MinJoin]) < 0.995*float64(all) {
		t.Errorf("found %v", found)
	}
}

func TestWarningsOfPairsByChance(t *testing.T) {
	proteins := jointest.Generate(synth.Options{Noise: 100, Length: 300, Letters: synth.Protein})
	bases := jointest.Generate(synth.Options{Noise: 30, Length: 200, Letters: synth.Nucleotide})
	peptides := lambda("0.1", append(proteins[:100:100], []byte("MK"), []byte("MKV"), []byte("MKVLEEQFWYH")))
	peptides.Contain = true
	longer := peptides
	longer.MinLength = 4
	for _, c := range []struct {
		settings job.Settings
		advice   string
		warns    bool
	}{
		{lambda("0.97", proteins[:30]), "-identity 0.97", true},
		{lambda("0.7", proteins[:30]), "-identity", false},
		{lambda("0.7", bases), "-identity 0.7", true},
		{lambda("0.3", bases), "-identity", false},
		{peptides, "-min-length 4", true},
		{longer, "-min-length 4 leaves", false},
	} {
		var warnings string
		c.settings.Warn = func(message string) { warnings += message }
		run(t, join.Options{Settings: c.settings})
		if strings.Contains(warnings, c.advice) != c.warns {
			t.Errorf("at %v, looking for %q: got %q", c.settings.Threshold.Value(), c.advice, warnings)
		}
	}
}
