// Package pipeline is the map, shuffle and reduce that every method shares. Join
// shows them as stages and their channels:
//
//  1. Key: map the sequences of a class to keys, and drop the keys that occur once.
//  2. Index: bring equal keys together, for one block of sequences at a time.
//  3. Probe: count the keys that each possible partner shares with the block's
//     sequences, and verify the pairs that share enough.
//  4. Order: hand the similar pairs to the job, which sorts them.
//
// A method supplies a measure.Measure, and a scheme.Scheme for each class.
package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"

	"seqjoin/editdist"
	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// Keep says what a job needs of each record besides its ID and length.
type Keep struct {
	Letters, Original, Quality bool   // for the output
	Rows                       bool   // of a table, as they were read
	Stratum                    string // as in fasta.Options
	Sizes, Samples             bool   // from wherever a record has them
	Counts                     bool   // the numbers beside the sequences of a list
	Tables                     bool   // a few bytes in memory, which it will Reserve
	OneCollection              bool   // an ID counts as repeated even if another Load had it first
	InFiles                    bool   // it makes few joins, so the letters of a large input may stay in its files
}

// A Pipeline holds one job's input, memory and figures.
type Pipeline struct {
	Settings job.Settings // with defaults filled in
	Store    *store.Store
	Form     fasta.Form // of the latest Load
	Meter

	givenAlphabet fasta.Alphabet
	Input         *fasta.Reader // of the latest Load, which has closed it
	sawTable      bool

	keep      Keep
	budget    *budget
	opening   work.Mutex
	workspace *workspace // made on first use

	warnedOfDisk atomic.Bool
}

// New checks the settings and returns a pipeline without input.
func New(settings job.Settings, keep Keep) (*Pipeline, error) {
	if err := fillDefaults(&settings); err != nil {
		return nil, err
	}
	p := &Pipeline{Settings: settings, keep: keep, givenAlphabet: settings.Alphabet}
	p.start(&p.Settings)
	var err error
	if p.budget, err = newBudget(&p.Settings, keep.Tables, p.Warn); err != nil {
		return nil, err
	}
	config := p.budget.storeConfig()
	config.KeepLetters, config.KeepOriginal, config.KeepQuality = keep.Letters, keep.Original, keep.Quality
	config.KeepRows, config.KeepStrata, config.KeepSamples = keep.Rows, keep.Stratum != "", keep.Samples
	config.KeepSize, config.Groups = keep.Sizes || keep.Counts && settings.Lines || settings.Columns.Size != "", len(settings.Columns.Groups) > 0
	p.Store = store.New(shuffle.NewSpace(settings.TempDir, p.budget.limits()), config)
	return p, nil
}

func fillDefaults(s *job.Settings) (err error) {
	if err := s.Check(); err != nil {
		return err
	}
	s.Threads = cmp.Or(s.Threads, runtime.GOMAXPROCS(0))
	s.Memory = cmp.Or(s.Memory, 1<<30)
	s.TempDir = cmp.Or(s.TempDir, os.TempDir())
	if s.Threshold.Measure() == "" {
		if s.Threshold, err = job.Lambda("0.15"); err != nil {
			return err
		}
	}
	s.Recall = cmp.Or(s.Recall, measure.KindOf(s).Recall)
	s.Kernel, err = editdist.SelectKernel(string(s.Kernel))
	return err
}

// Workers returns the number of goroutines that each step runs on.
func (p *Pipeline) Workers() int { return p.budget.workers }

// Load reads one collection, and returns its distinct sequences. Search may be
// nil; see store.Hooks. A later collection is read in the first one's alphabet.
func (p *Pipeline) Load(ctx context.Context, sources []fasta.Source, search func(worker int, letters []byte) bool) (*store.View, error) {
	return p.load(ctx, sources, p.Settings.Columns, p.keep.Rows, search)
}

// LoadAgainst is Load for the records that the inputs are compared with.
func (p *Pipeline) LoadAgainst(ctx context.Context, sources []fasta.Source, search func(worker int, letters []byte) bool) (*store.View, error) {
	s, columns := &p.Settings, p.Settings.Columns
	columns.Sequence, columns.ID, columns.CountsOptional = cmp.Or(s.AgainstColumn, columns.Sequence), cmp.Or(s.AgainstIDColumn, columns.ID), true
	view, err := p.load(ctx, sources, columns, false, search)
	if err == nil && s.AgainstColumn+s.AgainstIDColumn != "" && !p.readTable() && view.All().Len() > 0 {
		p.Warn("-against-column and -against-id-column have no effect: " + sources[0].Name + " has no table's rows")
	}
	return view, err
}

func (p *Pipeline) readTable() bool { return p.Form.Format == fasta.Table || p.Form.Mixed }

func (p *Pipeline) load(ctx context.Context, sources []fasta.Source, columns fasta.Columns, keepRows bool, search func(worker int, letters []byte) bool) (view *store.View, err error) {
	defer p.Time(job.StepRead)()
	s, kind := &p.Settings, measure.KindOf(&p.Settings)
	if kind.Alphabet != fasta.Auto {
		s.Alphabet = p.givenAlphabet // each collection must look like that one
	}
	lines := s.Lines && columns.Sequence == ""
	input := fasta.NewReader(sources, fasta.Options{
		Alphabet: s.Alphabet, Lines: lines, FullHeader: s.FullHeader, Columns: columns, FileIDs: s.FileIDs, MinLength: s.MinLength,
		KeepSizes: p.keep.Sizes, SizeFrom: s.SizeFrom, KeepSamples: p.keep.Samples, SampleFrom: s.SampleFrom, KeepGaps: kind.KeepGaps, After: p.Input,
		Counts: p.keep.Counts, KeepOriginal: p.keep.Original, KeepQuality: p.keep.Quality, KeepRows: keepRows, Stratum: p.keep.Stratum,
		Memory: int64(p.budget.decompressorWindow()), MaxLetters: min(p.maxLetters(), kind.MostLetters), Warn: p.Warn,
	})
	defer func() { err = cmp.Or(p.explainTooLong(err), input.Close()) }()
	if p.Stats.Alphabet, err = input.Alphabet(); err != nil {
		return nil, err
	}
	if err := kind.CheckAlphabet(p.Stats.Alphabet, input); err != nil {
		return nil, err
	}
	if p.Stats.Alphabet == fasta.Text && cmp.Or(s.Ambiguous, job.AmbiguousLiteral) != job.AmbiguousLiteral {
		return nil, &job.OptionError{Option: "ambiguous", Problem: "the input is text, which has no ambiguity codes: drop it, or give -alphabet"}
	}
	hooks := store.Hooks{Search: search, EarlierIDs: p.keep.OneCollection, Progress: func(records int) { p.Advance(job.StepRead, int64(records), 0) }}
	if s.Ambiguous == job.AmbiguousMismatch {
		hooks.Lone = measure.NewCodes(p.Stats.Alphabet, s.Ambiguous).In
	}
	for i := 0; i < len(sources) && p.keep.InFiles; i++ {
		hooks.Paths = append(hooks.Paths, sources[i].Name)
	}
	if !lines {
		hooks.RepeatedIDs = func(count int, first string) {
			p.Warn(fmt.Sprintf("%d records repeat an earlier ID, first %q; all are kept", count, first))
		}
	}
	p.EndSearch()
	if view, err = p.Store.Load(ctx, input, len(sources), hooks); err != nil {
		return nil, err
	}
	if p.Store.Records() > 0 { // a guess from no records binds no later collection
		s.Alphabet = p.Stats.Alphabet
	}
	all := view.All()
	if s.BothStrands && s.Alphabet != fasta.Nucleotide && all.Len() > 0 {
		return nil, &job.OptionError{Option: "strand", Problem: fmt.Sprintf(
			"both needs nucleotides, and the input is %s: drop it, or give -alphabet nucleotide", s.Alphabet)}
	}
	if all.Len() > 0 {
		p.budget.forMeasure = max(p.budget.forMeasure, kind.WorkerBytes(all.Longest()))
		p.budget.fitLongest(all.Longest() * p.recordCopies())
		p.Store.Pool.SetWorkers(p.Workers())
	}
	p.Form = input.Form()
	p.sawTable = p.sawTable || p.readTable()
	if p.Input != nil && s.Columns.Sequence != "" && !p.sawTable && all.Len() > 0 {
		p.Warn("-column has no effect: no input is a table")
	}
	p.Input = input
	p.Stats.Skipped += input.Skipped()
	p.Stats.Distinct += int64(all.Len())
	return view, p.makeRoom(ctx)
}

// makeRoom sees to it that the search to come has memory.
func (p *Pipeline) makeRoom(ctx context.Context) error {
	p.EndSearch()
	err := p.Store.MakeRoom(ctx, p.budget.roomForSearch())
	p.budget.promise(p.budget.usable / searchShare)
	return err
}

// recordCopies returns how many times a record's letters are held at once.
func (p *Pipeline) recordCopies() int {
	if p.keep.Letters || p.keep.Original || p.keep.Quality || p.keep.Rows {
		return 2
	}
	return 1
}

func (p *Pipeline) maxLetters() int { return p.budget.longestRecord() / p.recordCopies() }

func (p *Pipeline) explainTooLong(err error) error {
	if long, ok := errors.AsType[*fasta.TooLongError](err); ok && long.Letters <= maxRecordLetters {
		if kind := measure.KindOf(&p.Settings); long.Letters > int64(kind.MostLetters) {
			return kind.TooLong(long)
		}
		return fmt.Errorf("%s: record %s has %d letters, which needs -memory %dM or more",
			long.File, long.ID, long.Letters, memoryForRecord(int(long.Letters)*p.recordCopies())>>20)
	}
	return err
}

// NewSorter returns a sorter with the buffers set aside for results, divided
// by shares.
func NewSorter[E shuffle.Entry](p *Pipeline, shares int) *shuffle.Sorter[E] {
	return shuffle.NewSorter[E](p.Store.Space, p.Store.Pool, p.budget.sorting()/shares)
}

// Reserve sets aside memory that the caller will hold until the end. It may send
// stored data to disk, so nothing else may be under way.
func (p *Pipeline) Reserve(bytes int, purpose string) error {
	if needed := p.budget.reserve(bytes); needed > 0 {
		return fmt.Errorf("%s needs -memory %dM or more", purpose, needed>>20)
	}
	return p.makeRoom(context.Background())
}

// Figures returns the job's figures so far.
func (p *Pipeline) Figures() job.Stats {
	stats := p.snapshot()
	stats.Recall, stats.Kernel, stats.Workers = p.Settings.Recall, p.Settings.Kernel, p.Workers()
	stats.Records, stats.Letters = int64(p.Store.Records()), p.Store.Letters()
	stats.SpilledBytes = p.Store.Space.Spilled()
	return stats
}

// Close frees everything, and reports a temporary file that failed to close.
func (p *Pipeline) Close() error {
	p.EndSearch()
	return p.Store.Close()
}
