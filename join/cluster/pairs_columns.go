package cluster

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"seqjoin/fasta"
)

// noColumn is the place of a column that a table lacks.
const noColumn = -1

// The widths of what a join writes, without a strand or a place:
//
//	id_a id_b jaccard len_a len_b
//	id_a id_b edits distance len_a len_b [strand] [start end]
const (
	jaccardColumns = 5
	editColumns    = 6
	pafColumns     = 12
)

// pairColumns say where the fields of a table's rows are.
type pairColumns struct {
	ids, lengths    [2]int
	edits, distance int
	contain         bool // it has start and end, so it was made with Contain

	width, filled int // of the first row, with and without the empty fields at its end
}

// filled returns how many fields a row has, not counting empty ones at its end.
func filled(row *fasta.Row) int {
	n := len(row.Fields)
	for n > 0 && len(row.Fields[n-1]) == 0 {
		n--
	}
	return n
}

// whole reads a field that is a whole number, however it is written.
func whole(row *fasta.Row, column int) (int, bool) {
	value, ok := row.Number(column)
	return int(value), ok && value <= math.MaxInt32 && value == math.Trunc(value)
}

// inThousands reports whether a field is n as a spreadsheet may show it, such as 1,250.
func inThousands(row *fasta.Row, column, n int) bool {
	digits := strings.NewReplacer(",", "", ".", "", " ", "", "'", "", "\u00a0", "", "\u202f", "")
	return n >= 1000 && column < len(row.Fields) && digits.Replace(string(row.Fields[column])) == strconv.Itoa(n)
}

// namesOf returns a row's fields as column names. BLAST's for the IDs become ours.
func namesOf(row *fasta.Row) (names []string) {
	for _, field := range row.Fields[:filled(row)] {
		name := strings.ToLower(strings.TrimLeft(string(field), "# "))
		names = append(names, cmp.Or(map[string]string{"qseqid": "id_a", "sseqid": "id_b"}[name], name))
	}
	return names
}

func namesIDs(names []string) bool {
	return slices.Contains(names, "id_a") && slices.Contains(names, "id_b")
}

func hasDigits(names []string) bool {
	return strings.ContainsAny(strings.Join(names, ""), "0123456789")
}

// isHeader recognises our own column names, a user's, and the numbers that R,
// pandas and spreadsheets give the columns of a table that had none.
func isHeader(names []string) bool {
	if namesIDs(names) || len(names) > 2 && names[0] == "id_a" && (names[2] == "edits" || names[2] == "jaccard") {
		return true
	}
	if len(names) >= jaccardColumns && !hasDigits(names) {
		return true
	}
	if len(names) > 0 && names[0] == "" {
		names = names[1:]
	}
	counts := func(prefix string, first int) bool {
		for i, name := range names {
			if name != prefix+strconv.Itoa(first+i) {
				return false
			}
		}
		return len(names) >= 2
	}
	return counts("", 0) || counts("v", 1) || counts("x", 1) || counts("column", 1) || counts("column ", 1)
}

// possibleColumns returns the ways to read a table that has this header, if any,
// and this first row, the likeliest first. There is at least one.
func possibleColumns(header []string, row *fasta.Row) (ways []*pairColumns) {
	// R and pandas put a row's number before it, under an empty name or none.
	numbered := len(header) > 0 && (header[0] == "" || len(row.Fields) == len(header)+1)
	if namesIDs(header) {
		if len(row.Fields) >= len(header) && filled(row) <= len(header) {
			return []*pairColumns{columnsByName(header, 0)}
		}
		if len(row.Fields) == len(header)+1 {
			ways = append(ways, columnsByName(header, 1))
		}
		if header[0] != "id_a" || header[1] != "id_b" {
			return append(ways, columnsByName(header, 0))
		}
	}
	plain := columnsByPlace(row, 0)
	if filled(row) < 3 {
		return append(ways, plain)
	}
	shifted := columnsByPlace(row, 1)
	switch {
	case numbered && !namesIDs(header):
		return append(ways, shifted, plain)
	case len(row.Fields[0]) == 0: // pandas took the first row for a header
		return append(ways, plain, shifted)
	case shifted.lengths[0] == noColumn: // nothing would confirm it
		return append(ways, plain)
	case plain.lengths[0] == noColumn:
		return append(ways, shifted, plain)
	}
	return append(ways, plain, shifted)
}

func columnsByName(header []string, shift int) *pairColumns {
	place := func(name string) int {
		if i := slices.Index(header, name); i >= 0 {
			return i + shift
		}
		return noColumn
	}
	return &pairColumns{
		ids: [2]int{place("id_a"), place("id_b")}, lengths: [2]int{place("len_a"), place("len_b")},
		edits: place("edits"), distance: place("distance"), contain: place("start") != noColumn && place("end") != noColumn,
	}
}

// agreeWith reports whether rows under this header can be read by these columns.
func (c *pairColumns) agreeWith(header []string) bool {
	named := columnsByName(header, 0)
	same := func(ours, theirs int) bool { return ours == theirs || ours == noColumn || theirs == noColumn }
	return same(c.ids[0], named.ids[0]) && same(c.ids[1], named.ids[1]) && same(c.edits, named.edits)
}

// columnsByPlace takes the fields from first on to be in the order of a join's.
func columnsByPlace(row *fasta.Row, first int) *pairColumns {
	c := &pairColumns{ids: [2]int{first, first + 1}, lengths: [2]int{noColumn, noColumn}, edits: noColumn, distance: noColumn}
	switch n := filled(row) - first; {
	case n == jaccardColumns:
		c.lengths = [2]int{first + 3, first + 4}
	case n >= pafColumns && isStrand(row.Fields[first+4]):
		c.ids, c.lengths = [2]int{first, first + 5}, [2]int{first + 1, first + 6}
	case n >= editColumns:
		c.edits = first + 2
		distance, ok := row.Number(first + 3)
		if _, wholeEdits := whole(row, c.edits); n > editColumns+1 && (!ok || distance > 1 || !wholeEdits) {
			break // another format, such as BLAST's
		}
		c.distance, c.lengths = first+3, [2]int{first + 4, first + 5}
		start := first + editColumns
		if n > editColumns && isStrand(row.Fields[start]) {
			start++
		}
		c.contain = c.isPlace(row, start)
	}
	return c
}

func isStrand(field []byte) bool { return string(field) == "+" || string(field) == "-" }

// isPlace tells a start and an end from two columns that a user has added.
func (c *pairColumns) isPlace(row *fasta.Row, column int) bool {
	var values [5]int
	for i, column := range []int{column, column + 1, c.edits, c.lengths[0], c.lengths[1]} {
		var ok bool
		if values[i], ok = whole(row, column); !ok {
			return false
		}
	}
	start, end, edits, shorter, longer := values[0], values[1], values[2], min(values[3], values[4]), max(values[3], values[4])
	return start >= 1 && end <= longer && end-start+1 >= shorter-edits && end-start+1 <= shorter+edits
}

// withoutSuffixes undoes what pandas does to a first row that it takes for a header:
// a value that repeats an earlier one gets ".1", ".2" and so on.
func withoutSuffixes(row *fasta.Row) *fasta.Row {
	mended := *row
	mended.Fields = slices.Clone(row.Fields)
	for i, field := range row.Fields {
		stem := field[:max(len(field)-len(".1"), 0)]
		repeats := slices.ContainsFunc(row.Fields[:i], func(earlier []byte) bool { return bytes.Equal(earlier, stem) })
		if len(stem) > 0 && repeats && field[len(stem)] == '.' {
			mended.Fields[i] = stem
		}
	}
	mended.Raw = mended.Fields
	return &mended
}
