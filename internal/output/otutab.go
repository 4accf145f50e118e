package output

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"seqjoin/fasta"
	"seqjoin/internal/annotation"
	"seqjoin/internal/columns"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// Both limits fit the least budget, so that no result depends on -memory.
const (
	maxSampleBytes = 8 << 20 // some 100,000 samples, far beyond any study
	bytesPerSample = 64      // beside its name
	maxCheckedRows = 1 << 20 // for repeated names, at 8 bytes each
)

// An OTUTable has a row for each cluster and a column for each sample. It holds
// one row at a time, and so takes two passes: Note for every record, and then,
// after Header, Append for every member in order.
type OTUTable struct {
	FileIDs  bool // the IDs start with their stems
	Taxonomy bool // there is a last column for it

	stems       []string // by source
	used        []bool   // by source: it has a record
	namedByStem bool     // some record names no sample
	columns     map[string]int
	sampleBytes int

	counts []int64 // of the row under way, by column
	filled []int   // its columns that are not 0
	zeros  []byte  // a whole row of them, to copy from

	names    []uint64 // the rows', hashed
	comments int64    // rows that start with '#'
}

// NewOTUTable returns a table for the records of these sources. The references are read
// before them, and are no sample.
func NewOTUTable(references, sources []fasta.Source) *OTUTable {
	t := &OTUTable{stems: make([]string, len(references)), columns: map[string]int{}}
	t.used = append(slices.Repeat([]bool{true}, len(references)), make([]bool, len(sources))...)
	oneField := strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")
	for _, source := range sources {
		t.stems = append(t.stems, oneField.Replace(source.Stem()))
	}
	return t
}

// Note gives a record's sample a column.
func (t *OTUTable) Note(r *job.Record) error {
	t.used[r.Source] = true
	if len(r.Samples) == 0 {
		t.columns[t.stems[r.Source]], t.namedByStem = 0, true
	}
	for name := range r.Samples.All() {
		if err := t.AddSample(name); err != nil {
			return err
		}
	}
	return nil
}

// AddSample gives it a column, unless it has one.
func (t *OTUTable) AddSample(name []byte) error {
	if _, known := t.columns[string(name)]; known {
		return nil
	}
	if t.sampleBytes += len(name) + bytesPerSample; t.sampleBytes > maxSampleBytes {
		return errors.New("-format otutab: the input names over " + Count(len(t.columns)) +
			" samples, too many for a table: is -sample-from right, and does each ;sample=NAME end with a ; or with the ID?")
	}
	t.columns[string(name)] = 0
	return nil
}

// HasTaxonomy tells whether a record would need that column, if it named a row.
func (t *OTUTable) HasTaxonomy(r *job.Record) bool {
	_, found := annotation.Taxonomy(t.ownID(r))
	return found
}

// ownID leaves out the stem, which would hide a label that starts the header.
func (t *OTUTable) ownID(r *job.Record) []byte {
	if !t.FileIDs {
		return r.ID
	}
	_, id, _ := bytes.Cut(r.ID, []byte{'|'})
	return id
}

// Header settles the columns, and returns the row of their names.
func (t *OTUTable) Header() string {
	for source, stem := range t.stems {
		if t.namedByStem && !t.used[source] { // where files are samples, an empty one is too
			t.columns[stem] = 0
		}
	}
	samples := slices.Sorted(maps.Keys(t.columns))
	for column, name := range samples {
		t.columns[name] = column
	}
	t.counts, t.zeros = make([]int64, len(samples)), bytes.Repeat([]byte("\t0"), len(samples))
	if t.Taxonomy {
		samples = append(samples, "taxonomy")
	}
	return strings.Join(slices.Insert(samples, 0, "#OTU ID"), "\t") + "\n"
}

// Append is a MemberEncoder that writes a row at each cluster's last member.
func (t *OTUTable) Append(dst []byte, m *cluster.Member) []byte {
	if len(m.Record.Samples) == 0 {
		t.add(t.columns[t.stems[m.Record.Source]], m.Abundance)
	} else if m.Abundance > 0 { // a reference has none, whatever its label says
		for name, count := range m.Record.Samples.All() {
			t.add(t.columns[string(name)], count)
		}
	}
	if m.Index < m.Size-1 {
		return dst
	}
	id := t.ownID(&m.Representative)
	name := annotation.OTU(id)
	if len(name) == 0 {
		name = annotation.Name(m.Representative.ID)
	}
	t.checkName(name)
	dst = append(dst, name...)
	slices.Sort(t.filled)
	next := 0
	for _, column := range t.filled {
		dst = columns.AppendInt(append(t.appendZeros(dst, column-next), '\t'), t.counts[column])
		t.counts[column], next = 0, column+1
	}
	t.filled = t.filled[:0]
	dst = t.appendZeros(dst, len(t.counts)-next)
	if t.Taxonomy {
		taxonomy, _ := annotation.Taxonomy(id)
		dst = append(append(dst, '\t'), taxonomy...)
	}
	return append(dst, '\n')
}

func (t *OTUTable) add(column int, count int64) {
	if count == 0 {
		return
	}
	if t.counts[column] == 0 {
		t.filled = append(t.filled, column)
	}
	t.counts[column] += count
}

func (t *OTUTable) appendZeros(dst []byte, n int) []byte { return append(dst, t.zeros[:2*n]...) }

func (t *OTUTable) checkName(name []byte) {
	if len(t.names) < maxCheckedRows {
		t.names = append(t.names, xxhash.Sum64(name))
	}
	if startsComment(name) {
		t.comments++
	}
}

// NamedByStem reports whether any record's sample is its file.
func (t *OTUTable) NamedByStem() bool { return t.namedByStem }

// Warnings returns, after the last row, what would mislead a reader of the table.
func (t *OTUTable) Warnings() []string {
	var warnings []string
	slices.Sort(t.names)
	if n := len(t.names) - len(slices.Compact(t.names)); n > 0 {
		warnings = append(warnings, "the table has "+counted(int64(n), "row")+
			" with the name of an earlier one, which biom refuses: add -file-ids if the files repeat their IDs, or -full-header if the headers differ only after a space")
	}
	if t.comments > 0 {
		warnings = append(warnings, "the table has "+counted(t.comments, "row")+" whose name starts with #, which biom takes for a comment: add -file-ids")
	}
	return warnings
}
