package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"seqjoin/fasta"
	"seqjoin/internal/cli/safefile"
	"seqjoin/join/job"
)

// apply copies the flags to s, and enters the inputs in files: those of -in,
// and then those of each list.
func (f *inputFlags) apply(s *job.Settings, files *safefile.Set) error {
	if f.alphabet != autoAlphabet {
		s.Alphabet = f.alphabet
	}
	s.Inputs, s.BothStrands = sources(f.paths), f.strand == "both"
	if err := files.AddInputs("in", f.paths); err != nil {
		return err
	}
	if err := files.AddInputs("in-list", f.lists); err != nil {
		return err
	}
	for _, list := range f.lists {
		err := eachListed(list, func(path string) error {
			s.Inputs = append(s.Inputs, fasta.File(path))
			return explainListed(list, path, files.AddInput("in", path))
		})
		if err != nil {
			return fmt.Errorf("-in-list %w", err)
		}
	}
	return nil
}

// eachListed calls do with each line of a list that is not blank.
func eachListed(list string, do func(path string) error) error {
	rows := fasta.NewTableReader(fasta.File(list), func(*fasta.Row) bool { return true }, fasta.Options{Memory: job.MinMemory})
	defer rows.Close()
	var batch fasta.Batch
	for empty := true; ; {
		err := rows.Read(&batch, func(row *fasta.Row) error {
			empty = false
			return do(string(bytes.Join(row.Fields, []byte{'\t'})))
		})
		switch {
		case errors.Is(err, io.EOF) && empty:
			return fmt.Errorf("%s: names no file", list)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}

// explainListed adds the likely mend to the error, if any, of a path in a list.
func explainListed(list, path string, err error) error {
	if err == nil {
		return nil
	}
	mend := ""
	if _, elsewhere := os.Stat(filepath.Join(filepath.Dir(list), path)); elsewhere == nil && errors.Is(err, os.ErrNotExist) {
		mend = ": it lies beside the list, but paths start from the current folder"
	} else if strings.IndexAny(path, ">@") == 0 {
		mend = ": a file of sequences goes after -in"
	}
	return fmt.Errorf("%.200q: %w%s", path, err, mend)
}

func sources(paths []string) []fasta.Source {
	var all []fasta.Source
	for _, path := range paths {
		all = append(all, fasta.File(path))
	}
	return all
}

// tellApart gives the sources of several flags, which are one collection, stems that differ.
func tellApart(lists ...[]fasta.Source) {
	all := fasta.TellApart(slices.Concat(lists...))
	for _, list := range lists {
		all = all[copy(list, all):]
	}
}

// sharedStem says which two of the inputs cannot be told apart by their stems, or returns "".
func sharedStem(inputs []fasta.Source) string {
	names := map[string]string{}
	for _, in := range fasta.TellApart(inputs) {
		if earlier, seen := names[in.Stem()]; seen {
			return fmt.Sprintf("%s and %s both have the stem %q", earlier, in.Name, in.Stem())
		}
		names[in.Stem()] = in.Name
	}
	return ""
}

// checkFileIDs refuses a collection in which -file-ids could not keep IDs apart.
func checkFileIDs(s *job.Settings, inputs []fasta.Source) error {
	if !s.FileIDs {
		return nil
	}
	if shared := sharedStem(inputs); shared != "" {
		return badOption("file-ids", "%s, so their IDs could still repeat: rename one, or give a link to it", shared)
	}
	return nil
}
