package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// These rows are MRSF-join's synthetic runs: the same families, hidden in ever more
// unrelated sequences. Each of those takes a kilobyte of disk.

const mostTimesMD5, mostSpilled = 5, 0.4

// amidNoise is a tenth of the largest run, in little memory.
func amidNoise(b *bench) (_ []*result, err error) {
	var inputs [3]workload
	for i, noise := range []int{5_000_000, 500_000, 0} {
		if inputs[i].file, err = b.familiesInNoise(noise); err != nil {
			return nil, err
		}
	}
	const command = "run -memory 1G"
	whole, tenth, families := inputs[0], inputs[1], inputs[2]
	r, err := b.inTurn(b.ours(whole, command).with("-stats", statsName), b.ours(tenth, command), b.peer(whole, "md5sum", "md5sum FILE"))
	if err != nil {
		return nil, err
	}
	piped, err := b.once(b.ours(whole, command).with("-stats", statsName).throughPipe())
	if err != nil {
		return nil, err
	}
	r[0].wantAtMost(mostTimesMD5, r[2], "md5sum")
	r[0].wantAtMost(12, r[1], "a tenth of the noise")
	r[0].wantPeakUnder(1.1 * gigabyte)
	_, err = noteSpilled(piped, whole)
	return slices.Insert(r, 1, piped), cmp.Or(err, wantLittleSpilled(r[0], whole), checkSameBytes(r[0], piped), b.checkRecallOf(r[0], families, 0.998))
}

// papersExperiment is the largest run, or a part of it.
func papersExperiment(noise int) measurer {
	return func(b *bench) (_ []*result, err error) {
		var whole, families workload
		if whole.file, err = b.familiesInNoise(noise); err != nil {
			return nil, err
		}
		if families.file, err = b.familiesInNoise(0); err != nil {
			return nil, err
		}
		r, err := b.inTurn(b.ours(whole, "run -memory 8G").with("-stats", statsName), b.peer(whole, "md5sum", "md5sum FILE"))
		if err != nil {
			return nil, err
		}
		r[0].wantAtMost(mostTimesMD5, r[1], "md5sum")
		return r, cmp.Or(wantLittleSpilled(r[0], whole), b.checkRecallOf(r[0], families, 0.998))
	}
}

func (b *bench) familiesInNoise(noise int) (string, error) {
	return b.generate(fmt.Sprintf("noise-%d.fa", noise), fmt.Sprintf("-clusters 1000 -size 100 -length 1000 -noise %d", noise))
}

// throughPipe gives seqjoin its -in on standard input.
func (p program) throughPipe() program {
	at := slices.Index(p.argv, "-in") + 1
	p.piped, p.label, p.argv = p.argv[at], p.label+", through a pipe", slices.Clone(p.argv)
	p.argv[at] = "-"
	return p
}

// noteSpilled returns what a run with -stats has spilled, as a share of its generated input.
func noteSpilled(r *result, w workload) (share float64, err error) {
	var stats struct {
		Spilled int64 `json:"spilled_bytes"`
	}
	text, err := os.ReadFile(filepath.Join(r.folder, statsName))
	if err := cmp.Or(err, json.Unmarshal(text, &stats)); err != nil {
		return 0, err
	}
	input, err := os.Stat(w.file)
	if err != nil {
		return 0, err
	}
	share = float64(stats.Spilled) / float64(input.Size())
	r.note("spilled %.2f of the input", share)
	return share, nil
}

func wantLittleSpilled(r *result, w workload) error {
	share, err := noteSpilled(r, w)
	r.want(share <= mostSpilled, "spilled %.2f of the input, goal at most %g", share, mostSpilled)
	return err
}
