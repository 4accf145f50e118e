package cli

import (
	"os"
	"runtime/debug"
	"runtime/pprof"
	"time"

	"seqjoin/fasta"
	"seqjoin/internal/output"
	"seqjoin/join/job"
)

// An execution is what surrounds one job of run or cluster: its files, its
// console and its closing figures.
type execution struct {
	figures output.Run
	console *console

	files              fileSet
	out, stats, report *outputFile
	stopWatchingOut    func()
}

// A result is what a join and a clustering both return.
type result interface {
	Stats() job.Stats
	Lengths() (map[int]int64, error)
	Close() error
}

// begin checks the shared flags and their inputs, and returns the job's
// settings. The caller must call end, also after an error.
func (x *execution) begin(f *jobFlags) (job.Settings, error) {
	x.console = newConsole(f.quiet)
	s, err := f.resolve(&x.files)
	if err != nil {
		return s, err
	}
	s.Progress, s.Warn = x.console.progress, x.console.warn
	x.figures.Version, x.figures.Command, x.figures.Settings = version(), os.Args, s
	debug.SetMemoryLimit(s.Memory / 3) // the job's large buffers are outside the heap
	x.files.compressors = compressorsFor(s.Threads, s.Memory)
	return s, nil
}

// addInputs returns the sources of one of the command's own input flags.
func (x *execution) addInputs(flag string, names []string) ([]fasta.Source, error) {
	return sources(names), x.files.addInputs(flag, names)
}

// createOutputs comes after all inputs are added, and all options are checked.
func (x *execution) createOutputs(f *jobFlags) (err error) {
	if err := checkTempDir(x.figures.Settings.TempDir); err != nil {
		return err
	}
	if x.out, err = x.files.createResult(f.out); err != nil {
		return err
	}
	if x.stats, err = x.files.create("stats", f.stats); err != nil {
		return err
	}
	if x.report, err = x.files.create("report", f.report); err != nil {
		return err
	}
	x.stopWatchingOut = exitWhenUnread(x.out)
	profile, err := x.files.create("cpuprofile", f.cpuProfile)
	if profile == nil {
		return err
	}
	return pprof.StartCPUProfile(profile)
}

// deliver has writeRows write the result, adds the figures, and commits the files.
func (x *execution) deliver(r result, header string, writeRows func() error) error {
	err := x.writeResult(r, header, writeRows)
	if closeErr := r.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	pprof.StopCPUProfile()
	x.figures.Elapsed, x.figures.PeakMemory = time.Since(x.console.started), peakMemory()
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
	if err := x.files.commit(); err != nil {
		return err
	}
	x.console.summarise(x.figures.Summary())
	return nil
}

func (x *execution) writeResult(r result, header string, writeRows func() error) (err error) {
	x.stopWatchingOut() // a reader may leave once it has every row
	if x.out.info != nil && !x.out.info.Mode().IsRegular() {
		x.console.stopBars() // the rows may reach the same screen
	}
	if header != "" {
		if _, err := x.out.Write([]byte(header)); err != nil {
			return err
		}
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

func (x *execution) end() {
	pprof.StopCPUProfile()
	x.console.stopBars()
	x.files.discard()
}
