package measure

import (
	"errors"
	"fmt"
	"io"

	"seqjoin/fasta"
	"seqjoin/join/job"
)

// Demands are what a measure asks of the input and of the memory. They are known before
// anything is read, so that the wrong input is refused at once.
type Demands struct {
	Flag string // that asks for the measure

	Alphabet fasta.Alphabet // the only one that it takes, or fasta.Auto for any
	Reason   string         // for that, as in "-<Flag> <Reason>"

	MostLetters int // of a record
	// WorkerBytes returns what a worker holds beyond the usual, if no sequence is longer than longest.
	WorkerBytes func(longest int) int
}

// DemandsOf returns those of the measure that the settings ask for.
func DemandsOf(s *job.Settings) Demands {
	if s.Threshold.Local() {
		return localDemands
	}
	return Demands{MostLetters: Longest, WorkerBytes: func(int) int { return 0 }}
}

// CheckAlphabet refuses an input that the measure cannot score. An empty one
// is of any alphabet, so it reads up to the first record.
func (d Demands) CheckAlphabet(found fasta.Alphabet, input *fasta.Reader) error {
	if d.Alphabet == fasta.Auto || found == d.Alphabet {
		return nil
	}
	var batch fasta.Batch
	var err error
	for err == nil && len(batch.Records) == 0 {
		err = input.Read(&batch)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return &job.OptionError{Option: d.Flag, Problem: fmt.Sprintf(
		"%s, and the input is %s: drop it to count edits, or give -alphabet %s if that is what the letters are", d.Reason, found, d.Alphabet)}
}

// TooLong returns the error for a record of more than MostLetters.
func (d Demands) TooLong(long *fasta.TooLongError) error {
	return fmt.Errorf("%s: record %s has %d letters, and -%s takes at most %d: is it a %s?", long.File, long.ID, long.Letters, d.Flag, d.MostLetters, d.Alphabet)
}
