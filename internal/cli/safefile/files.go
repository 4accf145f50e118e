// Package safefile checks a command's files before its work starts, and writes
// outputs that appear whole or not at all.
package safefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"seqjoin/join/job"
)

// A Set is the inputs and outputs of one command. It checks them before
// the work starts, and publishes no output until all are whole.
type Set struct {
	Compressors int          // goroutines that one compressed output may use
	TempDir     string       // for a draft whose own folder takes no file
	Warn        func(string) // or nil

	inputs     []inputFile
	readsStdin bool
	outputs    []*Output
	folders    []string // that were made for them
}

type inputFile struct {
	flag, name string
	info       fs.FileInfo
}

// An Output is the writer for one output flag.
type Output struct {
	flag, name string
	destination

	sink       io.Writer // one of the next two
	draft      *draft
	inPlace    *os.File
	compressor io.WriteCloser // in front of sink, or nil
}

// AddInputs checks that the files are there. It does not open them, which would
// disturb a named pipe. Inputs are added before outputs.
func (s *Set) AddInputs(flag string, names []string) error {
	for _, name := range names {
		if err := s.AddInput(flag, name); errors.Is(err, errStdinTwice) {
			return &job.OptionError{Option: flag, Problem: err.Error()}
		} else if err != nil {
			return fmt.Errorf("-%s %s: %w", flag, name, err)
		}
	}
	return nil
}

var errStdinTwice = errors.New("standard input can be read only once: give - once")

// AddInput is AddInputs for one file, whose error the caller puts in context.
func (s *Set) AddInput(flag, name string) error {
	info, err := os.Stat(name)
	if name == standardStream {
		if s.readsStdin {
			return errStdinTwice
		}
		s.readsStdin = true
		info, err = os.Stdin.Stat()
	}
	if err != nil {
		return systemCause(err)
	}
	if info.IsDir() && flag == "in" {
		return errors.New("is a directory: name its files, one a line, in the file of -in-list")
	}
	s.inputs = append(s.inputs, inputFile{flag, name, info})
	return nil
}

// CreateResult returns the output of -out, which is standard output by default.
func (s *Set) CreateResult(name string) (*Output, error) {
	return s.Create("out", cmp.Or(name, standardStream))
}

// Create returns the output of a flag, or nil if it was not given.
func (s *Set) Create(flag, name string) (*Output, error) {
	if name == "" {
		return nil, nil
	}
	out := &Output{flag: flag, name: name}
	var err error
	if out.destination, err = locate(name); err != nil {
		return nil, out.explain(err)
	}
	if err := s.checkDistinct(out); err != nil {
		return nil, err
	}
	if out.replaceable() {
		out.draft, err = newDraft(out.path, out.info, cmp.Or(s.TempDir, os.TempDir()))
		out.sink = out.draft
	} else {
		out.inPlace, err = out.openInPlace()
		out.sink = out.inPlace
	}
	if err != nil {
		return nil, out.explain(err)
	}
	s.outputs = append(s.outputs, out)
	if out.compressor, err = s.newCompressor(out); err != nil {
		return nil, err
	}
	return out, nil
}

// CreateFolder makes the folder of a flag, unless it is there.
func (s *Set) CreateFolder(flag, name string) error {
	name = filepath.Clean(name)
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil
	} else if parent := filepath.Dir(name); errors.Is(err, fs.ErrNotExist) && parent != name {
		if err := s.CreateFolder(flag, parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(name, 0o777); err != nil {
		return fmt.Errorf("-%s %s: cannot make this folder: %w", flag, name, systemCause(err))
	}
	s.folders = append(s.folders, name)
	return nil
}

func (s *Set) checkDistinct(out *Output) error {
	for _, in := range s.inputs {
		if in.info.Mode().IsRegular() && os.SameFile(in.info, out.info) {
			return out.refuse("%s is also the input -%s %s: write to another file", out.label(), in.flag, in.name)
		}
	}
	for _, other := range s.outputs {
		if out.collides(other.destination) {
			return out.refuse("%s is also where -%s goes: give each its own file", out.label(), other.flag)
		}
	}
	return nil
}

// Commit finishes every output, and then gives each its name.
func (s *Set) Commit() error {
	for _, out := range s.outputs {
		if err := out.flush(); err != nil {
			return err
		}
	}
	for _, out := range s.outputs {
		if err := out.seal(); err != nil {
			return out.explain(err)
		}
	}
	for _, out := range s.outputs {
		if out.draft != nil {
			if err := out.draft.publish(); err != nil {
				return out.explain(err)
			}
		}
	}
	return nil
}

// Discard drops what was not committed. A compressor is left without its
// trailer, so that a reader at the end of a pipe sees a cut stream.
func (s *Set) Discard() {
	for _, out := range s.outputs {
		if out.draft != nil {
			out.draft.discard()
		}
	}
	for _, folder := range slices.Backward(s.folders) {
		_ = os.Remove(folder) // it stays if anything is in it
	}
}

func (out *Output) Write(p []byte) (int, error) {
	w := out.sink
	if out.compressor != nil {
		w = out.compressor
	}
	n, err := w.Write(p)
	return n, out.explain(err)
}

// flush writes what the compressor holds back. Nothing may be written after it.
func (out *Output) flush() error {
	if out.compressor == nil {
		return nil
	}
	return out.explain(out.compressor.Close())
}

func (out *Output) seal() error {
	if out.draft != nil {
		return out.draft.seal()
	}
	if out.inPlace == os.Stdout { // other outputs may share it
		return nil
	}
	return out.inPlace.Close()
}

// MayReachScreen reports whether the output is something other than a regular file.
func (out *Output) MayReachScreen() bool { return out.info != nil && !out.info.Mode().IsRegular() }

// refuse returns the usage error of an output that cannot go where it was sent.
func (out *Output) refuse(format string, args ...any) error {
	return &job.OptionError{Option: out.flag, Problem: fmt.Sprintf(format, args...)}
}

func (out *Output) label() string {
	if out.name == standardStream {
		return "standard output"
	}
	return out.name
}

// explain names the output in an error, if there is one.
func (out *Output) explain(err error) error {
	if err == nil {
		return nil
	}
	err = systemCause(err)
	if out.draft != nil && diskIsFull(err) {
		err = fmt.Errorf("%w: make room in %s, or write elsewhere", err, out.draft.folder)
	}
	if out.name == standardStream {
		return fmt.Errorf("standard output: %w", err)
	}
	return fmt.Errorf("-%s %s: %w", out.flag, out.name, err)
}

// CheckTempDir learns now, not after an hour's work, whether dir takes a file.
func CheckTempDir(dir string) error {
	probe, err := newDraft(filepath.Join(dir, "probe"), nil, dir)
	if err != nil {
		return fmt.Errorf("cannot write temporary files in %s: %w: give -tmp a folder that you can write to", dir, systemCause(err))
	}
	probe.discard()
	return nil
}

// systemCause strips an error of the operation and path, which for a draft
// would mean nothing to the user.
func systemCause(err error) error {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		return onPath.Err
	}
	if onLink, ok := errors.AsType[*os.LinkError](err); ok {
		return onLink.Err
	}
	return err
}
