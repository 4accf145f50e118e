// Package fasta reads sequence files as people save them into clean records:
// FASTA, FASTQ, one sequence a line or a table, plain or compressed. A file is
// either read correctly or refused with an error that names the place and the
// likely cause; docs/input.md has the rules.
//
// Text is loaded ahead, cut into blocks of whole records by one caller at a time,
// and parsed by all callers at once.
//
// Alphabets, ambiguity codes and complements come from github.com/shenwei356/bio.
// Records are parsed here, not by its fastx, which works on one goroutine, takes
// 30 MiB a reader, holds a record of any size, and neither cleans nor validates.
// BenchmarkRead compares the two.
package fasta
