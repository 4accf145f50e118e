package output

import (
	"cmp"
	"fmt"
	"slices"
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
	Split    *Split // beside a Cluster by components
	Identity string // as it was given, if it was the threshold

	BudgetLimit string // the ulimit that lowered the budget, if any

	Elapsed    time.Duration
	PeakMemory int64

	Lengths map[int]int64 // records by length; only for the report

	mu       sync.Mutex
	counters []*counter // one for each encoder; only for the report
}

// Summary returns the closing lines for people.
func (r *Run) Summary() []string {
	return slices.Concat([]string{r.finding()}, r.counts(), r.Split.lines(), []string{r.guarantee()}, r.auditFinding(), []string{r.cost()})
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
		text = counted(s.Clusters, r.clusterNoun()) + " of " + counted(s.Records, noun)
	case s.Against > 0:
		text = fmt.Sprintf("%s between %s and %s", counted(s.Pairs, "pair"), Count(s.Records-s.Against), counted(s.Against, noun))
	}
	text += " (" + Count(s.Distinct) + " distinct"
	if s.Fixed > 0 {
		text += "; " + Count(s.Fixed) + " fixed"
	}
	if s.References > 0 {
		text += "; " + counted(s.References, "reference")
	}
	if s.Skipped > 0 {
		text += "; " + Count(s.Skipped) + " more skipped"
	}
	text += ")"
	if flags := flagLine(r.similarityFlags()); flags != "" {
		text += " at " + flags
	}
	if r.Join != nil && r.Join.Shards > 0 {
		text += fmt.Sprintf(", in shard %d of %d", r.Join.Shard, r.Join.Shards)
	}
	return text
}

func (r *Run) clusterNoun() string {
	if r.Split != nil {
		return "group"
	}
	return "cluster"
}

func (r *Run) mayLeaveUnmatched() bool { return r.Cluster != nil && r.Cluster.MayLeaveUnmatched() }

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

// counts says what -sizes added up, what was unmatched, and what -min-size left out.
func (r *Run) counts() []string {
	s, c := &r.Stats, r.clustering()
	var lines []string
	if c.Sizes {
		lines = append(lines, "the abundances sum to "+Count(s.Abundance))
	}
	if r.mayLeaveUnmatched() {
		unmatched := Count(s.Unmatched) + " of " + counted(s.Records-s.References, "record") + " unmatched"
		if s.Abundance > 0 {
			unmatched += ", with an abundance of " + Count(s.UnmatchedAbundance)
		}
		lines = append(lines, unmatched)
	}
	if c.MinSize > 0 {
		leftOut := counted(s.LeftOutClusters, "more cluster") + " with " + counted(s.LeftOutRecords, "record")
		if c.Sizes {
			leftOut += " and an abundance of " + Count(s.LeftOutAbundance)
		}
		lines = append(lines, fmt.Sprintf("-min-size %d left out %s", c.MinSize, leftOut))
	}
	return lines
}

func (r *Run) guarantee() string {
	promised := cmp.Or(r.Settings.Recall, r.Stats.Recall)
	text, recall := "method "+r.Stats.Method, decimal(promised)
	switch {
	case r.Split != nil:
		return r.splitGuarantee()
	case r.fromPairs():
		return text + ": the clusters are as complete as the pairs that were given"
	case r.Stats.Complete:
		return text + ": the result is complete"
	case r.Cluster == nil && promised > 0:
		text += " can miss pairs, and aims to find at least " + recall + " of them"
	case r.Cluster == nil:
		text += " can miss pairs"
	case r.Stats.Method == string(cluster.MaxMin):
		return text + " can miss pairs: similar records may be in different clusters"
	case r.Stats.Method == string(cluster.Components):
		text += " at -recall " + recall + ": similar pairs connect each cluster, but some may also cross two clusters"
	case r.mayLeaveUnmatched():
		return text + " at -recall " + recall + ": every member is within the threshold of its representative, " +
			"but some may have a nearer one, and some unmatched records may have one"
	case r.Stats.Method == string(cluster.Directional):
		return text + " at -recall " + recall + ": a few errors may be clusters of their own"
	case r.Cluster.Assign == cluster.AssignNearest:
		text += " at -recall " + recall + ": every member is within the threshold of its representative, " +
			"but some may have a nearer one, and some representatives may be similar to each other"
	default:
		text += " at -recall " + recall + ": every member is within the threshold of its representative, " +
			"but some representatives may be similar to each other"
	}
	if r.Stats.Audit == nil && r.Stats.ClusterAudit == nil {
		text += "; -audit 1000 measures how many"
	}
	return text
}

// auditFinding returns one line, or none without an audit.
func (r *Run) auditFinding() []string {
	var line string
	switch pairs, clusters := r.Stats.Audit, r.Stats.ClusterAudit; {
	case clusters != nil && r.Stats.Method == string(cluster.Components):
		line = fmt.Sprintf("audit of %s: %s with a similar record in another %s, in %s",
			sampleOf(clusters, "record"), Count(clusters.Flawed), r.clusterNoun(), counted(clusters.Pairs, "crossing pair"))
	case clusters != nil:
		line = fmt.Sprintf("audit of %s: %s redundant, that is, similar to an earlier one", sampleOf(clusters, "representative"), Count(clusters.Flawed))
	case pairs == nil:
		return nil
	case pairs.TruePairs == 0:
		line = fmt.Sprintf("audit of %s sampled no true pair, so the recall is unknown", counted(pairs.Sampled, "record"))
	default:
		line = fmt.Sprintf("audit of %s: found %s of %s, recall %.4f (95%% interval %.4f to %.4f); by sequence %.4f (%.4f to %.4f)",
			counted(pairs.Sampled, "record"), Count(pairs.Found), counted(pairs.TruePairs, "true pair"), pairs.Recall, pairs.Interval[0], pairs.Interval[1],
			pairs.RecallBySequence, pairs.IntervalBySequence[0], pairs.IntervalBySequence[1])
	}
	return []string{line}
}

func sampleOf(a *job.ClusterAudit, noun string) string {
	return Count(a.Sampled) + " among " + counted(a.Population, noun)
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
