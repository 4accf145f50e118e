// Bench times seqjoin and its installed peers on real workloads, and prints a
// Markdown table. On Linux a child's peak memory starts at its parent's, so this
// process must stay small: it streams all results, and has a second process
// build the data.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	only, skip, page                      string
	seqjoin, baseline, minJoin, data, tmp string
	runs                                  int
	enough, baselineLimit                 time.Duration
	peers, dataOnly                       bool
}

// A bench measures one row at a time.
type bench struct {
	options
	ctx context.Context
	// scratch lasts for the whole run, and rowScratch for the row.
	scratch, rowScratch string
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	home, _ := os.UserHomeDir()
	o := options{minJoin: os.Getenv("MINJOINPP")}
	flag.StringVar(&o.only, "only", "", "the `rows` to run, with commas between; the longest run only if named here: "+strings.Join(new(bench).rowNames(), ", "))
	flag.StringVar(&o.skip, "skip", "", "the `rows` to leave out")
	flag.StringVar(&o.page, "page", "", "a Markdown `file` in which to replace the lines of each row that passes its checks")
	flag.IntVar(&o.runs, "runs", 3, "runs of each program")
	flag.DurationVar(&o.enough, "enough", 30*time.Second, "a program that has run so long in all is not run again")
	flag.BoolVar(&o.peers, "peers", true, "run the other tools that are installed")
	flag.StringVar(&o.seqjoin, "seqjoin", "seqjoin", "the `file` of the program to measure")
	flag.StringVar(&o.baseline, "baseline", "", "the `file` of another seqjoin, to run in turn with each command")
	flag.DurationVar(&o.baselineLimit, "baseline-limit", 2*time.Minute, "a run of the baseline is ended after so long")
	flag.StringVar(&o.data, "data", filepath.Join(home, ".cache", "seqjoin-data"), "the `folder` that keeps the workloads")
	flag.BoolVar(&o.dataOnly, "data-only", false, "build the rows' workloads and measure nothing")
	flag.StringVar(&o.tmp, "tmp", os.TempDir(), "the `folder` for outputs, spills and noise-5gb's 5.6 GB of input")
	flag.Parse()
	if flag.NArg() > 0 || o.runs < 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(o); err != nil {
		log.Fatal(err)
	}
}

func run(o options) (err error) {
	// Each program runs in a folder of its own.
	for _, path := range []*string{&o.seqjoin, &o.baseline, &o.minJoin, &o.data, &o.tmp} {
		if *path != "" {
			if *path, err = filepath.Abs(*path); err != nil {
				return err
			}
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	b := &bench{options: o, ctx: ctx}
	chosen, err := b.chooseRows()
	if err != nil {
		return err
	}
	if b.scratch, err = os.MkdirTemp(o.tmp, "seqjoin-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.scratch)
	if o.dataOnly {
		return b.provideAll(chosen)
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	if err := command(ctx, "", slices.Concat([]string{self}, os.Args[1:], []string{"-data-only", "-tmp", b.scratch})...).Run(); err != nil {
		return fmt.Errorf("building the workloads: %w", err)
	}
	return b.printTable(chosen)
}

func (b *bench) provideAll(rows []row) error {
	var files []string
	for _, r := range rows {
		files = append(files, strings.Fields(r.files)...)
	}
	slices.Sort(files)
	for _, file := range slices.Compact(files) {
		if err := b.provide(file); err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	return nil
}

// printTable goes on after a row that failed, since the others take minutes.
func (b *bench) printTable(chosen []row) error {
	fmt.Println(tableHead)
	var failures []error
	var goals []string
	for _, r := range chosen {
		results, err := b.measureRow(r)
		if b.ctx.Err() != nil {
			return context.Cause(b.ctx)
		}
		if err == nil && b.page != "" {
			err = updatePage(b.page, r.name, results)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", r.name, err))
			fmt.Printf("| %s | **failed** | | | | |\n", r.name)
		}
		name := r.name
		for _, result := range results {
			fmt.Print(result.lines(name))
			goals = append(goals, result.goalLines(r.name)...)
			name = ""
		}
	}
	failures = append(failures, b.printSetting())
	fmt.Printf("\nGoals:\n\n%s\n", strings.Join(goals, "\n"))
	return errors.Join(failures...)
}

func (b *bench) measureRow(r row) (results []*result, err error) {
	if b.rowScratch, err = os.MkdirTemp(b.scratch, r.name); err != nil {
		return nil, err
	}
	defer os.RemoveAll(b.rowScratch)
	return r.measure(b)
}
