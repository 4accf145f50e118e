package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"

	"seqjoin/editdist"
)

// printSetting says what the figures were measured on.
func (b *bench) printSetting() error {
	b.rowScratch = b.scratch
	idle, err := b.once(program{argv: []string{"true"}})
	if err != nil {
		return err
	}
	fmt.Printf("\nWhole processes in turn, on %s threads unless stated, with output written. ", threads)
	fmt.Printf("The peak is the largest of any run and process; `true` measures %d MiB.\n", idle.peakBytes/mebibyte)
	fmt.Print("MMseqs2, CD-HIT and VSEARCH have their own identity measures, so their clusters differ from seqjoin's.\n\n")

	fmt.Printf("- %s/%s, %d CPUs, kernels %v\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), editdist.Kernels())
	cpu, _ := os.ReadFile("/proc/cpuinfo")
	printMatch("CPU", cpu, `model name\s*: (.*)`)
	memory, _ := os.ReadFile("/proc/meminfo")
	printMatch("memory", memory, `MemTotal:\s*(.*)`)
	for _, tool := range []struct{ name, path, flag, pattern string }{
		{"seqjoin", b.seqjoin, "-version", `seqjoin (.*)`},
		{"baseline", b.baseline, "-version", `seqjoin (.*)`},
		{"Go", "go", "version", `go(\d\S*)`},
		{"MMseqs2", "mmseqs", "version", `(\S+)`},
		{"CD-HIT", "cd-hit-est", "-h", `version (\S+)`},
		{"VSEARCH", "vsearch", "--version", `vsearch v([\d.]+)`},
	} {
		// CD-HIT's help exits 1, and a missing tool prints nothing.
		text, _ := exec.CommandContext(b.ctx, tool.path, tool.flag).CombinedOutput()
		printMatch(tool.name, text, tool.pattern)
	}
	if sum, err := checksum(b.minJoin); err == nil {
		fmt.Printf("- MinJoin++: a binary with SHA-256 %.16s\n", sum)
	}
	return nil
}

func printMatch(name string, text []byte, pattern string) {
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		fmt.Printf("- %s: %s\n", name, match[1])
	}
}
