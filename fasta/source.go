package fasta

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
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
	name := filepath.Base(s.Name)
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz", ".bgz", ".bz2", ".xz", ".zst", ".lz4":
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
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
