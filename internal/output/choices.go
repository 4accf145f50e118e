package output

import (
	"strconv"

	"seqjoin/internal/columns"
	"seqjoin/join/cluster"
)

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// clustering returns the options of one, which for any other job are all zero.
func (r *Run) clustering() *cluster.Options {
	if r.Cluster == nil {
		return &cluster.Options{}
	}
	return r.Cluster
}

// similarityFlags returns those that say which pairs count, for the headline.
func (r *Run) similarityFlags() (f columns.Flags) {
	if measure, value := r.threshold(); r.Identity != "" {
		f = columns.Flags{{Words: []string{"-identity", r.Identity}}}
	} else if measure != "" {
		f = columns.Flags{{Words: columns.NumberFlag(string(measure), value).Words}}
	}
	s := &r.Settings
	f = columns.FlagsOf(s, f).Text("ambiguous", string(s.Ambiguous)).List("group-column", s.Columns.Groups).Text("group-by", string(s.Columns.GroupBy))
	if r.Join != nil {
		f = f.Number("best", float64(r.Join.Best))
	}
	return f
}

// allFlags adds the others that change what a result means, for the report and -stats.
func (r *Run) allFlags() columns.Flags {
	s, c := &r.Settings, r.clustering()
	f := r.similarityFlags().
		Number("recall", s.Recall).
		Number("min-length", float64(s.MinLength)).
		Switch("file-ids", s.FileIDs).
		Text("column", s.Columns.Sequence).
		Text("id-column", s.Columns.ID).
		Text("size-column", s.Columns.Size).
		Text("against-column", s.AgainstColumn).
		Text("against-id-column", s.AgainstIDColumn).
		Text("size-from", string(s.SizeFrom)).
		Text("sample-column", s.Columns.Sample).
		Text("sample-from", string(s.SampleFrom)).
		Switch("sizes", c.Sizes).
		Text("assign", string(c.Assign)).
		Number("ratio", c.Ratio).
		Number("alpha", c.Alpha).
		Number("min-count", float64(c.MinCount)).
		Number("min-size", float64(c.MinSize))
	if r.Split != nil {
		f = f.Text("stratify", r.Split.Options.Stratify).Switch("drop", r.Split.Options.Drop)
	}
	return f
}

func flagLine(flags columns.Flags) string {
	var words []string
	for _, flag := range flags {
		words = append(words, flag.Words...)
	}
	return shellLine(words)
}
