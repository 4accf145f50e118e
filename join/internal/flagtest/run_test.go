package flagtest

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func (c *combination) tryRun() {
	c.writeInputs(false)
	against := c.maybe(3, true, "-against", c.files[2])
	if against {
		c.addInputs(c.files[:2]...)
		c.number(0, 0, 1)
	} else {
		c.addInputs(c.files[:]...)
		c.number(0, 0, 0)
	}
	compare, jaccard := c.byEdits, c.maybe(6, true, "-jaccard", 0.5, "-k", 3)
	if jaccard {
		compare, c.Contain = c.byJaccard, false
		c.maybe(1, false, pick(c, "-contain", "-hamming"))
	} else {
		c.addEditFlags()
	}
	method := pick(c, "auto", "exact", "mrsf", "minjoin", "kmers", "plsh")
	serves := method == "auto" || method == "exact" || (method == "plsh") == jaccard && (!c.Contain || method != "mrsf")
	if !c.maybe(1, serves, "-method", method) {
		method = "auto"
	}
	recall := pick(c, 0.9, 0.998, 1)
	lossless := c.maybe(3, recall < 1 || method == "auto" || method == "exact", "-recall", recall) && recall == 1 || method == "exact"
	c.maybe(5, method == "mrsf", "-slices", 2)
	c.maybe(5, method == "minjoin", "-partitions", 5)
	c.maybe(4, true, "-audit", 10)
	best, format := 1+c.random.IntN(3), pick(c, "tsv", "abc", "paf", "blast6")
	if !c.maybe(3, true, "-best", best) {
		best = 0
	}
	if !c.maybe(1, !jaccard || format == "tsv" || format == "abc", "-format", format) {
		format = "tsv"
	}
	header := c.maybe(4, format == "tsv" || format == "blast6", "-header")

	all, want := c.plainRows(compare, against, best, format, jaccard)
	var got []string
	shards, complete := pick(c, 1, 1, 1, 3), true
	for shard := range shards {
		rows, whole := c.execute("run", "-shard", fmt.Sprint(shard+1, "/", shards))
		if c.meaningless {
			return
		}
		complete = complete && whole
		if header {
			rows = rows[1:]
		}
		for _, row := range rows {
			got = append(got, c.essence(row, format, jaccard))
		}
	}
	if shards > 1 {
		slices.Sort(got)
		slices.Sort(want)
	}
	if complete || lossless {
		c.wantRows(got, want)
	}
	for i, row := range got {
		if !slices.Contains(all, row) || slices.Index(got, row) < i {
			c.fail("the row %q is wrong or repeated", row)
		}
	}
}

// plainRows returns every true row, and those of them that the command should write.
func (c *combination) plainRows(compare func(a, b *record) (link, bool), against bool, best int, format string, jaccard bool) (all, want []string) {
	for i := range c.records {
		var links []link
		for j := range c.records {
			a, b := &c.records[i], &c.records[j]
			if paired := j > i || best > 0 && j != i; against && (a.file == 2 || b.file != 2) || !paired {
				continue
			}
			if l, similar := compare(a, b); similar {
				links = append(links, l)
			}
		}
		if best > 0 {
			slices.SortStableFunc(links, link.nearer)
		}
		for n, l := range links {
			row := fmt.Sprint(l.a.id, " ", l.b.id)
			switch {
			case format == "abc" || jaccard:
				row += fmt.Sprintf(" %.4f", float64(l.whole-l.apart)/float64(l.whole)+1e-6)
			case format == "blast6":
				row += fmt.Sprint(" ", l.apart)
			default:
				row += fmt.Sprint(" ", l.apart, l.reverse, len(l.a.letters), len(l.b.letters))
			}
			all = append(all, row)
			if best == 0 || n < best {
				want = append(want, row)
			}
		}
	}
	return all, want
}

// essence returns what plainRows predicts of a row.
func (c *combination) essence(row []string, format string, jaccard bool) string {
	number := func(column int) float64 {
		value, err := strconv.ParseFloat(strings.TrimPrefix(row[column], "NM:i:"), 64)
		if err != nil {
			c.fail("column %d of %q: %v", column, row, err)
		}
		return value
	}
	switch {
	case format == "abc" || jaccard:
		return fmt.Sprintf("%s %s %.4f", row[0], row[1], number(2)+1e-6)
	case format == "blast6":
		return fmt.Sprint(row[0], " ", row[1], " ", math.Round((100-number(2))/100*number(3)))
	case format == "paf":
		c.replay(row[0], row[5], int(number(2)), int(number(3)), int(number(7)), int(number(8)), row[4] == "-", row[13])
		return fmt.Sprint(row[0], " ", row[5], " ", number(12), row[4] == "-", number(1), number(6))
	}
	return fmt.Sprint(row[0], " ", row[1], " ", number(2), c.BothStrands && row[6] == "-", number(4), number(5))
}

var cigarRun = regexp.MustCompile(`(\d+)([=XID])`)

// replay checks that a PAF row's CIGAR turns its part of the query into that of the target.
func (c *combination) replay(queryID, targetID string, queryStart, queryEnd, targetStart, targetEnd int, reverse bool, cigar string) {
	first := slices.IndexFunc(c.records, func(r record) bool { return r.id == queryID })
	query, target := []byte(c.records[first].letters[queryStart:queryEnd]), []byte(nil)
	for _, r := range c.records { // numbered IDs repeat in -against, which comes last
		if r.id == targetID && targetEnd <= len(r.letters) {
			target = []byte(r.letters[targetStart:targetEnd])
		}
	}
	if reverse {
		query = jointest.ReverseComplement(query)
	}
	letterwise := job.Settings{Alphabet: c.Alphabet, Ambiguous: c.Ambiguous, Hamming: true}
	for _, run := range cigarRun.FindAllStringSubmatch(cigar, -1) {
		n, _ := strconv.Atoi(run[1])
		if run[2] == "=" || run[2] == "X" {
			if differing, _ := jointest.Measure(&letterwise, query[:n], target[:n]); differing != n*strings.Count(run[2], "X") {
				c.fail("%s of %s and %s: %s has %d letters that differ", cigar, queryID, targetID, run[0], differing)
			}
		}
		if run[2] != "D" {
			query = query[n:]
		}
		if run[2] != "I" {
			target = target[n:]
		}
	}
	if len(query)+len(target) > 0 {
		c.fail("%s of %s and %s leaves letters over", cigar, queryID, targetID)
	}
}
