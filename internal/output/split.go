package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"seqjoin/join/cluster"
)

// SplitHeader names the columns of a split's rows.
const SplitHeader = "id\tpart\tgroup\n"

// A Split is what is known of a finished split. The methods for a Run take nil for any other job.
type Split struct {
	Options *cluster.SplitOptions
	Shares  cluster.Shares

	groups int64           // the highest number so far
	sizes  []map[int]int64 // by part: groups by size
}

// AppendRow takes the records in order. It also counts their groups for the report.
func (s *Split) AppendRow(dst []byte, p *cluster.Placement) []byte {
	part := cluster.DroppedName
	if p.Part >= 0 {
		part = s.Shares.Parts[p.Part].Name
	}
	if p.Group > s.groups {
		for len(s.sizes) <= p.Part {
			s.sizes = append(s.sizes, map[int]int64{})
		}
		s.sizes[p.Part][int(p.GroupSize)]++
		s.groups = p.Group
	}
	dst = append(append(append(append(dst, p.Record.ID...), '\t'), part...), '\t')
	return append(strconv.AppendInt(dst, p.Group, 10), '\n')
}

func (r *Run) splitGuarantee() string {
	switch {
	case r.fromPairs():
		return "no pair of -pairs has its records in two parts; a similar pair that the table lacks can"
	case r.Stats.Complete:
		return "the search was complete: no similar pair has its records in two parts"
	}
	text := "at -recall " + decimal(r.Settings.Recall) + " the search can miss pairs, and those can have their records in two parts"
	if r.Stats.ClusterAudit == nil {
		text += "; -audit 1000 measures how many"
	}
	return text
}

// mostListed parts, or strata, are shown one by one. The JSON has all.
const mostListed = 12

func (s *Split) staying() (records int64) {
	for _, part := range s.Shares.Parts {
		records += part.Records
	}
	return records
}

func (s *Split) lines() []string {
	if s == nil {
		return nil
	}
	lines, parts := []string{"the largest group has " + counted(s.Shares.LargestGroup, "record")}, s.Shares.Parts
	if s.Options.Drop {
		lines[0] = "-drop left out " + counted(s.Shares.Dropped, "record") + "; " + lines[0]
	}
	for _, part := range parts[:min(len(parts), mostListed)] {
		lines = append(lines, fmt.Sprintf("%s has %s (%.1f%%) in %s, the largest of %s", part.Name, counted(part.Records, "record"),
			percent(float64(part.Records), float64(s.staying())), counted(part.Groups, "group"), Count(part.LargestGroup)))
	}
	if len(parts) > mostListed {
		lines = append(lines, "-stats has the other "+counted(int64(len(parts)-mostListed), "part"))
	}
	if len(s.Shares.Strata) > 0 {
		lines = append(lines, s.furthestStratum())
	}
	return lines
}

func recordsOf(stratum cluster.Stratum) (records int64) {
	for _, n := range stratum.Records {
		records += n
	}
	return records
}

// furthestStratum tells which is the most records from its share in a part.
func (s *Split) furthestStratum() string {
	var (
		worst cluster.Stratum
		where int
		miss  = -1.0
	)
	for _, stratum := range s.Shares.Strata {
		all := float64(recordsOf(stratum))
		for part, records := range stratum.Records {
			if own := math.Abs(float64(records) - all*s.Shares.Parts[part].Share); own > miss {
				worst, where, miss = stratum, part, own
			}
		}
	}
	return fmt.Sprintf("%s has %s; the furthest from its shares is %q, with %s of %s in %s", s.Options.Stratify, counted(int64(len(s.Shares.Strata)), "value"),
		worst.Value, Count(worst.Records[where]), counted(recordsOf(worst), "record"), s.Shares.Parts[where].Name)
}

func (s *Split) histograms() (all []histogram) {
	for part, sizes := range s.sizes[:min(len(s.sizes), mostListed)] {
		all = append(all, countScale("Group sizes in "+s.Shares.Parts[part].Name, "records", "group", sizes).plot(sizes))
	}
	return all
}

// charts show the parts of all records, and of the largest strata.
func (s *Split) charts() []chart {
	if s == nil {
		return nil
	}
	chartOf := func(title string, stratum cluster.Stratum) chart {
		c := chart{Title: title, Note: "Records."}
		for part, records := range stratum.Records {
			c.Bars = append(c.Bars, bar{s.Shares.Parts[part].Name, Count(records), percent(float64(records), float64(recordsOf(stratum)))})
		}
		return c
	}
	var all cluster.Stratum
	for _, part := range s.Shares.Parts {
		all.Records = append(all.Records, part.Records)
	}
	charts := []chart{chartOf("Parts", all)}
	strata := slices.SortedStableFunc(slices.Values(s.Shares.Strata), func(a, b cluster.Stratum) int { return cmp.Compare(recordsOf(b), recordsOf(a)) })
	for _, stratum := range strata[:min(len(strata), mostListed)] {
		charts = append(charts, chartOf(s.Options.Stratify+" = "+cmp.Or(stratum.Value, "no value"), stratum))
	}
	return charts
}

// A splitEntry is part of the JSON of -stats.
type splitEntry struct {
	Groups       int64          `json:"groups"`
	LargestGroup int64          `json:"largest_group"`
	Dropped      int64          `json:"dropped"`
	Parts        []partEntry    `json:"parts"`
	Strata       []stratumEntry `json:"strata,omitempty"`
}

type partEntry struct {
	Name         string  `json:"name"`
	Share        float64 `json:"share"`
	Records      int64   `json:"records"`
	Groups       int64   `json:"groups"`
	LargestGroup int64   `json:"largest_group"`
}

type stratumEntry struct {
	Value   string  `json:"value"`
	Records []int64 `json:"records"`
}

func (s *Split) entry() *splitEntry {
	if s == nil {
		return nil
	}
	e := &splitEntry{Groups: s.Shares.Groups, LargestGroup: s.Shares.LargestGroup, Dropped: s.Shares.Dropped}
	for _, p := range s.Shares.Parts {
		e.Parts = append(e.Parts, partEntry{p.Name, p.Share, p.Records, p.Groups, p.LargestGroup})
	}
	for _, stratum := range s.Shares.Strata {
		e.Strata = append(e.Strata, stratumEntry(stratum))
	}
	return e
}
