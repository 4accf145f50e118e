package main

import (
	"errors"
	"path/filepath"
	"strings"

	"seqjoin/editdist"
)

// tenfold measures a command on Swiss-Prot, and on ten times as many proteins.
func (b *bench) tenfold(command, threshold string, most float64) ([]*result, error) {
	r, err := b.inTurn(b.ours(workload{file: "swissprot.fa", threshold: threshold}, command),
		b.ours(workload{file: "swissprot-x10.fa", threshold: threshold}, command))
	if err == nil {
		r[1].wantAtMost(most, r[0], "a tenth")
	}
	return r, err
}

func tenfoldPairs(b *bench) ([]*result, error) {
	r, err := b.tenfold(runExact, proteins85.threshold, 13)
	if err != nil {
		return nil, err
	}
	return r, errors.Join(checkPairs(r[0], proteins85), checkPairs(r[1], workload{pairs: 24_592_450}))
}

func tenfoldSampled(b *bench) ([]*result, error) {
	r, err := b.tenfold(runMRSF, proteins85.threshold, 11)
	if err != nil {
		return nil, err
	}
	return r, errors.Join(checkPairs(r[0], workload{}), checkPairs(r[1], workload{}))
}

func tenfoldClusters(command, threshold string, most float64) measurer {
	return func(b *bench) ([]*result, error) {
		r, err := b.tenfold(command, threshold, most)
		if err != nil {
			return nil, err
		}
		return r, errors.Join(checkClusters(r[0], workload{}), checkClusters(r[1], workload{}))
	}
}

// generate writes a file that lasts for the row.
func (b *bench) generate(name, flags string) (string, error) {
	r, err := b.once(program{argv: append([]string{b.seqjoin, "generate"}, strings.Fields(flags)...), stdout: name})
	return filepath.Join(r.folder, name), err
}

// awkwardShapes each strain another part of a small budget.
func awkwardShapes(b *bench) (all []*result, err error) {
	for _, shape := range []struct{ name, generate, command, threshold string }{
		{"one-family.fa", "-clusters 1 -size 5000 -divergence 0.05", "run", ""},
		{"peptides.fa", "-clusters 1000 -size 10 -noise 10000000 -length 20", runExact, ""},
		{"long-reads.fa", "-clusters 500 -size 10 -length 10000 -divergence 0.1 -alphabet nucleotide", "run", "-lambda 0.2"},
		{"copies.fa", "-clusters 1 -size 1000000 -divergence 0", "cluster", ""},
	} {
		w := workload{threshold: shape.threshold}
		if w.file, err = b.generate(shape.name, shape.generate); err != nil {
			return nil, err
		}
		r, err := b.inTurn(b.ours(w, shape.command+" -memory 256M"))
		if err != nil {
			return nil, err
		}
		check := checkPairs
		if shape.command == "cluster" {
			check = checkClusters
		}
		if err := check(r[0], w); err != nil {
			return nil, err
		}
		r[0].wantPeakUnder(282 * mebibyte)
		all = append(all, r...)
	}
	return all, nil
}

// withAndWithout measures a command, then the same with flags that must not change its output.
func (b *bench) withAndWithout(w workload, command string, variants ...string) ([]*result, error) {
	programs := []program{b.ours(w, command)}
	for _, flags := range variants {
		programs = append(programs, b.ours(w, command+" "+flags))
	}
	r, err := b.inTurn(programs...)
	if err != nil {
		return nil, err
	}
	return r, checkSameBytes(r[0], r[1:]...)
}

func underSmallBudget(b *bench) ([]*result, error) {
	r, err := b.withAndWithout(proteins85, runMRSF, "-memory 256M")
	if err == nil {
		r[1].wantAtMost(2, r[0], "ample memory")
		r[1].wantPeakUnder(282 * mebibyte)
	}
	return r, err
}

func otherThreads(b *bench) (all []*result, err error) {
	for _, job := range []struct {
		workload
		command string
	}{{proteins85, runMRSF}, {proteins85, runExact}, {rRNA95, "cluster"}} {
		r, err := b.withAndWithout(job.workload, job.command, "-threads 1", "-threads 64")
		if err != nil {
			return nil, err
		}
		ratio := r[1].noteRatio(r[0], "two threads")
		r[1].want(ratio >= 1.8, "%.2f× the time of two threads, goal at least 1.8×", ratio)
		r[2].wantAtMost(1.2, r[0], "two threads")
		all = append(all, r...)
	}
	return all, nil
}

func eachKernel(b *bench) ([]*result, error) {
	var programs []program
	kernels := editdist.Kernels()
	for _, kernel := range kernels {
		p := b.ours(proteins85, runMRSF)
		p.label += ", kernel " + string(kernel)
		p.env = []string{"SEQJOIN_KERNEL=" + string(kernel)}
		programs = append(programs, p)
	}
	r, err := b.inTurn(programs...)
	if err != nil {
		return nil, err
	}
	last := len(r) - 1
	for _, slower := range r[:last] {
		slower.noteRatio(r[last], string(kernels[last]))
	}
	return r, checkSameBytes(r[last], r[:last]...)
}
