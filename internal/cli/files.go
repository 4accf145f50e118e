package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A fileSet is the inputs and outputs of one command. It checks them before
// the work starts, and publishes no output until all are whole.
type fileSet struct {
	compressors int    // goroutines that one compressed output may use
	tempDir     string // for a draft whose own folder takes no file

	inputs     []inputFile
	readsStdin bool
	outputs    []*outputFile
}

type inputFile struct {
	flag, name string
	info       fs.FileInfo
}

// An outputFile is the writer for one output flag.
type outputFile struct {
	flag, name string
	destination

	sink       io.Writer // one of the next two
	draft      *draft
	inPlace    *os.File
	compressor io.WriteCloser // in front of sink, or nil
}

// addInputs checks that the files are there. It does not open them, which would
// disturb a named pipe. Inputs are added before outputs.
func (s *fileSet) addInputs(flag string, names []string) error {
	for _, name := range names {
		if err := s.addInput(flag, name); errors.Is(err, errStdinTwice) {
			return badOption(flag, "%v", err)
		} else if err != nil {
			return fmt.Errorf("-%s %s: %w", flag, name, err)
		}
	}
	return nil
}

var errStdinTwice = errors.New("standard input can be read only once: give - once")

func (s *fileSet) addInput(flag, name string) error {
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
	s.inputs = append(s.inputs, inputFile{flag, name, info})
	return nil
}

// createResult returns the output of -out, which is standard output by default.
func (s *fileSet) createResult(name string) (*outputFile, error) {
	return s.create("out", cmp.Or(name, standardStream))
}

// create returns the output of a flag, or nil if it was not given.
func (s *fileSet) create(flag, name string) (*outputFile, error) {
	if name == "" {
		return nil, nil
	}
	out := &outputFile{flag: flag, name: name}
	var err error
	if out.destination, err = locate(name); err != nil {
		return nil, out.explain(err)
	}
	if err := s.checkDistinct(out); err != nil {
		return nil, err
	}
	if out.replaceable() {
		out.draft, err = newDraft(out.path, out.info, cmp.Or(s.tempDir, os.TempDir()))
		out.sink = out.draft
	} else {
		out.inPlace, err = out.openInPlace()
		out.sink = out.inPlace
	}
	if err != nil {
		return nil, out.explain(err)
	}
	s.outputs = append(s.outputs, out)
	if out.compressor, err = newCompressor(out.sink, name, max(s.compressors, 1)); err != nil {
		return nil, err
	}
	return out, nil
}

func (s *fileSet) checkDistinct(out *outputFile) error {
	for _, in := range s.inputs {
		if in.info.Mode().IsRegular() && os.SameFile(in.info, out.info) {
			return badOption(out.flag, "%s is also the input -%s %s: write to another file", out.label(), in.flag, in.name)
		}
	}
	for _, other := range s.outputs {
		if out.collides(other.destination) {
			return badOption(out.flag, "%s is also where -%s goes: give each its own file", out.label(), other.flag)
		}
	}
	return nil
}

// commit finishes every output, and then gives each its name.
func (s *fileSet) commit() error {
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

// discard drops what was not committed. A compressor is left without its
// trailer, so that a reader at the end of a pipe sees a cut stream.
func (s *fileSet) discard() {
	for _, out := range s.outputs {
		if out.draft != nil {
			out.draft.discard()
		}
	}
}

func (out *outputFile) Write(p []byte) (int, error) {
	w := out.sink
	if out.compressor != nil {
		w = out.compressor
	}
	n, err := w.Write(p)
	return n, out.explain(err)
}

// flush writes what the compressor holds back. Nothing may be written after it.
func (out *outputFile) flush() error {
	if out.compressor == nil {
		return nil
	}
	return out.explain(out.compressor.Close())
}

func (out *outputFile) seal() error {
	if out.draft != nil {
		return out.draft.seal()
	}
	if out.inPlace == os.Stdout { // other outputs may share it
		return nil
	}
	return out.inPlace.Close()
}

func (out *outputFile) label() string {
	if out.name == standardStream {
		return "standard output"
	}
	return out.name
}

// explain names the output in an error, if there is one.
func (out *outputFile) explain(err error) error {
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

// checkTempDir learns now, not after an hour's work, whether dir takes a file.
func checkTempDir(dir string) error {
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
