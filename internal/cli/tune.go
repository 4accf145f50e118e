package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"seqjoin/internal/lsh"
	"seqjoin/internal/output"
	"seqjoin/join"
	"seqjoin/join/job"
)

// uniformPairs is how many pairs are assumed without an input.
const uniformPairs = 1_000_000

type tuneFlags struct {
	jobFlags
	join  join.Options
	goals []*goal

	sampleOptions []*option // they mean nothing without an input
}

// A goal is a limit on one kind of error, relative to its number at k = 1.
type goal struct {
	flag   string
	errors func(lsh.Outcome) float64
	limit  float64 // infinite unless given
}

func tuneCommand() *command {
	f := &tuneFlags{join: join.Options{Bands: 20, Rows: 5}}
	f.sampleOptions = slices.Concat(f.inputGroup().options, f.recordGroup().options, []*option{
		f.columnOption(),
		f.strandOption(),
		choiceOption(&f.join.Tokens, "tokens", "the tokens of -jaccard", join.Kmers, join.Words).withDefault("as in run"),
		intOption(&f.join.K, "k", 1, "letters in a k-mer").withDefault("by alphabet"),
	})
	return &command{
		name:     "tune",
		summary:  "error rates of LSH band settings, and the setting that meets a goal",
		synopsis: "-jaccard J [flags]",
		about: "A pair is a candidate when at least k of b bands agree. Prints the chance of that at each similarity, and for each k " +
			"the expected false positives (candidates below J, which cost time) and false negatives (similar pairs that are missed). " +
			"With -in, the similarities are estimated from a sample; without, they are assumed to be uniform.",
		examples: []example{
			{"What each k does to 20 bands of 5 rows", "seqjoin tune -jaccard 0.7 -bands 20 -rows 5"},
			{"The k that leaves a tenth of the false positives on this input",
				"seqjoin tune -in proteins.fasta -jaccard 0.7 -bands 40 -rows 3 -fp-ratio 0.1"},
		},
		groups: []optionGroup{
			{"Bands", []*option{
				f.thresholdOption("jaccard", "J", "the threshold of the join; required", job.Jaccard),
				intOption(&f.join.Bands, "bands", 1, "bands, b"),
				intOption(&f.join.Rows, "rows", 1, "rows in a band, r"),
				intOption(&f.join.MinBands, "min-bands", 1, "the k to plot beside k = 1").withDefault("the advised one"),
			}},
			{"Goals, relative to k = 1", []*option{
				f.goalOption("fp-ratio", "false positives", func(o lsh.Outcome) float64 { return o.FalsePositives }),
				f.goalOption("fn-ratio", "false negatives", func(o lsh.Outcome) float64 { return o.FalseNegatives }),
				f.goalOption("sum-ratio", "errors of both kinds", lsh.Outcome.Errors),
			}},
			{"Input", f.sampleOptions},
			f.resourceGroup(),
		},
		action: func(ctx context.Context, _ string) error { return f.tune(ctx) },
	}
}

func (f *tuneFlags) goalOption(flag, noun string, errors func(lsh.Outcome) float64) *option {
	g := &goal{flag, errors, math.Inf(1)}
	f.goals = append(f.goals, g)
	return valueOption(&g.limit, flag, "X", "at most X times as many "+noun, parseDecimal)
}

func (g *goal) ratio(o, classic lsh.Outcome) float64 {
	if g.errors(o) == g.errors(classic) { // also where both are 0
		return 1
	}
	return g.errors(o) / g.errors(classic)
}

func (f *tuneFlags) tune(ctx context.Context) error {
	if f.settings.Threshold.Measure() == "" {
		return badOption("jaccard", "is required: give a threshold such as 0.7")
	}
	bins, source, err := f.similarities(ctx)
	if err != nil {
		return err
	}
	outcomes := lsh.Outcomes(f.join.Bands, f.join.Rows, bins)
	advised, advice := f.advise(outcomes)
	plotted := lsh.Setting{Bands: f.join.Bands, Rows: f.join.Rows, MinBands: cmp.Or(f.join.MinBands, advised, 1)}
	return printText(strings.Join([]string{plotChances(plotted, f.settings.Threshold.Value()), source, f.table(outcomes), advice}, "\n"))
}

// similarities returns the distribution of the pairs, and says where it is from.
func (f *tuneFlags) similarities(ctx context.Context) (bins []lsh.Bin, source string, err error) {
	opts := f.join
	if !f.input.given() {
		if slices.ContainsFunc(f.sampleOptions, changesSample) {
			return nil, "", badOption("in", "is missing, and the other input flags mean nothing without it: give a file, or drop them")
		}
		opts.Settings = f.settings
		source = fmt.Sprintf("Assuming %s pairs with a uniform distribution of similarities; give -in to estimate it from data.\n", output.Count(uniformPairs))
		return lsh.Uniform(opts.Threshold.Value(), uniformPairs), source, opts.Check()
	}
	err = f.execute(func(x *execution, s job.Settings) (err error) {
		opts.Settings = s
		if err := x.createOutputs(&f.jobFlags); err != nil {
			return err
		}
		bins, source, err = surveyInput(ctx, opts)
		return err
	})
	return bins, source, err
}

// changesSample reports whether an option was given, with other than its default.
func changesSample(o *option) bool { return o.given() && o.values[len(o.values)-1] != o.fallback }

func surveyInput(ctx context.Context, opts join.Options) (bins []lsh.Bin, source string, err error) {
	survey, err := join.SurveyJaccard(ctx, opts)
	if err != nil {
		return nil, "", err
	}
	if survey.Distinct < 2 {
		return nil, "", fmt.Errorf("the input has %d distinct sequences, and so no pairs to estimate from: give more, or drop -in", survey.Distinct)
	}
	if !slices.ContainsFunc(survey.Bins, func(b lsh.Bin) bool { return b.Similar }) {
		opts.Warn("no sampled pair reaches the threshold, so the table says nothing of false negatives: go by P(J)")
	}
	return survey.Bins, fmt.Sprintf("Pairs of %s distinct sequences, with similarities estimated from all pairs of %s of them.\n",
		output.Count(survey.Distinct), output.Count(survey.Sampled)), nil
}

func (f *tuneFlags) table(outcomes []lsh.Outcome) string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(w, "k\tP(J)\tcandidates\tfalse pos\tfalse neg\tsum\tfp-ratio\tfn-ratio\tsum-ratio\t\n")
	for i, o := range outcomes {
		setting := lsh.Setting{Bands: f.join.Bands, Rows: f.join.Rows, MinBands: i + 1}
		fmt.Fprintf(w, "%d\t%.4f\t%s\t", i+1, 1-setting.Miss(f.settings.Threshold.Value()), figure(o.Candidates()))
		for _, g := range f.goals {
			fmt.Fprintf(w, "%s\t", figure(g.errors(o)))
		}
		for _, g := range f.goals {
			fmt.Fprintf(w, "%s\t", figure(g.ratio(o, outcomes[0])))
		}
		fmt.Fprintln(w)
	}
	w.Flush()
	return text.String()
}

func figure(x float64) string {
	if x >= 100 && x < 1e12 {
		return output.Count(int64(math.Round(x)))
	}
	return fmt.Sprintf("%.3g", x)
}

// advise returns the k with the fewest errors among those that meet the goals, or 0.
func (f *tuneFlags) advise(outcomes []lsh.Outcome) (best int, advice string) {
	var meeting []int
	for i, o := range outcomes {
		if slices.ContainsFunc(f.goals, func(g *goal) bool { return !math.IsInf(g.limit, 1) && g.ratio(o, outcomes[0]) > g.limit }) {
			continue
		}
		meeting = append(meeting, i+1)
		if best == 0 || o.Errors() < outcomes[best-1].Errors() {
			best = i + 1
		}
	}
	var goals string
	for _, g := range f.goals {
		if !math.IsInf(g.limit, 1) {
			goals += fmt.Sprintf(" -%s %g", g.flag, g.limit)
		}
	}
	if best == 0 {
		return 0, fmt.Sprintf("No k from 1 to %d meets%s. Raising k lowers false positives and raises false negatives; try other -bands and -rows.\n",
			len(outcomes), goals)
	}
	if goals != "" {
		advice = fmt.Sprintf("The goal%s is met by k = %s.\n", goals, listRanges(meeting))
	}
	return best, advice + fmt.Sprintf("The sum of errors is least at k = %d. Give run these flags:\n  -jaccard %g -bands %d -rows %d -min-bands %[1]d\n",
		best, f.settings.Threshold.Value(), f.join.Bands, f.join.Rows)
}

// listRanges writes rising numbers as in "1 or 3 to 7".
func listRanges(numbers []int) string {
	var ranges []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		text := fmt.Sprint(numbers[0])
		if n > 1 {
			text += fmt.Sprintf(" to %d", numbers[n-1])
		}
		ranges, numbers = append(ranges, text), numbers[n:]
	}
	return listOr(ranges)
}

// plotChances draws P(s) for a setting, over that for k = 1.
func plotChances(setting lsh.Setting, threshold float64) string {
	const width, height = 50, 10
	var text strings.Builder
	fmt.Fprintf(&text, "P(s), the chance that a pair is a candidate, for %d bands of %d rows\n", setting.Bands, setting.Rows)
	classic := lsh.Setting{Bands: setting.Bands, Rows: setting.Rows, MinBands: 1}
	for level := height; level >= 0; level-- {
		line := make([]byte, width+1)
		for x := range line {
			passes := func(s lsh.Setting) bool { return int(math.Round((1-s.Miss(float64(x)/width))*height)) == level }
			switch {
			case passes(setting):
				line[x] = '*'
			case passes(classic):
				line[x] = '.'
			case x == int(math.Round(threshold*width)):
				line[x] = '|'
			default:
				line[x] = ' '
			}
		}
		fmt.Fprintf(&text, "%.1f |%s\n", float64(level)/height, strings.TrimRight(string(line), " "))
	}
	text.WriteString("    +" + strings.Repeat("+---------", width/10) + "+\n")
	text.WriteString("     0        0.2       0.4       0.6       0.8        1  s\n")
	fmt.Fprintf(&text, "     * k = %d", setting.MinBands)
	if setting != classic {
		text.WriteString("   . k = 1")
	}
	fmt.Fprintf(&text, "   | J = %g\n", threshold)
	return text.String()
}
