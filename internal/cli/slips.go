package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"seqjoin/fasta"
	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

// Some commands run without a fault, and yet are unlikely to be what was meant. Each
// function here returns a warning for one such slip, or "".

// mostlyUnmatched is for reads of which hardly any found a cluster. Proteins are often new to their references.
func mostlyUnmatched(o *cluster.Options, s *job.Stats) string {
	const most, enoughRecords = 0.9, 100
	records := s.Records - s.References
	if s.Alphabet != fasta.Nucleotide || records < enoughRecords || float64(s.Unmatched) < most*float64(records) {
		return ""
	}
	var mends []string
	switch {
	case o.Method == cluster.Unoise:
		return "nearly all records are unmatched, since few have -min-count copies: trim the reads to the same ends, and filter them by quality"
	case o.OneWay:
		mends = append(mends, "drop -one-way if a reference lies within its read")
	case !o.Contain && !o.Hamming:
		mends = append(mends, "add -contain if reads and references differ in length")
	}
	if !o.BothStrands {
		mends = append(mends, "add -strand both if the reads may be of the other strand")
	}
	return "nearly all records match no reference: " + strings.Join(append(mends, "or loosen the threshold"), ", ")
}

// unmergedMates is for the two files of paired reads, which would be two samples.
func unmergedMates(inputs []fasta.Source) string {
	names := map[string]bool{}
	for _, in := range inputs {
		names[in.Name] = true
	}
	for _, in := range inputs {
		if at := strings.LastIndex(in.Name, "_R1"); at >= 0 {
			if mate := in.Name[:at] + "_R2" + in.Name[at+len("_R1"):]; names[mate] {
				return fmt.Sprintf("%s and %s count as two samples: if they are the mates of paired reads, merge them first", in.Name, mate)
			}
		}
	}
	return ""
}

// rowsNamedFASTA is for an -out that seems to expect the representatives.
func rowsNamedFASTA(out string) string {
	if !namesFASTA(out) {
		return ""
	}
	return "-out gets a table, although " + out + " is named as FASTA: the sequences are written by -representatives"
}

// stalePart is for a file of an earlier split, which would share records with the new parts.
// Known are the files that this run reads or writes.
func stalePart(folder, extension string, known []string) string {
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed may still be written to
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if filepath.Ext(path) == extension && !slices.ContainsFunc(known, func(other string) bool { return sameFile(path, other) }) {
			return path + " is no part of this split: if an earlier one left it, remove it, since it shares records with the new parts"
		}
	}
	return ""
}

func sameFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(x, y)
}

// warnOf passes on those that are not "".
func (x *execution) warnOf(slips ...string) {
	x.console.WarnAll(slices.DeleteFunc(slips, func(slip string) bool { return slip == "" }))
}
