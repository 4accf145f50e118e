package output

import (
	"encoding/json"
	"io"
	"math"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/job"
)

// statsFile is the JSON of -stats. Users' scripts depend on its names.
type statsFile struct {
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
	choices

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

	MemoryBytes  int64                `json:"memory_bytes"`
	SpilledBytes int64                `json:"spilled_bytes"`
	PeakRSSBytes int64                `json:"peak_rss_bytes"`
	Seconds      map[job.Step]float64 `json:"seconds"`
	Audit        *auditEntry          `json:"audit"`
}

type parametersEntry struct {
	MinLength int            `json:"min_length"`
	MaxLength int            `json:"max_length"`
	Keys      string         `json:"keys"`
	Values    map[string]int `json:"values,omitempty"`
}

// An auditEntry has null for what a sample without true pairs cannot tell.
type auditEntry struct {
	Sampled   int64       `json:"sampled"`
	TruePairs int64       `json:"true_pairs"`
	Found     int64       `json:"found"`
	Recall    *float64    `json:"recall"`
	Interval  *[2]float64 `json:"interval"`
}

// WriteStats writes the run's figures as JSON.
func (r *Run) WriteStats(w io.Writer) error {
	s := &r.Stats
	file := statsFile{
		Version: r.Version, Command: r.Command, Method: s.Method, Parameters: []parametersEntry{},
		Complete: s.Complete, Alphabet: s.Alphabet, Seed: r.Settings.Seed, choices: r.choices(),
		Kernel: s.Kernel, Threads: s.Workers,
		Inputs: len(r.Settings.Inputs), Records: s.Records, Against: s.Against, Distinct: s.Distinct, Skipped: s.Skipped, Letters: s.Letters,
		Candidates: s.Candidates, Verified: s.Verified, Pairs: s.Pairs,
		MemoryBytes: r.Settings.Memory, SpilledBytes: s.SpilledBytes, PeakRSSBytes: r.PeakMemory,
		Seconds: map[job.Step]float64{"total": toMilliseconds(r.Elapsed.Seconds())},
	}
	if measure, value := r.threshold(); measure != "" {
		file.Threshold = map[job.Measure]float64{measure: value}
	}
	for _, p := range s.Parameters {
		file.Parameters = append(file.Parameters, parametersEntry{p.MinLength, p.MaxLength, p.Keys, p.Values})
	}
	if r.Join != nil {
		file.Shard, file.Shards = r.Join.Shard, r.Join.Shards
	}
	if r.Cluster != nil {
		file.Clusters = &s.Clusters
	}
	for step, seconds := range s.Seconds {
		file.Seconds[step] = toMilliseconds(seconds)
	}
	if a := s.Audit; a != nil {
		file.Audit = &auditEntry{Sampled: a.Sampled, TruePairs: a.TruePairs, Found: a.Found}
		if a.TruePairs > 0 {
			file.Audit.Recall, file.Audit.Interval = &a.Recall, &a.Interval
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(file)
}

func toMilliseconds(seconds float64) float64 { return math.Round(seconds*1000) / 1000 }
