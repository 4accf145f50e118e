package pairtable

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
)

// noColumn is the place of a column that a table lacks.
const noColumn = -1

const (
	fewestColumns = 5 // that a join writes: the IDs, a score and the lengths
	pafColumns    = 12
)

// pairColumns say where the fields of a table's rows are.
type pairColumns struct {
	names        measure.Table
	ids, lengths [2]int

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
	if namesIDs(names) || len(names) > 2 && names[0] == "id_a" && measure.IsScoreName(names[2]) {
		return true
	}
	if len(names) >= fewestColumns && !hasDigits(names) {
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

// columnsByName takes the names to be those of the fields from first on.
func columnsByName(names []string, first int) *pairColumns {
	t := measure.Table(slices.Concat(make([]string, first), names))
	return &pairColumns{names: t, ids: [2]int{t.Place("id_a"), t.Place("id_b")}, lengths: [2]int{t.Place("len_a"), t.Place("len_b")}}
}

// columnsByPlace takes the fields from first on to be in the order of a join's.
func columnsByPlace(row *fasta.Row, first int) *pairColumns {
	count := filled(row) - first
	if count >= pafColumns && measure.IsStrand(row.Fields[first+4]) {
		return columnsByName([]string{"id_a", "len_a", "", "", "", "id_b", "len_b"}, first)
	}
	return columnsByName(append([]string{"id_a", "id_b"}, measure.NamesOf(row, first+2, count-2)...), first)
}

// agreeWith reports whether rows under this header have the IDs and the score, which
// comes first in what a join writes, where these columns have them.
func (c *pairColumns) agreeWith(header measure.Table, score string) bool {
	return !slices.ContainsFunc([]string{"id_a", "id_b", score}, func(name string) bool {
		return c.names.Has(name) && header.Has(name) && c.names.Place(name) != header.Place(name)
	})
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
