package output

import (
	"bufio"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

//go:embed report.html
var reportTemplate string

// A page is what report.html shows.
type page struct {
	Headline, Guarantee string
	Complete            bool
	Notes               []string
	Command             string
	Histograms          []histogram
	Charts              []chart
	Largest             []namedCluster
	SizeUnit            string
	Parameters          []parametersRow
	Facts               []fact
}

// A chart is a list of named amounts, drawn as horizontal bars.
type chart struct {
	Title, Note string
	Bars        []bar
}

type bar struct {
	Name, Amount string
	Width        float64 // in percent
}

type parametersRow struct{ Lengths, Keys, Flags string }

type fact struct{ Name, Value string }

// WriteReport writes one HTML page that needs no other file.
func (r *Run) WriteReport(w io.Writer) error {
	layout, err := template.New("report").Funcs(template.FuncMap{"count": Count[int64]}).Parse(reportTemplate)
	if err != nil {
		return err
	}
	rows := r.sumCounters()
	p := page{
		Headline: r.finding(), Guarantee: r.guarantee(), Complete: r.Stats.Complete,
		Notes:      slices.Concat(r.auditFinding(), r.counts(), r.Split.lines()),
		Command:    shellLine(r.Command),
		Histograms: r.histograms(rows), Charts: append(r.Split.charts(), r.funnel(), r.timeByStep()),
		Largest: rows.largest, SizeUnit: r.sizeUnit(), Parameters: r.parameterRows(), Facts: r.facts(),
	}
	buffered := bufio.NewWriter(w)
	if err := layout.Execute(buffered, p); err != nil {
		return err
	}
	return buffered.Flush()
}

func (r *Run) histograms(rows *counter) []histogram {
	var all []histogram
	if r.Split != nil {
		all = r.Split.histograms()
	}
	if len(rows.sizes) > 0 {
		all = append(all, countScale("Cluster sizes", r.sizeUnit(), "cluster", rows.sizes).plot(rows.sizes))
	}
	if len(rows.measures) > 0 {
		all = append(all, r.measureScale().plot(rows.measures))
	}
	if len(r.Lengths) > 0 {
		all = append(all, countScale("Lengths", "letters", "record", r.Lengths).plot(r.Lengths))
	}
	return all
}

func (r *Run) sizeUnit() string {
	if r.clustering().Sizes {
		return "abundance"
	}
	return "members"
}

func (r *Run) plot() columns.Plot { return columns.Of(&r.Settings, &r.Stats).Plot(r.Cluster != nil) }

func (r *Run) measureScale() scale {
	plot := r.plot()
	s := scale{title: plot.Title, axis: plot.Axis, noun: "pair", shares: plot.Shares}
	if r.Cluster != nil {
		s.title, s.noun = s.title+" to the representative", "member"
	}
	return s
}

// countScale doubles its bins where a long tail would squeeze the rest into a few.
func countScale(title, axis, noun string, counts map[int]int64) scale {
	values := slices.Sorted(maps.Keys(counts))
	s := scale{title: title, axis: axis, noun: noun, doubling: values[len(values)-1] > maxBins*values[0]}
	if s.doubling {
		s.axis += "; each bin is twice as wide as the last"
	}
	return s
}

func (r *Run) funnel() chart {
	s := &r.Stats
	records, against := uint64(s.Records), uint64(s.Against)
	all := records * (max(records, 1) - 1) / 2
	if against > 0 {
		all = (records - against) * against
	}
	c := chart{
		Title: "From all pairs to the result",
		Note:  "Logarithmic. Copies of a sequence count once among the candidates and the verified.",
	}
	add := func(name string, n uint64) {
		c.Bars = append(c.Bars, bar{name, Count(n), percent(math.Log1p(float64(n)), math.Log1p(float64(all)))})
	}
	add("all pairs", all)
	add("candidates", uint64(s.Candidates))
	add("verified", uint64(s.Verified))
	if r.Cluster == nil {
		add("similar pairs", uint64(s.Pairs))
	} else if r.Split == nil {
		add("members joined", uint64(s.Records-s.Clusters-s.LeftOutClusters-s.Unmatched))
	}
	return c
}

func (r *Run) timeByStep() chart {
	c := chart{Title: "Time by step", Note: "Wall clock: " + duration(r.Elapsed.Seconds()) + " in all."}
	steps := []job.Step{job.StepRead, job.StepPlan, job.StepHistogram, job.StepFilter, job.StepVerify, job.StepAudit, job.StepWrite}
	for _, step := range steps {
		if seconds, ran := r.Stats.Seconds[step]; ran {
			c.Bars = append(c.Bars, bar{string(step), duration(seconds), percent(seconds, r.Elapsed.Seconds())})
		}
	}
	return c
}

func percent(part, whole float64) float64 {
	if whole == 0 {
		return 0
	}
	return min(100, 100*part/whole)
}

func (r *Run) parameterRows() []parametersRow {
	var rows []parametersRow
	for _, p := range r.Stats.Parameters {
		var flags []string
		for _, name := range slices.Sorted(maps.Keys(p.Values)) {
			flags = append(flags, fmt.Sprintf("-%s %d", name, p.Values[name]))
		}
		rows = append(rows, parametersRow{Count(p.MinLength) + " to " + Count(p.MaxLength), p.Keys, strings.Join(flags, " ")})
	}
	return rows
}

func (r *Run) facts() []fact {
	return []fact{
		{"version", "seqjoin " + r.Version},
		{"build", fmt.Sprintf("%s, %s/%s", runtime.Version(), runtime.GOOS, runtime.GOARCH)},
		{"flags", flagLine(r.allFlags())},
		{"inputs", counted(int64(len(r.Settings.Inputs)), "file")},
		{"kernel", string(r.Stats.Kernel)},
		{"seed", fmt.Sprint(r.Settings.Seed)},
		{"letters", Count(r.Stats.Letters)},
		{"cost", r.cost()},
	}
}

var plainWord = regexp.MustCompile(`^[\w./=:,+@%-]+$`)

// shellLine quotes the arguments so that the line can be pasted into a shell.
func shellLine(args []string) string {
	words := slices.Clone(args)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}
