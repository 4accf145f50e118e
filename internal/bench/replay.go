package main

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
)

// These rows simulate more cores than the machine has. The simulator records a run
// with that many workers, and replays it; join/internal/timeline says how, and
// what that leaves out.

const (
	simulatorPackage = "seqjoin/join/internal/timeline/simulate"
	recordName       = "record"
	manyCores        = 64
)

// simulatedCores holds the simulation against a real run, and then tries dense data.
func simulatedCores(b *bench) ([]*result, error) {
	const tolerance = 0.1
	actual, err := b.inTurn(b.ours(proteins85, runExact))
	if err != nil {
		return nil, err
	}
	simulated, err := b.simulate(proteins85, runExact, 2)
	if err != nil {
		return nil, err
	}
	ratio := simulated.noteRatio(actual[0], "the real run")
	simulated.want(max(ratio-1, 1-ratio) <= tolerance, "%.2f× the time of the real run, goal within %.0f%%", ratio, 100*tolerance)
	dense, err := b.onManyCores(workload{file: "amplicons-dense.fa", threshold: "-lambda 0.03"}, 20, "cluster", "cluster -method components")
	if err != nil {
		return nil, err
	}
	return slices.Concat(actual, []*result{simulated}, dense), checkSameBytes(actual[0], simulated)
}

func simulatedTenfold(b *bench) ([]*result, error) {
	return b.onManyCores(workload{file: "swissprot-x10.fa", threshold: proteins85.threshold}, 40, runExact, runMRSF)
}

// onManyCores compares each command's simulation with a real run on one thread.
func (b *bench) onManyCores(w workload, leastGain float64, commands ...string) (all []*result, err error) {
	for _, command := range commands {
		actual, err := b.inTurn(b.ours(w, command+" -threads 1"))
		if err != nil {
			return nil, err
		}
		simulated, err := b.simulate(w, command, manyCores)
		if err == nil {
			err = checkSameBytes(actual[0], simulated)
		}
		if err != nil {
			return nil, err
		}
		gain := actual[0].median() / simulated.median()
		simulated.note("%.1f× as fast as one thread", gain)
		simulated.want(gain >= leastGain, "%.1f× as fast as one thread, goal at least %.0f×", gain, leastGain)
		all = append(all, actual[0], simulated)
	}
	return all, nil
}

// simulate returns a recorded run, with the time of its replay in place of its own.
func (b *bench) simulate(w workload, words string, cores int) (*result, error) {
	simulator := filepath.Join(b.rowScratch, "simulate")
	if err := command(b.ctx, "", "go", "build", "-o", simulator, simulatorPackage).Run(); err != nil {
		return nil, fmt.Errorf("building the simulator: %w", err)
	}
	p := b.ours(w, fmt.Sprintf("%s -threads %d", words, cores))
	p.label, p.argv = fmt.Sprintf("%s, simulated on %d cores", p.label, cores), slices.Concat([]string{simulator, "record", recordName}, p.argv[1:])
	r, err := b.once(p)
	if err != nil {
		return nil, err
	}
	report, err := command(b.ctx, r.folder, simulator, "replay", recordName, strconv.Itoa(cores)).Output()
	if err == nil {
		_, err = fmt.Fscan(bytes.NewReader(report), &r.seconds[0])
	}
	return r, err
}
