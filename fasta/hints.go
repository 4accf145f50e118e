package fasta

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"seqjoin/internal/annotation"
)

// Some inputs are read without a fault, and yet not as their owner meant: the counts or
// samples are in a place that no flag has named, or two files cannot be compared. No one
// record shows that. So the hints watch the batches in order, each only as long as it
// can learn something, and warn with the flag to use.

type hints struct {
	alphabets map[Alphabet]string // the first file that looks like each
	alleles   alleleHint
	suffixes  suffixHint
	samples   sampleHint
}

// newHints takes over what an earlier reader has seen, if there is one.
func newHints(o *Options) *hints {
	h := &hints{alphabets: map[Alphabet]string{}, alleles: alleleHint{values: map[geneInColumn]string{}}}
	if o.After != nil {
		maps.Copy(h.alphabets, o.After.hints.alphabets)
		maps.Copy(h.alleles.values, o.After.hints.alleles.values)
		h.alleles.warned = o.After.hints.alleles.warned
	}
	h.suffixes.ruledOut = !o.KeepSizes || o.SizeFrom != ""
	h.samples.ruledOut = !o.KeepSamples || o.SampleFrom != ""
	return h
}

// watch returns the warnings that a batch gives cause for.
func (h *hints) watch(p *parser) (warnings []string) {
	if len(p.records) == 0 {
		return nil
	}
	if kind := p.style.looksLike; kind != Auto && h.alphabets[kind] == "" {
		if h.alphabets[kind] = p.file; h.mixedAlphabets() {
			warnings = append(warnings, fmt.Sprintf("%s looks like nucleotides and %s like proteins, so they will have no true pair: translate the nucleotides first",
				h.alphabets[Nucleotide], h.alphabets[Protein]))
		}
	}
	if warning := h.alleles.watch(p); warning != "" {
		warnings = append(warnings, warning)
	}
	h.suffixes.watch(p)
	h.samples.watch(p)
	return warnings
}

func (h *hints) mixedAlphabets() bool {
	return h.alphabets[Nucleotide] != "" && h.alphabets[Protein] != ""
}

// closing returns the warnings that have to wait for the end of the input.
func (h *hints) closing() []string {
	return slices.DeleteFunc([]string{h.suffixes.warning(), h.samples.warning()}, func(warning string) bool { return warning == "" })
}

// An alleleHint looks for two values of a group column that are one gene.
type alleleHint struct {
	values map[geneInColumn]string // the first of each
	rows   int
	warned bool
}

type geneInColumn struct {
	column int
	gene   string
}

func (h *alleleHint) watch(p *parser) (warning string) {
	const mostRows = 20_000 // a repertoire has shown its genes by then
	if p.Columns.GroupBy != "" || len(p.Columns.Groups) == 0 || h.warned {
		return ""
	}
	for i := 0; i < len(p.records) && h.rows < mostRows; i, h.rows = i+1, h.rows+1 {
		for column, rest := 0, p.records[i].Group; len(rest) > 0; column++ {
			var value []byte
			value, rest = cutValue(rest)
			gene := geneOf(value)
			if !isReceptorGene(gene) && bytes.IndexByte(value, '*') < 0 {
				continue
			}
			first, seen := h.values[geneInColumn{column, string(gene)}]
			if !seen {
				h.values[geneInColumn{column, string(gene)}] = string(value)
			} else if h.warned = first != string(value); h.warned {
				return fmt.Sprintf("%s: %s and %s in the column %q are two groups, though of one gene: -group-by gene joins them, and -group-by text keeps them apart",
					p.file, quote([]byte(first)), quote(value), p.Columns.Groups[column])
			}
		}
	}
	return ""
}

// ownID returns that of a record without what Options.FileIDs has put before it.
func (p *parser) ownID(record int) []byte {
	return bytes.TrimPrefix(p.records[record].ID, []byte(p.idPrefix))
}

// A suffixHint looks for Swarm's "name_N". Many IDs end in a serial number instead,
// but then their names repeat, or the numbers count up.
type suffixHint struct {
	ruledOut bool
	names    map[string]bool // of the latest source
	source   int
	records  int
	last     int64
	jumps    bool // some number is not the next after the one before
	largest  int64
	example  string
}

func (h *suffixHint) watch(p *parser) {
	const mostRecords = 2000
	for i := 0; i < len(p.records) && h.records < mostRecords && !h.ruledOut; i, h.records = i+1, h.records+1 {
		if h.names == nil || h.source != p.source {
			h.names, h.source = map[string]bool{}, p.source
		}
		id := p.ownID(i)
		digits, found := annotation.Suffix(id, len(id))
		size, _ := wholeNumber(digits)
		name := string(bytes.TrimSuffix(id, digits))
		h.ruledOut = !found || digits[0] == '0' || p.records[i].Size != noSize || h.names[name]
		h.names[name], h.jumps, h.last = true, h.jumps || h.records > 0 && size != h.last+1, size
		if size > h.largest {
			h.largest, h.example = size, quote(id)
		}
	}
}

func (h *suffixHint) warning() string {
	if h.ruledOut || !h.jumps || h.largest < 2 {
		return ""
	}
	return "no record has a size=N, so each counts as 1; if IDs such as " + h.example + " end in their abundance, as Swarm's do, add -size-from suffix"
}

// A sampleHint looks for IDs such as "gut.1", "gut.2" and "soil.1" in one file.
type sampleHint struct {
	ruledOut            bool
	latest              []byte // name
	firstSource, source int
	records             int
	names               map[string]bool
	example             string // of two names in one source
}

func (h *sampleHint) watch(p *parser) {
	const mostNames = 10_000 // more are no samples
	for i := 0; i < len(p.records) && !h.ruledOut; i++ {
		id := annotation.Name(p.ownID(i))
		name := annotation.LeadingName(id)
		// Several files are samples in themselves, unless the IDs are just as relabelling leaves them.
		numbered := len(id) > len(name)+1 && len(bytes.Trim(id[len(name)+1:], "0123456789")) == 0
		h.ruledOut = len(p.records[i].Samples) > 0 || len(name) == 0 || len(name) == len(id) || h.records > 0 && p.source != h.firstSource && !numbered
		if h.records++; h.records == 1 {
			h.names, h.firstSource = map[string]bool{}, p.source
		} else if bytes.Equal(name, h.latest) {
			continue
		} else if h.source == p.source && h.example == "" {
			h.example = quote(h.latest) + " and " + quote(name)
		}
		h.names[string(name)], h.latest, h.source = true, append(h.latest[:0], name...), p.source
		h.ruledOut = h.ruledOut || len(h.names) > mostNames
	}
}

func (h *sampleHint) warning() string {
	if h.ruledOut || h.example == "" || len(h.names) == h.records {
		return ""
	}
	return "no record has a ;sample=, so each file is one sample; if the names that start the IDs are samples, such as " + h.example + ", add -sample-from id"
}
