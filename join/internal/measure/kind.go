package measure

import (
	"errors"
	"fmt"
	"io"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/job"
)

// A Kind is what is known of a measure before anything is read, so that the wrong flags
// or input are refused at once. Each measure's file registers its own. Only the first
// three fields are required.
type Kind struct {
	Flag  string // that asks for it
	asked func(*job.Settings) bool
	build func(*job.Settings, Options) Reported

	// takes is the Flag of another kind, which beside this one only modifies it.
	takes string
	// check refuses options of its own that cannot work, also where it is not asked for.
	check func(*job.Settings, Options) error
	// flags returns those that ask for it, with the threshold's in their place. By
	// default its Flag follows the threshold, as a switch.
	flags func(s *job.Settings, threshold columns.Flags) columns.Flags

	// A kind with columns of its own names the first, and recognises them in a row. See NamesOf.
	scoreName string
	namesOf   func(row *fasta.Row, first, count int) []string

	Alphabet fasta.Alphabet // the only one that it takes, or fasta.Auto for any
	reason   string         // for that, as in "-<Flag> <reason>"
	KeepGaps bool           // a gap is a letter

	// Recall, unless 0, is the default of a kind whose lossless search is too slow to make unasked.
	Recall      float64
	MostLetters int // of a record
	// WorkerBytes returns what a worker holds beyond the usual, if no sequence is longer than longest.
	WorkerBytes func(longest int) int
}

// kinds are all but that of Global, which needs no flag.
var kinds []*Kind

func register(k Kind) { kinds = append(kinds, completed(k)) }

func completed(k Kind) *Kind {
	if k.MostLetters == 0 {
		k.MostLetters = Longest
	}
	if k.WorkerBytes == nil {
		k.WorkerBytes = func(int) int { return 0 }
	}
	if k.flags == nil {
		k.flags = func(_ *job.Settings, threshold columns.Flags) columns.Flags { return threshold.Switch(k.Flag, true) }
	}
	return &k
}

// onlyThreshold is the flags of a kind that has no other.
func onlyThreshold(_ *job.Settings, threshold columns.Flags) columns.Flags { return threshold }

// CheckAlphabet refuses an input that the measure cannot score. An empty one
// is of any alphabet, so it reads up to the first record.
func (k *Kind) CheckAlphabet(found fasta.Alphabet, input *fasta.Reader) error {
	if k.Alphabet == fasta.Auto || found == k.Alphabet {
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
	return &job.OptionError{Option: k.Flag, Problem: fmt.Sprintf(
		"%s, and the input is %s: drop it to count edits, or give -alphabet %s if that is what the letters are", k.reason, found, k.Alphabet)}
}

// TooLong returns the error for a record of more than MostLetters.
func (k *Kind) TooLong(long *fasta.TooLongError) error {
	return fmt.Errorf("%s: record %s has %d letters, and -%s takes at most %d: is it a %s?", long.File, long.ID, long.Letters, k.Flag, k.MostLetters, k.Alphabet)
}
