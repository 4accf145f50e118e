package output

import (
	"fmt"
	"strconv"
	"strings"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// choices are the flags, beside threshold and method, that change what a result
// means. The JSON of -stats has those that were given.
type choices struct {
	Local     bool          `json:"local,omitempty"`
	Identity  float64       `json:"identity,omitempty"`
	Coverage  *float64      `json:"coverage,omitempty"` // 0 is not its default
	Contain   bool          `json:"contain,omitempty"`
	OneWay    bool          `json:"one_way,omitempty"`
	MinCover  float64       `json:"min_cover,omitempty"`
	Hamming   bool          `json:"hamming,omitempty"`
	Ambiguous job.Ambiguous `json:"ambiguous,omitempty"`
	Best      int           `json:"best,omitempty"`

	Recall       float64  `json:"recall,omitempty"`
	MinLength    int      `json:"min_length,omitempty"`
	FileIDs      bool     `json:"file_ids,omitempty"`
	Column       string   `json:"column,omitempty"`
	IDColumn     string   `json:"id_column,omitempty"`
	SizeColumn   string   `json:"size_column,omitempty"`
	GroupColumns []string `json:"group_columns,omitempty"`

	GroupBy         fasta.GroupBy    `json:"group_by,omitempty"`
	AgainstColumn   string           `json:"against_column,omitempty"`
	AgainstIDColumn string           `json:"against_id_column,omitempty"`
	SizeFrom        fasta.SizeFrom   `json:"size_from,omitempty"`
	SampleColumn    string           `json:"sample_column,omitempty"`
	SampleFrom      fasta.SampleFrom `json:"sample_from,omitempty"`

	Sizes   bool               `json:"sizes,omitempty"`
	Assign  cluster.Assignment `json:"assign,omitempty"`
	MinSize int64              `json:"min_size,omitempty"`

	Stratify string `json:"stratify,omitempty"`
	Drop     bool   `json:"drop,omitempty"`

	Ratio    float64 `json:"ratio,omitempty"`
	Alpha    float64 `json:"alpha,omitempty"`
	MinCount int64   `json:"min_count,omitempty"`
}

func (r *Run) choices() choices {
	s := &r.Settings
	c := choices{
		Contain: s.Contain, OneWay: s.OneWay, MinCover: s.MinCover.Value(), Hamming: s.Hamming, Ambiguous: s.Ambiguous,
		Recall: s.Recall, MinLength: s.MinLength, FileIDs: s.FileIDs,
		Column: s.Columns.Sequence, IDColumn: s.Columns.ID, SizeColumn: s.Columns.Size, GroupColumns: s.Columns.Groups,
		GroupBy: s.Columns.GroupBy, AgainstColumn: s.AgainstColumn, AgainstIDColumn: s.AgainstIDColumn,
		SizeFrom: s.SizeFrom, SampleColumn: s.Columns.Sample, SampleFrom: s.SampleFrom,
	}
	if s.Threshold.Local() {
		c.Local, c.Identity, c.Coverage = true, s.MinIdentity.Value(), new(s.Coverage.Value())
	}
	if r.Join != nil {
		c.Best = r.Join.Best
	}
	if o := r.Cluster; o != nil {
		c.Sizes, c.Assign, c.MinSize = o.Sizes, o.Assign, o.MinSize
		c.Ratio, c.Alpha, c.MinCount = o.Ratio, o.Alpha, o.MinCount
	}
	if r.Split != nil {
		c.Stratify, c.Drop = r.Split.Options.Stratify, r.Split.Options.Drop
	}
	return c
}

// flags are the words of a command line.
type flags []string

func (f *flags) addSwitch(name string, on bool) {
	if on {
		*f = append(*f, "-"+name)
	}
}

// add leaves out a flag that was not given.
func (f *flags) add(name, value string) {
	if value != "" && value != "0" {
		*f = append(*f, "-"+name, value)
	}
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// similarityFlags returns those that say which pairs count, for the headline.
func (r *Run) similarityFlags() string {
	var f flags
	if measure, value := r.threshold(); r.Identity != "" {
		f.add("identity", r.Identity)
	} else if measure != "" {
		f = flags{"-" + string(measure), decimal(value)}
	}
	c := r.choices()
	if c.Local {
		f = flags{"-local", f[0], fmt.Sprint(r.Settings.Threshold.Value()), "-coverage", decimal(*c.Coverage)}
		f.add("identity", decimal(c.Identity))
	}
	f.addSwitch("contain", c.Contain)
	f.addSwitch("one-way", c.OneWay)
	f.add("min-cover", decimal(c.MinCover))
	f.addSwitch("hamming", c.Hamming)
	f.add("ambiguous", string(c.Ambiguous))
	for _, column := range c.GroupColumns {
		f.add("group-column", column)
	}
	f.add("group-by", string(c.GroupBy))
	f.add("best", strconv.Itoa(c.Best))
	return shellLine(f)
}

// allFlags adds the other choices, for the report.
func (r *Run) allFlags() string {
	var f flags
	c := r.choices()
	f.add("recall", decimal(c.Recall))
	f.add("min-length", strconv.Itoa(c.MinLength))
	f.addSwitch("file-ids", c.FileIDs)
	f.add("column", c.Column)
	f.add("id-column", c.IDColumn)
	f.add("size-column", c.SizeColumn)
	f.add("against-column", c.AgainstColumn)
	f.add("against-id-column", c.AgainstIDColumn)
	f.add("size-from", string(c.SizeFrom))
	f.add("sample-column", c.SampleColumn)
	f.add("sample-from", string(c.SampleFrom))
	f.addSwitch("sizes", c.Sizes)
	f.add("assign", string(c.Assign))
	f.add("ratio", decimal(c.Ratio))
	f.add("alpha", decimal(c.Alpha))
	f.add("min-count", strconv.FormatInt(c.MinCount, 10))
	f.add("min-size", strconv.FormatInt(c.MinSize, 10))
	f.add("stratify", c.Stratify)
	f.addSwitch("drop", c.Drop)
	return strings.TrimSpace(r.similarityFlags() + " " + shellLine(f))
}
