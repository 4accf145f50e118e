//go:build amd64 || arm64

//nolint:unused // the assembly and the linker use all of this
package entry

// The limits under which the runtime may die, with a margin, in ulimit's KiB.
const (
	leastData         = 100_000 << 10
	leastAddressSpace = 900_000 << 10
	gapStart          = 1_100_000 << 10 // the further 512 MB fit, and then nothing else
	gapEnd            = 1_400_000 << 10
)

// These need no code to initialise them.
var (
	dataMessage         = "seqjoin: ulimit -d leaves too little memory to start: raise it to 500000 or more\n"
	addressSpaceMessage = "seqjoin: ulimit -v leaves too little address space to start: raise it to 1700000 or more\n"
)

func start()
