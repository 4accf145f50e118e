package cli

import (
	"fmt"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"seqjoin/editdist"
	"seqjoin/join/job"
)

func badOption(name, format string, args ...any) error {
	return &job.OptionError{Option: name, Problem: fmt.Sprintf(format, args...)}
}

// checkOperands refuses stray arguments: the parser stops at the first, so the
// flags after it would be ignored.
func (cmd *command) checkOperands(args []string) error {
	if len(cmd.operands) > 0 {
		if len(args) != 1 || !slices.Contains(cmd.operands, args[0]) {
			return usageError(fmt.Sprintf("%s takes one argument: give %s", cmd.name, listOr(cmd.operands)))
		}
		return nil
	}
	if len(args) == 0 {
		return nil
	}
	mend := fmt.Sprintf("see seqjoin %s -h", cmd.name)
	if slices.ContainsFunc(cmd.options(), func(o *option) bool { return o.name == "in" }) {
		mend = "every input file needs its own -in or a line in -in-list, and every value its flag"
	}
	return usageError(fmt.Sprintf("stray argument %q: %s", args[0], mend))
}

// otherToolsFlags gives our names for the flags that users bring from CD-HIT,
// VSEARCH, MMseqs2, BLAST, DIAMOND, Swarm, Starcode and their like.
var otherToolsFlags = map[string]string{
	"c": "identity", "id": "identity", "min-seq-id": "identity", "perc_identity": "identity", "perc-identity": "identity",
	"pident": "identity", "approx-id": "identity", "min-id": "identity", "min-identity": "identity", "ani": "identity",
	"similarity": "identity", "threshold": "identity", "cutoff": "identity",
	"d": "max-edits", "differences": "max-edits", "dist": "max-edits", "max-distance": "max-edits", "maxdiffs": "max-edits",
	"s": "min-cover", "aL": "min-cover", "minsl": "min-cover", "aS": "contain", "cov-mode": "contain",
	"e": "evalue", "min-score": "min-bits", "query-cover": "coverage", "member-cover": "coverage", "qcov_hsp_perc": "coverage",
	"l": "min-length", "minseqlength": "min-length", "minuniquesize": "min-size",
	"sizein": "sizes", "sizeout": "sizes", "z": "sizes", "g": "assign", "centroids": "representatives",
	"db": "against reference", "against": "reference", "reference": "against",
	"maxhits": "best", "max_target_seqs": "best", "outfmt": "format", "otutabout": "format",
	"T": "threads", "t": "threads", "num_threads": "threads", "M": "memory",
}

var flagNotes = map[string]string{"identity": " -identity 0.97 allows 3 edits in 100 letters, as -lambda 0.03 does"}

// explainFlagError rewords the flag package's two complaints with their mends.
func explainFlagError(program string, options []*option) urfave.OnUsageErrorFunc {
	return func(_ *urfave.Context, err error, _ bool) error {
		if name, ok := strings.CutPrefix(err.Error(), "flag needs an argument: -"); ok {
			return badOption(name, "needs a value after it; see %s -h", program)
		}
		name, ok := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
		if !ok {
			return usageError(fmt.Sprintf("%v; see %s -h", err, program))
		}
		for ours := range strings.FieldsSeq(otherToolsFlags[name]) {
			if slices.ContainsFunc(options, func(o *option) bool { return o.name == ours }) {
				return badOption(name, "no such flag; did you mean -%s?%s", ours, flagNotes[ours])
			}
		}
		if near := nearestOption(name, options); near != "" {
			return badOption(name, "no such flag; did you mean -%s?", near)
		}
		return badOption(name, "no such flag; see %s -h", program)
	}
}

// nearestOption returns the flag that name is a slip for, or else one that it
// shortens or extends, or "".
func nearestOption(name string, options []*option) string {
	nearest, limit := "", len(name)/3
	for _, o := range options {
		if edits := editdist.Distance([]byte(name), []byte(o.name), limit); edits >= 0 {
			nearest, limit = o.name, max(edits-1, 0)
		}
	}
	for _, o := range options {
		if nearest == "" && len(o.name) > 1 && (strings.HasPrefix(name, o.name) || strings.HasPrefix(o.name, name)) {
			nearest = o.name
		}
	}
	return nearest
}

// listOr writes words as in "a, b or c".
func listOr(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
