package cluster

import (
	"fmt"
	"math"
	"strings"

	"seqjoin/fasta"
	"seqjoin/join"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/parts"
	"seqjoin/join/job"
)

// DroppedName is that of the records which SplitOptions.Drop leaves out. No part may have it.
const DroppedName = "dropped"

// A Part is one of those into which records are split.
type Part struct {
	Name  string  // fit for a file's name
	Share float64 // in any unit: only the ratios count
}

// SplitOptions describe a split. A Recall of 0 means 1 under every measure, and the
// Seed chooses among the splits of the same groups.
type SplitOptions struct {
	job.Settings

	Parts []Part // none means train=8, test=2
	// Stratify names a table's column, or a header's NAME=value. Each value is also
	// shared out, as nearly as the groups allow.
	Stratify string
	// Drop leaves out few records to break a group that is too large for the shares.
	Drop bool

	Pairs []fasta.Source // as in Options
	Audit int            // as in Options, for Components

	Tokens join.Tokens // as in join.Options, like K
	K      int

	// KeepOriginal fills Record.Header, Original, Quality and Row.
	KeepOriginal bool
	// BeforeSearch, unless nil, is told the form of the input once that is read. An error ends the job.
	BeforeSearch func(fasta.Form) error
}

// Check refuses options that cannot work, whatever the input. Split calls it too.
func (o SplitOptions) Check() error {
	switch {
	case o.OneWay:
		return &job.OptionError{Option: "one-way", Problem: "a split keeps a pair together whichever lies in the other: drop it"}
	case o.Stratify != "" && o.Lines:
		return &job.OptionError{Option: "stratify", Problem: "-lines input has no headers or columns: drop one of the two"}
	}
	if problem := problemOfParts(o.parts()); problem != "" {
		return &job.OptionError{Option: "parts", Problem: problem}
	}
	return o.grouping().Check()
}

func (o *SplitOptions) parts() []Part {
	if len(o.Parts) == 0 {
		return []Part{{"train", 8}, {"test", 2}}
	}
	return o.Parts
}

// problemOfParts returns "" if there is none.
func problemOfParts(all []Part) string {
	if len(all) < 2 || len(all) > parts.MostParts {
		return fmt.Sprintf("give 2 to %d parts", parts.MostParts)
	}
	unfit := func(c rune) bool { return c <= ' ' || c == '/' }
	seen := map[string]bool{}
	for _, part := range all {
		name := strings.ToLower(part.Name) // as some file systems take it
		switch {
		case name == "" || strings.ContainsFunc(name, unfit):
			return fmt.Sprintf("%q cannot name a file: give a name without spaces or slashes", part.Name)
		case name == DroppedName:
			return fmt.Sprintf("%q is for the records that -drop leaves out: give another name", part.Name)
		case seen[name]:
			return fmt.Sprintf("%q is given twice: give each part its own name", part.Name)
		case !(part.Share > 0 && part.Share <= math.MaxFloat32):
			return fmt.Sprintf("%v is no share for %s: give a number above 0", part.Share, part.Name)
		}
		seen[name] = true
	}
	return ""
}

// shares returns those of the parts, which sum to 1.
func (o *SplitOptions) shares() (shares []float64) {
	var sum float64
	for _, part := range o.parts() {
		sum += part.Share
	}
	for _, part := range o.parts() {
		shares = append(shares, part.Share/sum)
	}
	return shares
}

// grouping returns the clustering whose clusters are the groups. In it a record's
// rank is its number.
func (o *SplitOptions) grouping() Options {
	const searchSeed = 1 // a search that can miss pairs must find the same groups for every Seed
	options := Options{Settings: o.Settings, Method: Components, Order: ByInput, Pairs: o.Pairs, Audit: o.Audit}
	options.Seed, options.ofMeasure = searchSeed, measure.Options{K: o.K, Tokens: string(o.Tokens)}
	if options.Recall == 0 && len(o.Pairs) == 0 {
		options.Recall = 1
	}
	return options
}
