// Simulate records a run of seqjoin, and replays it on any number of cores.
//
//	simulate record FILE run -threads 64 -in x.fa -out x.tsv
//	simulate replay FILE 64
//
// The replay prints the seconds on that many cores and on one, and then the code
// on the critical path for which cores stood idle. Package timeline says what it leaves out.
package main

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"strconv"

	"seqjoin/internal/cli"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/timeline"
)

// legsShown fill a screen.
const legsShown = 14

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) > 2 && args[0] == "record":
		err = record(args[1], args[2:])
	case len(args) == 3 && args[0] == "replay":
		err = replay(args[1], args[2])
	default:
		err = errors.New("usage: simulate record FILE COMMAND FLAGS... | simulate replay FILE CORES")
	}
	if err != nil {
		log.Fatal(err)
	}
}

func record(path string, command []string) error {
	pipeline.WorkersPerCPU = math.MaxInt32 // a record is made on one processor
	var status int
	run := timeline.Run(func() { status = cli.Main(append([]string{"seqjoin"}, command...)) })
	if status != 0 {
		return fmt.Errorf("the run ended with status %d", status)
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(run.Write(file), file.Close())
}

func replay(path, coresText string) error {
	cores, err := strconv.Atoi(coresText)
	if err != nil || cores < 1 {
		return fmt.Errorf("%q is not a number of cores", coresText)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	run, err := timeline.Read(file)
	if err != nil {
		return err
	}
	o := run.Replay(cores)
	fmt.Printf("%.3f s on %d cores, %.3f s on one: %.1f times\n\n", o.Time.Seconds(), cores, o.Busy.Seconds(), float64(o.Busy)/float64(o.Time))
	fmt.Println("  lost s   busy s  longest s     runs  from, to")
	for _, leg := range o.Legs[:min(len(o.Legs), legsShown)] {
		fmt.Printf("%8.3f %8.3f %10.4f %8d  %s\n", leg.Lost.Seconds(), leg.Busy.Seconds(), leg.Longest.Seconds(), leg.Runs, leg.From)
		if leg.To != leg.From {
			fmt.Printf("%39s%s\n", "", leg.To)
		}
	}
	return nil
}
