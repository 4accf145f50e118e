package safefile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// standardStream is the file name of standard input or output.
const standardStream = "-"

const noDescriptor = -1

// A destination is what an output's name leads to.
type destination struct {
	path       string      // absolute, with every link followed
	descriptor int         // one that the process was started with, or noDescriptor
	info       fs.FileInfo // nil if nothing is there yet
}

// locate follows links by hand, for two reasons: the last may point to a file
// that does not exist yet, and /dev/stdout must stay the descriptor that the
// shell opened, even when that is a regular file.
func locate(name string) (destination, error) {
	if name == standardStream {
		info, err := os.Stdout.Stat()
		return destination{descriptor: syscall.Stdout, info: info}, err
	}
	info, err := os.Stat(name) // also refuses a loop of links
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return destination{}, err
	}
	descriptors, _ := filepath.EvalSymlinks("/dev/fd")
	for {
		dir, base := filepath.Split(name)
		if base == "" || info != nil && info.IsDir() {
			return destination{}, errors.New("is a folder: give a file name")
		}
		if dir, err = realFolder(dir); err != nil {
			return destination{}, err
		}
		if descriptor, err := strconv.Atoi(base); err == nil && dir == descriptors && info != nil {
			return destination{descriptor: descriptor, info: info}, nil
		}
		path := filepath.Join(dir, base)
		if name, err = os.Readlink(path); err != nil {
			return destination{path, noDescriptor, info}, nil
		}
		if !filepath.IsAbs(name) {
			name = dir + "/" + name
		}
	}
}

// realFolder returns dir's absolute path without links. It does not clean the
// name first, since ".." after a link is not where it seems to be.
func realFolder(dir string) (string, error) {
	if !filepath.IsAbs(dir) {
		current, err := os.Getwd()
		if err != nil {
			return "", err
		}
		dir = current + "/" + dir
	}
	resolved, err := filepath.EvalSymlinks(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return "", errors.New("its folder does not exist")
	}
	return resolved, err
}

// replaceable reports whether the output can be drafted, not written in place.
func (d destination) replaceable() bool {
	return d.descriptor == noDescriptor && (d.info == nil || d.info.Mode().IsRegular())
}

// collides reports whether two outputs would spoil each other. A terminal and
// /dev/null take any number, and so do two descriptors, as after 2>&1.
func (d destination) collides(other destination) bool {
	switch {
	case d.info == nil || other.info == nil:
		return d.path == other.path
	case d.descriptor != noDescriptor && other.descriptor != noDescriptor && d.descriptor != other.descriptor:
		return false
	}
	return d.info.Mode()&fs.ModeCharDevice == 0 && os.SameFile(d.info, other.info)
}

func (d destination) openInPlace() (*os.File, error) {
	switch d.descriptor {
	case syscall.Stdout:
		return os.Stdout, nil
	case noDescriptor:
		return os.OpenFile(d.path, os.O_WRONLY, 0)
	}
	duplicate, err := unix.Dup(d.descriptor)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), ""), nil
}
