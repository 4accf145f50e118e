package cli

import (
	"context"

	"seqjoin/internal/output"
	"seqjoin/join"
)

type runFlags struct {
	jobFlags
	join    join.Options
	against []string
	shard   shard
	format  output.PairFormat
}

func runCommand() *command {
	f := &runFlags{join: join.Options{Method: join.Auto}, format: output.PairTSV}
	return &command{
		name:     "run",
		summary:  "find every pair of similar sequences",
		synopsis: "-in FILE [flags]",
		about: "Writes one row a pair: id_a, id_b, edits, distance, len_a and len_b. " +
			"The distance is edits over the longer length, or with -contain over the shorter.",
		examples: []example{
			{"Proteins that differ in at most 15% of their letters", "seqjoin run -in proteins.fasta -lambda 0.15 -out pairs.tsv"},
			{"Reads within 3 edits, on either strand", "seqjoin run -in reads.fastq.gz -max-edits 3 -strand both"},
			{"Test sequences that are close to a training sequence", "seqjoin run -in test.fasta -against train.fasta -lambda 0.3"},
			{"Proteins that align at 30% identity over 80% of each", "seqjoin run -in proteins.fasta -local -identity 0.3"},
			{"Receptors one edit apart that have the same V gene", "seqjoin run -in airr.tsv -column cdr3_aa -group-column v_call -max-edits 1"},
		},
		groups: []optionGroup{
			f.inputGroup(f.othersOption(&f.against, "against", "only pairs with id_a from -in and id_b from this file")),
			{"Similarity by edits", f.editOptions()},
			f.localGroup(),
			f.outputGroup(
				choiceOption(&f.format, "format", "abc is for MCL; paf and blast6 come from an alignment", output.PairFormats()...),
				intOption(&f.join.Best, "best", 1, "for each record of -in, only its N nearest partners"),
			),
			f.resourceGroup(),
			f.recordGroup(),
			f.tableGroup(),
			f.jaccardGroup(&f.join.Tokens, &f.join.K),
			{"Search", f.searchOptions()},
			{"Method tuning (derived when absent)", f.tuningOptions()},
			f.hiddenGroup(),
		},
		action: func(ctx context.Context, _ string) error { return f.run(ctx) },
	}
}

func (f *runFlags) searchOptions() []*option {
	return []*option{
		choiceOption(&f.join.Method, "method", "exact cannot miss a pair; none reports a false one",
			join.Auto, join.MRSF, join.MinJoin, join.SharedKmers, join.Seeds, join.Exact, join.PLSH),
		recallOption(&f.settings.Recall).withDefault("by -method; 0.99 with -local"),
		intOption(&f.join.Audit, "audit", 1, "search exhaustively for the partners of N sampled records, and report the recall"),
		valueOption(&f.shard, "shard", "I/N", "only share I, from 1, of N disjoint shares of the pairs", parseShard),
		seedOption(&f.settings.Seed),
	}
}

func (f *runFlags) tuningOptions() []*option {
	o := &f.join
	sketchBits := valueOption(&o.SketchBits, "sketch-bits", "N", "mrsf: bits in a sketch, b; 0 turns the sketch filter off",
		func(value string) (int, error) {
			bits, err := parseInt(value, 0)
			o.NoSketch = bits == 0
			return bits, err
		})
	return []*option{
		intOption(&o.Q, "q", 1, "mrsf and minjoin: letters in a q-gram"),
		intOption(&o.Slices, "slices", 1, "mrsf: slices in a key, K"),
		intOption(&o.Iterations, "iterations", 1, "mrsf: keys of a sequence, Q"),
		sketchBits,
		intOption(&o.FMax, "fmax", 1, "mrsf: most sequences in one block of a frequent key"),
		intOption(&o.Partitions, "partitions", 1, "minjoin: pieces of a sequence, T"),
		intOption(&o.Repeats, "repeats", 1, "minjoin: repetitions"),
		intOption(&o.Bands, "bands", 1, "plsh: bands, b"),
		intOption(&o.Rows, "rows", 1, "plsh: rows in a band, r"),
		intOption(&o.MinBands, "min-bands", 1, "plsh: bands that must agree, k"),
	}
}
