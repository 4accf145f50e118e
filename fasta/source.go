package fasta

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Source is one input. A Reader opens its sources one at a time, in turn.
type Source struct {
	Name string // for messages
	Open func() (io.ReadCloser, error)
	// MaybeFASTA lets it be FASTA or FASTQ although Options.Columns or Lines asks for
	// another format, as earlier representatives are. Columns.Groups, and Lines of
	// Text, rule that out.
	MaybeFASTA bool
	// Label, if not empty, is its Stem.
	Label string
}

// File returns the source for a file name, which is never taken for a command
// or a URL. "-" is standard input, which stays open.
func File(path string) Source {
	if path == "-" {
		return Source{Name: "standard input", Open: func() (io.ReadCloser, error) { return io.NopCloser(os.Stdin), nil }}
	}
	return Source{Name: path, Open: func() (io.ReadCloser, error) { return os.Open(path) }}
}

// Stem returns the source's name without its folder and extensions: that of a
// compression, if any, and one more. So "run1/s.1.fq.gz" gives "s.1".
func (s Source) Stem() string {
	if s.Label != "" {
		return s.Label
	}
	name := filepath.Base(s.Name)
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz", ".bgz", ".bgzf", ".bz2", ".xz", ".zst", ".lz4":
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}

// TellApart returns the sources, with a Label for those that would share a stem. It is the
// folder in which their names differ: "a" and "b" for a/outs/contigs.fa and b/outs/contigs.fa.
// Where that is not enough, the stem follows it, and then the whole name of the file.
// A file that is given twice keeps its stem. A Reader does this to its own sources.
func TellApart(sources []Source) []Source {
	sources = slices.Clone(sources)
	byStem := map[string][]int{}
	for i, s := range sources {
		byStem[s.Stem()] = append(byStem[s.Stem()], i)
	}
	if len(byStem) == len(sources) {
		return sources
	}
	folders := make([]string, len(sources))
	var sharing []int
	for _, group := range byStem {
		if len(group) > 1 {
			nameFolders(sources, group, folders)
			sharing = append(sharing, group...)
		}
	}
	for _, label := range []func(folder string, s Source) string{
		func(folder string, s Source) string { return cmp.Or(folder, s.Stem()) },
		func(folder string, s Source) string { return strings.TrimPrefix(folder+"_"+s.Stem(), "_") },
		func(folder string, s Source) string { return strings.TrimPrefix(folder+"_"+filepath.Base(s.Name), "_") },
	} {
		labelled := slices.Clone(sources)
		for _, i := range sharing {
			labelled[i].Label = label(folders[i], sources[i])
		}
		if differInStems(labelled) {
			return labelled
		}
	}
	return sources
}

func differInStems(sources []Source) bool {
	names := map[string]string{}
	for _, s := range sources {
		if name, seen := names[s.Stem()]; seen && name != filepath.Clean(s.Name) {
			return false
		}
		names[s.Stem()] = filepath.Clean(s.Name)
	}
	return true
}

// nameFolders gives each source of a group the nearest of its folders in which all differ
// or, failing that, all those in which any do.
func nameFolders(sources []Source, group []int, names []string) {
	var paths [][]string // from the file outwards
	depth := 0
	for _, i := range group {
		path := slices.DeleteFunc(strings.Split(filepath.Dir(sources[i].Name), string(filepath.Separator)), func(folder string) bool {
			return folder == "" || folder == "." || folder == ".."
		})
		slices.Reverse(path)
		paths, depth = append(paths, path), max(depth, len(path))
	}
	for level := range depth {
		folders := make([]string, len(group))
		for member, path := range paths {
			if level < len(path) {
				folders[member] = path[level]
			}
		}
		distinct := len(slices.Compact(slices.Sorted(slices.Values(folders))))
		for member, i := range group {
			if distinct == len(group) {
				names[i] = folders[member]
			} else if distinct > 1 {
				names[i] = strings.Trim(folders[member]+"_"+names[i], "_")
			}
		}
		if distinct == len(group) {
			return
		}
	}
}

// idPrefix is what Options.FileIDs puts before each ID. White space would end the ID.
func (s Source) idPrefix() string {
	stem := []byte(s.Stem())
	for i, c := range stem {
		if c == ' ' || isControl(c) {
			stem[i] = '_'
		}
	}
	return string(stem) + "|"
}
