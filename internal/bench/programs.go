package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const (
	ownName = "seqjoin"
	threads = "2"
)

// input returns the path of a cached workload, or of a generated one.
func (b *bench) input(w workload) string {
	if filepath.IsAbs(w.file) {
		return w.file
	}
	return filepath.Join(b.data, w.file)
}

// ours is seqjoin with a command and its flags, on two threads unless they say otherwise.
func (b *bench) ours(w workload, command string) program {
	words := strings.Fields(command + " " + w.threshold)
	p := program{
		name:  ownName,
		label: fmt.Sprintf("`%s` on %s", strings.Join(words, " "), filepath.Base(w.file)),
		argv:  slices.Concat([]string{b.seqjoin}, words, []string{"-in", b.input(w), "-quiet"}),
		// With -out, seqjoin would wait until the disk has the file, which no peer does.
		stdout: outputName,
	}
	if !slices.Contains(words, "-threads") {
		p.argv = append(p.argv, "-threads", threads)
	}
	return p
}

// with adds a flag that names a file, which the label leaves out.
func (p program) with(flag, path string) program {
	p.argv = append(slices.Clip(p.argv), flag, path)
	return p
}

// withRepresentatives writes them as Linclust does, and under its name for the file.
func (p program) withRepresentatives() program {
	return p.with("-representatives", representativesName)
}

// peer is another program's shell command, in which FILE stands for the input.
func (b *bench) peer(w workload, name, line string) program {
	p := program{name: name, label: "`" + line + "`", argv: []string{"sh", "-c", strings.Replace(line, "FILE", `"$0"`, 1), b.input(w)}}
	if _, err := exec.LookPath(strings.Fields(line)[0]); err != nil {
		p.skipped = "not installed"
	}
	return p
}

func (b *bench) linclust(w workload, flags string) program {
	return b.peer(w, "Linclust", "mmseqs easy-linclust FILE out tmp "+flags+" --threads "+threads)
}

// minJoinPP takes K, T, q and the shared pieces. It reads one sequence a line.
func (b *bench) minJoinPP(w workload, parameters string) (program, error) {
	parameters += " " + threads + " 1"
	p := program{name: "MinJoin++", label: "MinJoin++ `FILE " + parameters + "`"}
	if b.minJoin == "" {
		p.skipped = "MINJOINPP is not set"
		return p, nil
	}
	path := filepath.Join(b.rowScratch, "lines")
	p.argv = append([]string{b.minJoin, path}, strings.Fields(parameters)...)
	return p, writeFile(path, func(out io.Writer) error {
		return eachRecordIn(b.input(w), func(_, letters []byte) error {
			_, err := fmt.Fprintf(out, "%s\n", letters)
			return err
		})
	})
}

// noteMinJoinCount reports the count that ends MinJoin++'s output.
func noteMinJoinCount(r *result) error {
	if r.skipped != "" {
		return nil
	}
	text, err := os.ReadFile(filepath.Join(r.folder, stdoutName))
	r.note("%s pairs, counted but not written", bytes.TrimSpace(text[bytes.LastIndexByte(text, ',')+1:]))
	return err
}
