package flagtest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"seqjoin/fasta"
	"seqjoin/join/internal/jointest"
)

type record struct {
	sequence    int // its place in the case
	letters     string
	id, sample  string
	file, group int
	size        int // as -sizes counts it
}

// writeInputs deals the sequences into three files of one random form, which are
// read in their order. It returns whether IDs are the same in any command.
func (c *combination) writeInputs(counted bool) (stableIDs bool) {
	form := pick(c, "fa", "fa", "fq", "txt", "tsv", "csv")
	table := form == "tsv" || form == "csv"
	if table {
		c.add("-column", "junction")
	} else if form == "txt" {
		c.add("-lines")
	}
	named := c.maybe(2, table, "-id-column", "name") || form == "fa" || form == "fq"
	sized := c.maybe(2, table, "-size-column", "count")
	grouped := c.maybe(2, table, "-group-column", "v", "-group-column", "j")
	fullHeader := c.maybe(5, form == "fa" || form == "fq", "-full-header")
	fileIDs, minLength := c.maybe(4, true, "-file-ids"), 1
	if n := 2 + c.random.IntN(6); c.maybe(4, true, "-min-length", n) {
		minLength = n
	}
	for file := range c.files {
		stem, text := fmt.Sprint("s", file), ""
		if table {
			text = "v\tname\tjunction\tcount\tj\n"
		}
		for i := file * len(c.Sequences) / 3; i < (file+1)*len(c.Sequences)/3; i++ {
			r := record{sequence: i, letters: string(c.Sequences[i]), id: fmt.Sprint("r", i), sample: stem, file: file, size: 1}
			size, group := 1+c.random.IntN(5), c.random.IntN(3)
			switch form {
			case "fa", "fq":
				if c.oneIn(2) {
					r.sample = pick(c, "gut", "Soil")
					r.id, r.size = fmt.Sprintf("%s;sample=%s;size=%d;", r.id, r.sample, size), size
				}
				if header := r.id + " more"; form == "fa" {
					text += fmt.Sprintf(">%s\n%s\n", header, r.letters)
				} else {
					text += fmt.Sprintf("@%s\n%s\n+\n%s\n", header, r.letters, strings.Repeat("I", len(r.letters)))
				}
				if fullHeader {
					r.id += " more"
				}
			case "txt":
				text += r.letters
				if counted && c.Alphabet != fasta.Text {
					text, r.size = fmt.Sprint(text, " ", size), size
				}
				text += "\n"
			default:
				text += fmt.Sprintf("V%d\t%s\t\"%s\"\t%d\tJ%d\n", group/2, r.id, r.letters, size, group%2)
				if sized {
					r.size = size
				}
			}
			if !named {
				r.id = "" // numbered once it is known which files are read together
			}
			if grouped {
				r.group = group
			}
			c.records = append(c.records, r)
		}
		if form == "csv" {
			text = strings.ReplaceAll(text, "\t", ",")
		}
		c.files[file] = stem + "." + form
		c.write(c.files[file], text)
	}
	c.number = func(collections ...int) {
		for i := range c.records {
			r := &c.records[i]
			first := slices.IndexFunc(c.records, func(other record) bool { return collections[other.file] == collections[r.file] })
			r.id = cmp.Or(r.id, strconv.Itoa(i-first+1))
			if fileIDs {
				r.id = fmt.Sprintf("s%d|%s", r.file, r.id)
			}
		}
		c.records = slices.DeleteFunc(c.records, func(r record) bool {
			return len(r.letters) < minLength || table && r.letters == "NA"
		})
	}
	return named
}

// addInputs gives files to -in, or the later ones through a list.
func (c *combination) addInputs(files ...string) {
	c.add("-in", files[0])
	if c.oneIn(3) {
		c.write("list", strings.Join(files[1:], "\n"))
		c.add("-in-list", "list")
		return
	}
	for _, file := range files[1:] {
		c.add("-in", file)
	}
}

// A link is a similar pair by brute force. Its distance is apart over whole.
type link struct {
	a, b         *record
	apart, whole int
	reverse      bool
}

func (l link) nearer(other link) int { return cmp.Compare(l.apart*other.whole, other.apart*l.whole) }

func (c *combination) byEdits(a, b *record) (link, bool) {
	edits, reverse, similar := c.Similar(a.sequence, b.sequence)
	return link{a, b, edits, c.Basis(a.sequence, b.sequence), reverse}, similar && a.group == b.group
}

// byJaccard is for 3-mers and a threshold of a half.
func (c *combination) byJaccard(a, b *record) (link, bool) {
	sides := map[string]int{}
	for side, r := range []*record{a, b} {
		for i := range len(r.letters) - 2 {
			kmer := r.letters[i : i+3]
			if c.BothStrands {
				kmer = min(kmer, string(jointest.ReverseComplement([]byte(kmer))))
			}
			sides[kmer] |= 1 << side
		}
	}
	l := link{a: a, b: b, whole: len(sides)}
	for _, in := range sides {
		if in != 3 {
			l.apart++
		}
	}
	return l, l.whole > 0 && 2*l.apart <= l.whole && a.group == b.group
}
