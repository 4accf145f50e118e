package output

import (
	"fmt"
	"sync"
	"time"

	"seqjoin/join"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// A Run is all that is known of a finished job, for its summary, its figures
// and its report.
type Run struct {
	Version  string
	Command  []string
	Settings job.Settings
	Stats    job.Stats

	Join     *join.Options // one of these two
	Cluster  *cluster.Options
	Identity string // as it was given, if it was the threshold

	BudgetLimit string // the ulimit that lowered the budget, if any

	Elapsed    time.Duration
	PeakMemory int64

	Lengths map[int]int64 // records by length; only for the report

	mu      sync.Mutex
	tallies []*tally // one for each encoder; only for the report
}

// Summary returns the closing lines for people.
func (r *Run) Summary() []string {
	lines := []string{r.finding(), r.guarantee()}
	if r.Stats.Audit != nil {
		lines = append(lines, r.auditFinding())
	}
	return append(lines, r.cost())
}

func (r *Run) finding() string {
	s := &r.Stats
	noun := "record"
	if s.Alphabet != "" {
		noun = string(s.Alphabet) + " record"
	}
	text := counted(s.Pairs, "pair") + " among " + counted(s.Records, noun)
	switch {
	case r.Cluster != nil:
		text = counted(s.Clusters, "cluster") + " of " + counted(s.Records, noun)
	case s.Against > 0:
		text = fmt.Sprintf("%s between %s and %s", counted(s.Pairs, "pair"), Count(s.Records-s.Against), counted(s.Against, noun))
	}
	text += " (" + Count(s.Distinct) + " distinct"
	if s.Skipped > 0 {
		text += "; " + Count(s.Skipped) + " more skipped"
	}
	text += ")"
	if flags := r.similarityFlags(); flags != "" {
		text += " at " + flags
	}
	if r.Join != nil && r.Join.Shards > 0 {
		text += fmt.Sprintf(", in shard %d of %d", r.Join.Shard, r.Join.Shards)
	}
	return text
}

func (r *Run) fromPairs() bool { return r.Cluster != nil && len(r.Cluster.Pairs) > 0 }

// threshold returns no measure for a clustering that applied none.
func (r *Run) threshold() (job.Measure, float64) {
	const defaultLambda = 0.15
	switch t := r.Settings.Threshold; {
	case t.Measure() != "":
		return t.Measure(), t.Value()
	case r.fromPairs() || r.Stats.Method == "maxmin":
		return "", 0
	}
	return job.MeasureLambda, defaultLambda
}

func (r *Run) guarantee() string {
	text := "method " + r.Stats.Method
	switch {
	case r.fromPairs():
		return text + ": the clusters are as complete as the pairs that were given"
	case r.Stats.Complete:
		return text + ": the result is complete"
	case r.Cluster != nil:
		return text + " can miss pairs: similar records may be in different clusters"
	case r.Stats.Audit == nil:
		return text + " can miss pairs; -audit 1000 measures how many"
	}
	return text + " can miss pairs"
}

func (r *Run) auditFinding() string {
	a := r.Stats.Audit
	if a.TruePairs == 0 {
		return fmt.Sprintf("audit of %s sampled no true pair, so the recall is unknown", counted(a.Sampled, "record"))
	}
	return fmt.Sprintf("audit of %s: found %s of %s, recall %.4f (95%% interval %.4f to %.4f)",
		counted(a.Sampled, "record"), Count(a.Found), counted(a.TruePairs, "true pair"), a.Recall, a.Interval[0], a.Interval[1])
}

func (r *Run) cost() string {
	text := fmt.Sprintf("%s on %s, peak memory %s of %s",
		duration(r.Elapsed.Seconds()), counted(int64(r.Stats.Workers), "thread"), Bytes(r.PeakMemory), Bytes(r.Settings.Memory))
	if r.BudgetLimit != "" {
		text += " (the most that " + r.BudgetLimit + " allows)"
	}
	if r.Stats.SpilledBytes > 0 {
		text += ", " + Bytes(r.Stats.SpilledBytes) + " spilled"
	}
	return text
}

func duration(seconds float64) string {
	if seconds < 100 {
		return fmt.Sprintf("%.2f s", seconds)
	}
	return time.Duration(seconds * float64(time.Second)).Round(time.Second).String()
}
