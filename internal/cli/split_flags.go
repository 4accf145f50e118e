package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"seqjoin/join/cluster"
)

type splitFlags struct {
	jobFlags
	split  cluster.SplitOptions
	pairs  []string
	folder string
}

const defaultParts = "train=8,test=2"

func splitCommand() *command {
	f := &splitFlags{}
	f.split.Parts, _ = parseParts(defaultParts)
	return &command{
		name:     "split",
		summary:  "share out records so that no similar pair crosses two parts",
		synopsis: "-in FILE [flags]",
		about: "Writes one row a record: id, part and group. A group is a connected set of similar records, and goes whole into one part. " +
			"Without -contain a fragment is not similar to its parent, and may be in another part.",
		examples: []example{
			{"Training, validation and test sets of proteins, apart at 30% identity",
				"seqjoin split -in proteins.fasta -local -identity 0.3 -contain -parts train=8,valid=1,test=1 -part-files splits/"},
			{"Ten folds that share no domain", "seqjoin split -in proteins.fasta -local -coverage 0 -parts 10 -drop"},
			{"Genes and their fragments, apart at 80% identity on either strand", "seqjoin split -in genes.fasta -identity 0.8 -contain -strand both"},
			{"A table's rows, with each label in both parts", "seqjoin split -in data.csv -column sequence -max-edits 2 -stratify label -part-files splits/"},
		},
		groups: []optionGroup{
			f.inputGroup(filesOption(&f.pairs, "pairs", "take the pairs from run's TSV instead of searching")),
			{"Similarity", f.editOptions()},
			f.localGroup(),
			{"Parts", f.partOptions()},
			f.outputGroup(valueOption(&f.folder, "part-files", folderArgument, "also write a file for each part, with its records as they were read", parsePath)),
			f.resourceGroup(),
			f.recordGroup(),
			f.tableGroup(),
			f.jaccardGroup(&f.split.Tokens, &f.split.K),
			{"Search", []*option{
				recallOption(&f.settings.Recall).withDefault("1, also with -local"),
				intOption(&f.split.Audit, "audit", 1, "search exhaustively around N sampled records, and count the similar pairs that cross two groups"),
			}},
			f.hiddenGroup(),
		},
		action: func(ctx context.Context, _ string) error { return f.run(ctx) },
	}
}

func (f *splitFlags) partOptions() []*option {
	o, seed := &f.split, seedOption(&f.settings.Seed)
	seed.usage = "another split of the same groups"
	return []*option{
		valueOption(&o.Parts, "parts", "LIST", "names with their shares, or a number of equal folds", parseParts).withDefault(defaultParts),
		valueOption(&o.Stratify, "stratify", "NAME", "also share out each value of this column, or of a header's NAME=value", parseName),
		switchOption(&o.Drop, "drop", "leave out few records to break a group that is too large for the shares"),
		seed,
	}
}

func parseParts(value string) (parts []cluster.Part, err error) {
	if folds, err := strconv.ParseUint(value, 10, 16); err == nil && folds > 0 {
		for fold := range folds {
			parts = append(parts, cluster.Part{Name: fmt.Sprint("fold", fold+1), Share: 1})
		}
		return parts, nil
	}
	for item := range strings.SplitSeq(value, ",") {
		name, number, _ := strings.Cut(item, "=")
		share, err := parseDecimal(strings.TrimSuffix(strings.TrimSpace(number), "%"))
		if err != nil {
			return nil, errors.New(strconv.Quote(item) + " is no NAME=SHARE: give a list such as train=8,valid=1,test=1, or a number of folds")
		}
		parts = append(parts, cluster.Part{Name: strings.TrimSpace(name), Share: share})
	}
	return parts, nil
}
