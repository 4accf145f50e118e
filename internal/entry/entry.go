// Package entry is the first code that runs on Linux, in a program linked with
// -E seqjoin/internal/entry.start, as the Makefile does.
//
// Go's runtime reserves 700 MB of address space as it starts, and 512 MB more if
// it can have them. Where ulimit leaves nothing beside either amount, it dies with
// a stack trace before any Go code runs. No job would fit under such a limit, so
// start says so and exits with 1. Otherwise it jumps to the runtime's own entry.
package entry
