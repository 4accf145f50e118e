package output

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// The JSON of -stats is one object: a statsHead, the flags that were given, and statsFigures.
// Users' scripts depend on its names.
type statsHead struct {
	Version    string                  `json:"version"`
	Command    []string                `json:"command"`
	Method     string                  `json:"method"`
	Threshold  map[job.Measure]float64 `json:"threshold"`
	Parameters []parametersEntry       `json:"parameters"`
	Complete   bool                    `json:"complete"`
	Alphabet   fasta.Alphabet          `json:"alphabet"`
	Seed       uint64                  `json:"seed"`
	Shard      int                     `json:"shard,omitempty"`
	Shards     int                     `json:"shards,omitempty"`
	Kernel     editdist.Kernel         `json:"kernel"`
	Threads    int                     `json:"threads"`
}

type statsFigures struct {
	Inputs     int    `json:"inputs"`
	Records    int64  `json:"records"`
	Against    int64  `json:"against,omitempty"`
	Distinct   int64  `json:"distinct"`
	Skipped    int64  `json:"skipped"`
	Letters    int64  `json:"letters"`
	Candidates int64  `json:"candidates"`
	Verified   int64  `json:"verified"`
	Pairs      int64  `json:"pairs"`
	Clusters   *int64 `json:"clusters,omitempty"`

	Fixed              int64         `json:"fixed,omitempty"`
	References         int64         `json:"references,omitempty"`
	Unmatched          *int64        `json:"unmatched,omitempty"`
	UnmatchedAbundance *int64        `json:"unmatched_abundance,omitempty"`
	Abundance          *int64        `json:"abundance,omitempty"`
	LeftOut            *leftOutEntry `json:"left_out,omitempty"`

	Split *splitEntry `json:"split,omitempty"`

	MemoryBytes  int64                `json:"memory_bytes"`
	SpilledBytes int64                `json:"spilled_bytes"`
	PeakRSSBytes int64                `json:"peak_rss_bytes"`
	Seconds      map[job.Step]float64 `json:"seconds"`
	Audit        *auditEntry          `json:"audit"`
}

type leftOutEntry struct {
	Clusters  int64  `json:"clusters"`
	Records   int64  `json:"records"`
	Abundance *int64 `json:"abundance,omitempty"`
}

type parametersEntry struct {
	MinLength int            `json:"min_length"`
	MaxLength int            `json:"max_length"`
	Keys      string         `json:"keys"`
	Values    map[string]int `json:"values,omitempty"`
}

// An auditEntry has the fields of a join's audit, or of a clustering's.
type auditEntry struct {
	Sampled int64 `json:"sampled"`
	*pairAudit
	*clusterAudit
}

// A pairAudit has null for what a sample without true pairs cannot tell.
type pairAudit struct {
	TruePairs int64       `json:"true_pairs"`
	Found     int64       `json:"found"`
	Recall    *float64    `json:"recall"`
	Interval  *[2]float64 `json:"interval"`

	RecallBySequence   *float64    `json:"recall_by_sequence"`
	IntervalBySequence *[2]float64 `json:"interval_by_sequence"`
}

type clusterAudit struct {
	Population int64 `json:"population"`
	Flawed     int64 `json:"flawed"`
	Pairs      int64 `json:"pairs"`
}

func newAuditEntry(s *job.Stats) *auditEntry {
	if a := s.ClusterAudit; a != nil {
		return &auditEntry{Sampled: a.Sampled, clusterAudit: &clusterAudit{a.Population, a.Flawed, a.Pairs}}
	}
	a := s.Audit
	if a == nil {
		return nil
	}
	entry := &auditEntry{Sampled: a.Sampled, pairAudit: &pairAudit{TruePairs: a.TruePairs, Found: a.Found}}
	if a.TruePairs > 0 {
		entry.Recall, entry.Interval = &a.Recall, &a.Interval
		entry.RecallBySequence, entry.IntervalBySequence = &a.RecallBySequence, &a.IntervalBySequence
	}
	return entry
}

func (f *statsFigures) addClustering(s *job.Stats, o *cluster.Options) {
	f.Clusters, f.Fixed, f.References = &s.Clusters, s.Fixed, s.References
	if o.MayLeaveUnmatched() {
		f.Unmatched = &s.Unmatched
	}
	if o.MayLeaveUnmatched() && o.Sizes {
		f.UnmatchedAbundance = &s.UnmatchedAbundance
	}
	leftOut := &leftOutEntry{Clusters: s.LeftOutClusters, Records: s.LeftOutRecords}
	if o.Sizes {
		f.Abundance, leftOut.Abundance = &s.Abundance, &s.LeftOutAbundance
	}
	if o.MinSize > 0 {
		f.LeftOut = leftOut
	}
}

// WriteStats writes the run's figures as JSON.
func (r *Run) WriteStats(w io.Writer) error {
	s := &r.Stats
	head := statsHead{
		Version: r.Version, Command: r.Command, Method: s.Method, Parameters: []parametersEntry{},
		Complete: s.Complete, Alphabet: s.Alphabet, Seed: r.Settings.Seed,
		Kernel: s.Kernel, Threads: s.Workers,
	}
	file := statsFigures{
		Inputs: len(r.Settings.Inputs), Records: s.Records, Against: s.Against, Distinct: s.Distinct, Skipped: s.Skipped, Letters: s.Letters,
		Candidates: s.Candidates, Verified: s.Verified, Pairs: s.Pairs,
		MemoryBytes: r.Settings.Memory, SpilledBytes: s.SpilledBytes, PeakRSSBytes: r.PeakMemory,
		Audit: newAuditEntry(s), Split: r.Split.entry(),
		Seconds: map[job.Step]float64{"total": toMilliseconds(r.Elapsed.Seconds())},
	}
	if measure, value := r.threshold(); measure != "" {
		head.Threshold = map[job.Measure]float64{measure: value}
	}
	for _, p := range s.Parameters {
		head.Parameters = append(head.Parameters, parametersEntry{p.MinLength, p.MaxLength, p.Keys, p.Values})
	}
	if r.Join != nil {
		head.Shard, head.Shards = r.Join.Shard, r.Join.Shards
	}
	if r.Cluster != nil {
		file.addClustering(s, r.Cluster)
	}
	for step, seconds := range s.Seconds {
		file.Seconds[step] = toMilliseconds(seconds)
	}
	text, headErr := json.Marshal(head)
	figures, err := json.Marshal(file)
	if err := cmp.Or(headErr, err); err != nil {
		return err
	}
	text = bytes.TrimSuffix(text, []byte("}"))
	for _, flag := range r.allFlags() {
		if flag.Key != "" {
			text = fmt.Appendf(text, ",%q:%s", flag.Key, flag.JSON)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(json.RawMessage(fmt.Appendf(text, ",%s", bytes.TrimPrefix(figures, []byte("{")))))
}

func toMilliseconds(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }
