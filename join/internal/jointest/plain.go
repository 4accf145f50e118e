package jointest

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// ReverseComplement knows the bases and their codes, and leaves other letters as they are.
func ReverseComplement(letters []byte) []byte {
	const from, to = "ACGTRYKMBVDH", "TGCAYRMKVBHD"
	reversed := slices.Clone(letters)
	for i, letter := range reversed {
		if at := strings.IndexByte(from, letter); at >= 0 {
			reversed[i] = to[at]
		}
	}
	slices.Reverse(reversed)
	return reversed
}

// Distance is the global edit distance, on the nearer strand if both count.
func Distance(a, b []byte, bothStrands bool) (edits int, reverse bool) {
	return Measure(&job.Settings{BothStrands: bothStrands}, a, b)
}

// Measure returns the edits between two sequences under the settings' measure, by
// plain dynamic programming, on the nearer strand if both count. Under OneWay, a lies in b.
func Measure(s *job.Settings, a, b []byte) (edits int, reverse bool) {
	edits = oneStrand(s, a, b)
	if s.BothStrands {
		if other := oneStrand(s, a, ReverseComplement(b)); other < edits {
			return other, true
		}
	}
	return edits, false
}

func oneStrand(s *job.Settings, a, b []byte) (edits int) {
	cost := substitutions()[costKind{s.Alphabet == fasta.Protein, s.Ambiguous}]
	switch {
	case s.Hamming:
		for i := range a {
			edits += int(cost[a[i]][b[i]])
		}
		return edits
	case !s.Contain:
		return lastRow(cost, a, b, 1)[len(b)]
	case len(a) == len(b) && !s.OneWay:
		return min(slices.Min(lastRow(cost, a, b, 0)), slices.Min(lastRow(cost, b, a, 0)))
	case len(a) > len(b):
		a, b = b, a
	}
	return slices.Min(lastRow(cost, a, b, 0))
}

// lastRow returns the edits from a to each start of b, where each letter that is
// skipped at the start of b costs so much.
func lastRow(cost *costTable, a, b []byte, skip int) []int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j * skip
	}
	for _, x := range a {
		diagonal, costs := row[0], &cost[x]
		row[0]++
		for j, y := range b {
			diagonal, row[j+1] = row[j+1], min(diagonal+int(costs[y]), row[j]+1, row[j+1]+1)
		}
	}
	return row
}

type (
	costTable [256][256]uint8
	costKind  struct {
		protein   bool
		ambiguous job.Ambiguous
	}
)

// substitutions holds what it costs to align two letters, from the IUPAC's codes.
var substitutions = sync.OnceValue(func() map[costKind]*costTable {
	tables := map[costKind]*costTable{}
	for protein, codes := range map[bool]map[byte]string{
		true: {'B': "DN", 'J': "IL", 'Z': "EQ", 'X': "ACDEFGHIKLMNOPQRSTUVWY"},
		false: {
			'R': "AG", 'Y': "CT", 'S': "CG", 'W': "AT", 'K': "GT", 'M': "AC",
			'B': "CGT", 'D': "AGT", 'H': "ACT", 'V': "ACG", 'N': "ACGT", 'X': "ACGT",
		},
	} {
		meaning := func(letter int) string { return cmp.Or(codes[byte(letter)], string(rune(letter))) }
		literal, match, mismatch := new(costTable), new(costTable), new(costTable)
		for x := range 256 {
			for y := range 256 {
				literal[x][y], match[x][y] = oneUnless(x == y), oneUnless(strings.ContainsAny(meaning(x), meaning(y)))
				mismatch[x][y] = oneUnless(x == y && codes[byte(x)] == "")
			}
		}
		tables[costKind{protein, ""}], tables[costKind{protein, job.AmbiguousLiteral}] = literal, literal
		tables[costKind{protein, job.AmbiguousMatch}], tables[costKind{protein, job.AmbiguousMismatch}] = match, mismatch
	}
	return tables
})

func oneUnless(equal bool) uint8 {
	if equal {
		return 0
	}
	return 1
}
