// Seqjoin finds all pairs of similar sequences, and clusters them.
package main

import (
	"os"

	"seqjoin/internal/cli"
	_ "seqjoin/internal/entry" // for the linker
)

func main() {
	cli.HandleSignals()
	os.Exit(cli.Main(os.Args))
}
