package join_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"seqjoin/fasta"
	"seqjoin/internal/synth"
	"seqjoin/join"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/job"
)

// amidNoise returns small families and some copies, shuffled among unrelated sequences.
func amidNoise(letters synth.Letters, noise, length int) [][]byte {
	all := jointest.Generate(synth.Options{Clusters: 20, Size: 3, Noise: noise, Length: length, Divergence: 0.05, Letters: letters, Seed: 9})
	all = append(all, all[0], all[len(all)-1])
	rand.New(rand.NewPCG(9, 9)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all
}

func wrapped(sequences [][]byte, width int) (text []byte) {
	for i, letters := range sequences {
		text = fmt.Appendf(text, ">%d\n%s\n", i, bytes.Join(slices.Collect(slices.Chunk(letters, width)), []byte("\n")))
	}
	return text
}

// bothWays returns the texts as files, and as streams that cannot be read again.
func bothWays(t *testing.T, texts ...[]byte) (files, streams []fasta.Source) {
	for _, text := range texts {
		path := filepath.Join(t.TempDir(), "input.fa")
		if err := os.WriteFile(path, text, 0o600); err != nil {
			t.Fatal(err)
		}
		files, streams = append(files, fasta.File(path)), append(streams, jointest.Text(string(text))...)
	}
	return files, streams
}

// limitShares makes every input that is larger than bytes count as larger than the memory.
func limitShares(t *testing.T, bytes int) {
	before := pipeline.ShareLimit
	pipeline.ShareLimit = bytes
	t.Cleanup(func() { pipeline.ShareLimit = before })
}

func TestFilesThatAreReadAgainGiveWhatAStreamGives(t *testing.T) {
	limitShares(t, 96<<10)
	proteins, genes := amidNoise(synth.Protein, 1500, 300), amidNoise(synth.Nucleotide, 1000, 300)
	for i := 0; i < len(genes); i += 2 {
		genes[i] = jointest.ReverseComplement(genes[i])
	}
	whole, few := wrapped(proteins, 60), wrapped(proteins[:150], 80)
	first, second := wrapped(proteins[:800], 1000), wrapped(proteins[800:], 70)
	for name, c := range map[string]struct {
		in, against [][]byte
		options     join.Options
	}{
		"mrsf":           {in: [][]byte{whole}, options: join.Options{Method: join.MRSF, Audit: 30}},
		"minjoin":        {in: [][]byte{first, second}, options: join.Options{Method: join.MinJoin}},
		"exact":          {in: [][]byte{whole}, options: join.Options{Method: join.Exact}},
		"changed text":   {in: [][]byte{bytes.ToLower(first), second, wrapped(proteins[:90], 10)}, options: join.Options{Method: join.MRSF, Audit: 30}},
		"no last end":    {in: [][]byte{bytes.TrimSpace(whole)}, options: join.Options{Method: join.MRSF}},
		"mostly related": {in: [][]byte{wrapped(jointest.Generate(synth.Options{Clusters: 60, Size: 10, Length: 300, Divergence: 0.05, Letters: synth.Protein}), 60)}, options: join.Options{Method: join.MRSF}},
		"shard":          {in: [][]byte{whole}, options: join.Options{Method: join.MRSF, Shard: 2, Shards: 3}},
		"best":           {in: [][]byte{whole}, options: join.Options{Method: join.MRSF, Best: 1, Shard: 2, Shards: 3}},
		"against":        {in: [][]byte{first}, against: [][]byte{second}, options: join.Options{Method: join.MRSF}},
		"against few":    {in: [][]byte{whole}, against: [][]byte{few}, options: join.Options{Method: join.MRSF}},
		"contain":        {in: [][]byte{whole}, options: join.Options{Method: join.MinJoin, Settings: job.Settings{Contain: true}}},
		"contain few":    {in: [][]byte{whole}, against: [][]byte{few}, options: join.Options{Settings: job.Settings{Contain: true}}},
		"strands":        {in: [][]byte{wrapped(genes, 60)}, options: join.Options{Method: join.MRSF, Settings: job.Settings{BothStrands: true}}},
		"jaccard":        {in: [][]byte{whole}, options: join.Options{Settings: job.Settings{Threshold: must(job.Jaccard("0.4"))}}},
	} {
		fromFiles, fromStreams := c.options, c.options
		fromFiles.Inputs, fromStreams.Inputs = bothWays(t, c.in...)
		fromFiles.Against, fromStreams.Against = bothWays(t, c.against...)
		got, gotStats := run(t, fromFiles)
		want, wantStats := run(t, fromStreams)
		if len(want) == 0 || !slices.Equal(got, want) || !reflect.DeepEqual(gotStats.Audit, wantStats.Audit) {
			t.Errorf("%s: %d rows from files, and %d from streams", name, len(got), len(want))
		}
	}
}

func TestSequencesWithoutPartnersAreNotSpilled(t *testing.T) {
	limitShares(t, 256<<10)
	text := wrapped(amidNoise(synth.Protein, 4000, 1000), 80)
	files, _ := bothWays(t, text)
	rows, stats := run(t, join.Options{Method: join.MRSF, Audit: 5, Settings: job.Settings{Inputs: files}})
	if len(rows) < 60 || stats.SpilledBytes > int64(len(text))/2 {
		t.Errorf("%d rows; spilled %d bytes of %d", len(rows), stats.SpilledBytes, len(text))
	}
}

func TestAFileThatChangesFailsWithItsName(t *testing.T) {
	limitShares(t, 96<<10)
	text := wrapped(amidNoise(synth.Protein, 1000, 300), 1000)
	text = append(text, ">0\nMKV\n"...) // the warning of this ID comes just after the first reading
	oneLetter := bytes.Clone(text)
	oneLetter[bytes.Index(text, []byte("\n>500\n"))-1] = 'X'
	for name, changed := range map[string][]byte{"a letter": oneLetter, "cut": text[:len(text)/2], "longer": append(bytes.Clone(text), ">new\nMKV\n"...)} {
		for _, method := range []join.Method{join.MRSF, join.Exact} {
			files, _ := bothWays(t, text)
			path := files[0].Name
			written := must(os.Stat(path)).ModTime()
			err := runToTheEnd(t.Context(), join.Options{Method: method, Settings: job.Settings{Inputs: files, Warn: func(string) {
				if os.WriteFile(path, changed, 0o600) != nil || os.Chtimes(path, time.Time{}, written) != nil {
					t.Error("cannot change the file")
				}
			}}})
			if !strings.Contains(fmt.Sprint(err), path+" changed during the run") {
				t.Errorf("%s, %s: %v", name, method, err)
			}
		}
	}
}

func TestEveryFileOperationMayFailInReadingAgain(t *testing.T) {
	options := join.Options{Method: join.MRSF, Audit: 3}
	options.Inputs, _ = bothWays(t, wrapped(amidNoise(synth.Protein, 900, 100), 60))
	options.Threads = 2
	jointest.FailEachFileOperation(t, func(dir string) error {
		options.TempDir = dir
		return runToTheEnd(t.Context(), options)
	})
}
