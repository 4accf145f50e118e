package cli

import (
	"errors"
	"os"
	"runtime/debug"
	"runtime/pprof"

	"seqjoin/fasta"
	"seqjoin/internal/cli/console"
	"seqjoin/internal/cli/machine"
	"seqjoin/internal/cli/safefile"
	"seqjoin/internal/output"
	"seqjoin/join/job"
)

// An execution is what surrounds one job of run or cluster: its files, its
// console and its closing figures.
type execution struct {
	figures output.Run
	console *console.Console
	limit   *machine.MappingLimit // or nil

	files              safefile.Set
	out, stats, report *safefile.Output
	stopWatchingOut    func()
}

// A result is what a join and a clustering both return.
type result interface {
	Stats() job.Stats
	Lengths() (map[int]int64, error)
	Close() error
}

// execute runs a job, and cleans up after it.
func (f *jobFlags) execute(do func(x *execution, s job.Settings) error) error {
	x := &execution{console: console.New(f.quiet)}
	defer x.end()
	s, err := x.begin(f)
	if err != nil {
		return err
	}
	err = do(x, s)
	if option, ok := errors.AsType[*job.OptionError](err); ok {
		if option.Option == string(s.Threshold.Measure()) && f.thresholdFlag != "" {
			option.Option = f.thresholdFlag // to the job, -identity is a lambda
		}
	} else if x.limit != nil {
		return x.limit.Explain(err)
	}
	return err
}

// begin checks the shared flags and their inputs, and returns the job's settings.
func (x *execution) begin(f *jobFlags) (job.Settings, error) {
	s := f.settings
	s.Progress, s.Warn = x.console.Progress, x.console.Warn
	switch {
	case !f.input.given():
		return s, badOption("in", "is required: give a file, or - for standard input")
	case s.Lines && s.FullHeader:
		return s, badOption("full-header", "-lines input has no headers: drop one of the two")
	case s.AgainstColumn != "" && !f.hasOthers():
		return s, badOption("against-column", "is for the files of -against, -fixed or -reference: add one, or give -column for -in")
	case s.AgainstIDColumn != "" && !f.hasOthers():
		return s, badOption("against-id-column", "is for the files of -against, -fixed or -reference: add one, or give -id-column for -in")
	}
	if err := x.settleResources(&s); err != nil {
		return s, err
	}
	debug.SetMemoryLimit(s.Memory / 3) // the job's large buffers are outside the heap
	x.files.Compressors, x.files.TempDir, x.files.Warn = safefile.CompressorsFor(s.Threads, s.Memory), s.TempDir, s.Warn
	if err := f.input.apply(&s, &x.files); err != nil {
		return s, err
	}
	for i := range s.Inputs { // -column may be meant for the others alone
		s.Inputs[i].MaybeFASTA = f.hasOthers() && s.Columns.Sequence != ""
	}
	x.figures.Version, x.figures.Command, x.figures.Settings = version(), os.Args, s
	if f.thresholdFlag == "identity" {
		x.figures.Identity = f.thresholdText
	}
	return s, s.Check()
}

// addInputs returns the sources of one of the command's own input flags. A table
// in -in may be compared with FASTA, as earlier representatives always are.
func (x *execution) addInputs(flag string, names []string) ([]fasta.Source, error) {
	added := sources(names)
	for i := range added {
		added[i].MaybeFASTA = true
	}
	return added, x.files.AddInputs(flag, names)
}

// createOutputs comes after all inputs are added, and all options are checked.
func (x *execution) createOutputs(f *jobFlags) (err error) {
	if err := safefile.CheckTempDir(x.files.TempDir); err != nil {
		return err
	}
	if x.out, err = x.files.CreateResult(f.out); err != nil {
		return err
	}
	if x.stats, err = x.files.Create("stats", f.stats); err != nil {
		return err
	}
	if x.report, err = x.files.Create("report", f.report); err != nil {
		return err
	}
	x.stopWatchingOut = x.out.WhenUnread(func() {
		safefile.AbandonDrafts()
		os.Exit(exitClosedPipe)
	})
	profile, err := x.files.Create("cpuprofile", f.cpuProfile)
	if profile == nil {
		return err
	}
	return pprof.StartCPUProfile(profile)
}

// deliver has writeRows write the result, adds the figures, and commits the files.
func (x *execution) deliver(r result, writeRows func() error) error {
	err := x.writeResult(r, writeRows)
	if closeErr := r.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	pprof.StopCPUProfile()
	x.figures.Elapsed, x.figures.PeakMemory = x.console.Elapsed(), machine.PeakMemory()
	if x.stats != nil {
		if err := x.figures.WriteStats(x.stats); err != nil {
			return err
		}
	}
	if x.report != nil {
		if err := x.figures.WriteReport(x.report); err != nil {
			return err
		}
	}
	if err := x.files.Commit(); err != nil {
		return err
	}
	x.console.Summarise(x.figures.Summary())
	return nil
}

func (x *execution) writeResult(r result, writeRows func() error) (err error) {
	x.stopWatchingOut() // a reader may leave once it has every row
	if x.out.MayReachScreen() {
		x.console.StopBars()
	}
	if err := writeRows(); err != nil {
		return err
	}
	x.figures.Stats = r.Stats()
	if x.report != nil {
		x.figures.Lengths, err = r.Lengths()
	}
	return err
}

func (x *execution) writeHeader(wanted bool, names string) (err error) {
	if wanted {
		_, err = x.out.Write([]byte(names))
	}
	return err
}

func (x *execution) end() {
	pprof.StopCPUProfile()
	x.console.StopBars()
	x.files.Discard()
}
