package join_test

import (
	"fmt"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

func TestASmallTemporaryFolderIsForeseen(t *testing.T) {
	limitShares(t, 256<<10)
	defer func(real func(string) (int64, bool)) { shuffle.FreeBytes = real }(shuffle.FreeBytes)
	text := wrapped(amidNoise(synth.Protein, 5000, 500), 80)
	files, streams := bothWays(t, text)
	for name, c := range map[string]struct {
		inputs []fasta.Source
		method join.Method
		before int // is spilled while reading
	}{"keys": {streams, join.MRSF, len(text) - 256<<10}, "matching": {files, join.MRSF, 0}, "letters": {files, join.Exact, 0}} {
		for _, free := range []int64{0, 1 << 30} {
			shuffle.FreeBytes = func(string) (int64, bool) { return free, true }
			var amounts []float64
			dir := t.TempDir()
			_, stats := run(t, join.Options{Method: c.method, Settings: job.Settings{Inputs: c.inputs, TempDir: dir, Warn: func(warning string) {
				var amount float64
				if _, err := fmt.Sscanf(warning, "this search may need about %f MiB more in", &amount); err == nil && strings.Contains(warning, dir) {
					amounts = append(amounts, amount)
				}
			}}})
			spilled := float64(stats.SpilledBytes-int64(c.before)) / (1 << 20)
			if free > 0 && len(amounts) > 0 || free == 0 && (len(amounts) != 1 || amounts[0] < spilled*0.7 || amounts[0] > spilled/0.7) {
				t.Errorf("%s with %d bytes free: foresaw %v MiB, and spilled %.1f", name, free, amounts, spilled)
			}
		}
	}
}
