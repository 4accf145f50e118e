package cli

import (
	"context"
	"runtime"

	"seqjoin/fasta"
	"seqjoin/internal/cli/console"
	"seqjoin/internal/cli/safefile"
	"seqjoin/internal/synth"
)

// maxGeneratedLength keeps the longest member within what the reader accepts.
const maxGeneratedLength = 7_000_000

type generateFlags struct {
	synth    synth.Options
	alphabet fasta.Alphabet
	out      string
}

func generateCommand() *command {
	f := &generateFlags{
		synth:    synth.Options{Clusters: 100, Size: 10, Length: 300, Divergence: 0.10},
		alphabet: fasta.Protein,
	}
	return &command{
		name:     "generate",
		summary:  "make synthetic families and noise, as FASTA",
		synopsis: "[flags]",
		about: "Each member is its cluster's random template with substitutions, insertions and deletions. " +
			"IDs are like cluster3_7 and noise12. The clusters do not depend on -noise.",
		examples: []example{
			{"1,000 families of 20 proteins among 100,000 unrelated ones",
				"seqjoin generate -clusters 1000 -size 20 -noise 100000 -out test.fasta"},
			{"Close variants of one amplicon",
				"seqjoin generate -alphabet nucleotide -clusters 1 -size 5000 -divergence 0.01"},
		},
		groups: []optionGroup{{"Flags", []*option{
			intOption(&f.synth.Clusters, "clusters", 0, "families"),
			intOption(&f.synth.Size, "size", 1, "members of a family"),
			intOption(&f.synth.Length, "length", 1, "letters in a template or noise sequence, give or take 10%"),
			intOption(&f.synth.Noise, "noise", 0, "unrelated sequences, after the families").withDefault("0"),
			valueOption(&f.synth.Divergence, "divergence", "X",
				"a member has between X/2 and X edits per letter of its template", parseShare).withDefault("0.10"),
			choiceOption(&f.alphabet, "alphabet", "the letters", fasta.Protein, fasta.Nucleotide),
			seedOption(&f.synth.Seed),
			outOption(&f.out),
		}}},
		action: func(context.Context, string) error { return f.generate() },
	}
}

func (f *generateFlags) generate() error {
	if f.synth.Length > maxGeneratedLength {
		return badOption("length", "%d is too long: give at most %d", f.synth.Length, maxGeneratedLength)
	}
	f.synth.Letters = synth.Protein
	if f.alphabet == fasta.Nucleotide {
		f.synth.Letters = synth.Nucleotide
	}
	files := safefile.Set{Compressors: runtime.GOMAXPROCS(0), Warn: console.New(true).Warn}
	defer files.Discard()
	out, err := files.CreateResult(f.out)
	if err != nil {
		return err
	}
	if err := synth.Write(out, f.synth); err != nil {
		return err
	}
	return files.Commit()
}
