package flagtest

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"seqjoin/join/internal/jointest"
)

// rules are the flags that decide the clusters.
type rules struct {
	components, nearest, fixed, sizes bool
	order                             string
	minSize                           int
}

func (c *combination) tryCluster() {
	r := rules{components: c.oneIn(3), sizes: c.oneIn(2), order: pick(c, "length", "input", "size")}
	stableIDs := c.writeInputs(r.sizes)
	c.addEditFlags()
	common := c.args
	c.addInputs(c.files[:]...)
	pairs := !c.meaningless && c.oneIn(4)
	if pairs {
		c.execute("run", "-method", "exact", "-out", "pairs.tsv")
		c.add("-pairs", "pairs.tsv")
	}
	if (stableIDs || !pairs) && c.oneIn(3) && (!r.components || c.oneIn(12)) {
		r.fixed, c.args, c.meaningless = true, common, c.meaningless || r.components
		c.addInputs(c.files[1:]...)
		c.add("-fixed", c.files[0])
		if pairs {
			c.add("-pairs", "pairs.tsv")
		}
		c.number(1, 0, 0)
	} else {
		c.number(0, 0, 0)
	}
	c.add("-order", r.order)
	if r.components {
		c.add("-method", "components")
	} else {
		c.maybe(2, false, "-method", "maxmin") // it takes no threshold
	}
	if r.sizes {
		c.add("-sizes")
	}
	r.nearest = c.maybe(2, !r.components, "-assign", "nearest")
	if n := 2 + c.random.IntN(6); c.maybe(4, true, "-min-size", n) {
		r.minSize = n
	}
	recall := pick(c, 0.9, 1)
	lossless := !c.maybe(4, !pairs, "-recall", recall) || recall == 1
	c.maybe(4, !pairs, "-audit", 10)
	c.maybe(2, false, pick(c, "-epsilon", "-hashes"), 1)
	format := pick(c, "tsv", "tsv", "uc", "clstr", "otutab")
	c.add("-format", format, "-representatives", "representatives.fa")
	distances := c.maybe(2, format == "tsv", "-distances")

	rows, complete := c.execute("cluster")
	if c.meaningless || !lossless && !complete { // the package's own tests hold what is promised then
		return
	}
	clusters := c.plainClusters(r)
	c.wantRows(essences(rows, format), c.plainMembers(clusters, format, distances))
	text, err := os.ReadFile(filepath.Join(c.dir, "representatives.fa"))
	lines := strings.Split(string(text), "\n")
	if err != nil || len(lines) != 2*len(clusters)+1 {
		c.fail("%d lines for %d representatives; %v", len(lines), len(clusters), err)
	}
	for i, members := range clusters {
		if size := fmt.Sprintf(`;size=%d\b`, total(members)); lines[2*i+1] != members[0].letters || r.sizes && !regexp.MustCompile(size).MatchString(lines[2*i]) {
			c.fail("representative %d is %q, want %s with %s", i, lines[2*i:2*i+2], members[0].id, size)
		}
	}
}

func total(members []*record) (sum int) {
	for _, m := range members {
		sum += m.size
	}
	return sum
}

// ranked returns the records in the order in which they may become representatives.
func (c *combination) ranked(r rules) (order []*record) {
	weights := map[*record]int{}
	for i := range c.records {
		a := &c.records[i]
		switch order = append(order, a); {
		case r.fixed && a.file == 0:
			weights[a] = math.MaxInt
		case r.order == "length":
			weights[a] = len(a.letters)
		case r.order == "size":
			weights[a] = a.size
			for j := range c.records {
				b := &c.records[j]
				if r.sizes && j != i && b.letters == a.letters && b.group == a.group && (!r.fixed || b.file != 0) {
					weights[a] += b.size
				}
			}
		}
	}
	slices.SortStableFunc(order, func(a, b *record) int { return cmp.Compare(weights[b], weights[a]) })
	return order
}

// plainClusters returns each cluster's representative, and then its members as they were read.
func (c *combination) plainClusters(r rules) (clusters [][]*record) {
	order, owners := c.ranked(r), map[*record]*record{}
	var representatives []*record
	for _, a := range order {
		taken := func(b *record) bool { _, similar := c.byEdits(a, b); return similar }
		if owners[a] != nil || !r.components && (!r.fixed || a.file != 0) && slices.ContainsFunc(representatives, taken) {
			continue
		}
		representatives, owners[a] = append(representatives, a), a
		for open := []*record{a}; r.components && len(open) > 0; open = open[1:] {
			for _, b := range order {
				if _, similar := c.byEdits(open[0], b); similar && owners[b] == nil {
					owners[b], open = a, append(open, b)
				}
			}
		}
	}
	for _, a := range order {
		var best link
		for _, b := range representatives {
			if l, similar := c.byEdits(a, b); similar && (best.b == nil || r.nearest && l.nearer(best) < 0) {
				best = l
			}
		}
		owners[a] = cmp.Or(owners[a], best.b)
	}
	for _, representative := range representatives {
		members := []*record{representative}
		for i := range c.records {
			if a := &c.records[i]; a != representative && owners[a] == representative {
				members = append(members, a)
			}
		}
		if r.sizes && total(members) >= r.minSize || !r.sizes && len(members) >= r.minSize {
			clusters = append(clusters, members)
		}
	}
	return clusters
}

// plainMembers returns what essences should make of the rows.
func (c *combination) plainMembers(clusters [][]*record, format string, distances bool) (rows []string) {
	for _, members := range clusters {
		if format == "otutab" {
			sums := map[string]int{}
			for _, m := range members {
				sums[m.sample] += m.size
			}
			name, _, _ := strings.Cut(members[0].id, ";")
			rows = append(rows, fmt.Sprint(name, sums))
			continue
		}
		for i, m := range members {
			row := members[0].id + " " + m.id
			if distances {
				edits := 0
				if i > 0 && (!c.Hamming || len(m.letters) == len(members[0].letters)) {
					edits, _ = jointest.Measure(&c.Settings, []byte(m.letters), []byte(members[0].letters))
				}
				row += fmt.Sprint(" ", edits)
			}
			rows = append(rows, row)
		}
	}
	return rows
}

var clstrRow = regexp.MustCompile(`, >(.*)\.\.\. (\*|at)`)

// essences returns each member after its representative, or each row of an OTU table.
func essences(rows [][]string, format string) (got []string) {
	var representative string
	for i, row := range rows {
		switch {
		case format == "tsv":
			got = append(got, strings.Join(row[:min(len(row), 3)], " "))
		case format == "uc" && row[0] != "C":
			got = append(got, cmp.Or(strings.TrimPrefix(row[9], "*"), row[8])+" "+row[8])
		case format == "clstr" && len(row) > 1:
			parts := clstrRow.FindStringSubmatch(row[1])
			if parts[2] == "*" {
				representative = parts[1]
			}
			got = append(got, representative+" "+parts[1])
		case format == "otutab" && i > 0:
			sums := map[string]int{}
			for column, value := range row[1:] {
				if sum, _ := strconv.Atoi(value); sum != 0 {
					sums[rows[0][column+1]] = sum
				}
			}
			got = append(got, fmt.Sprint(row[0], sums))
		}
	}
	return got
}
