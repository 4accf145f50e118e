package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// unpack downloads a package, once a run, and returns the folder of its files.
func (b *bench) unpack(name string) (string, error) {
	root := filepath.Join(b.scratch, name)
	if _, err := os.Stat(root); err == nil {
		return root, nil
	}
	if err := command(b.ctx, b.scratch, "apt-get", "download", "-qq", name).Run(); err != nil {
		return "", fmt.Errorf("apt-get download %s (after apt-get update?): %w", name, err)
	}
	archives, err := find(b.scratch, name+"_*.deb")
	if err != nil {
		return "", err
	}
	return root, command(b.ctx, b.scratch, "dpkg", "-x", archives[0], root).Run()
}

// findInPackage is find among the files of a Debian package.
func (b *bench) findInPackage(name, pattern string) ([]string, error) {
	root, err := b.unpack(name)
	if err != nil {
		return nil, err
	}
	return find(root, pattern)
}

// find returns the paths that end in the pattern, in lexical order: at least one.
func find(root, pattern string) (paths []string, err error) {
	depth := strings.Count(pattern, "/") + 1
	err = filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		parts := strings.Split(path, "/")
		if ok, _ := filepath.Match(pattern, filepath.Join(parts[max(0, len(parts)-depth):]...)); ok {
			paths = append(paths, path)
		}
		return err
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("no %s in %s", pattern, root)
	}
	return paths, err
}

func (b *bench) eachBlastRecord(database string, visit recordVisitor) error {
	err := b.eachRecord([]string{"blastdbcmd", "-db", database, "-entry", "all"}, visit)
	if errors.Is(err, exec.ErrNotFound) {
		return fmt.Errorf("%w: apt-get install ncbi-blast+", err)
	}
	return err
}

// eachRecord reads the FASTA that a command prints.
func (b *bench) eachRecord(argv []string, visit recordVisitor) error {
	cmd := command(b.ctx, b.scratch, argv...)
	text, err := cmd.StdoutPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	err = splitRecords(text, visit)
	_ = text.Close() // ends a command that has more to print
	return cmp.Or(err, cmd.Wait())
}
