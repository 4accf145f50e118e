package cli

import (
	"seqjoin/join"
	"seqjoin/join/job"
)

// thresholdOption is a flag that sets the threshold, and excludes the others that do.
func (f *jobFlags) thresholdOption(name, argument, usage string, parse func(string) (job.Threshold, error)) *option {
	return valueOption(&f.settings.Threshold, name, argument, usage, func(value string) (job.Threshold, error) {
		if f.thresholdFlag != "" && f.thresholdFlag != name {
			return job.Threshold{}, badOption(name, "excludes -%s: give one threshold", f.thresholdFlag)
		}
		f.thresholdFlag, f.thresholdText = name, value
		return parse(value)
	})
}

// editOptions say which sequences are similar by their edits.
func (f *jobFlags) editOptions() []*option {
	s := &f.settings
	return []*option{
		f.thresholdOption("lambda", "X", "similar when edits <= X * longer length", job.Lambda).withDefault("0.15"),
		f.thresholdOption("identity", "X", "the same as -lambda 1-X; 0.9 is 90%", job.Identity),
		f.thresholdOption("max-edits", "K", "similar when edits <= K", parseMaxEdits),
		switchOption(&s.Contain, "contain", "find the shorter sequence inside the longer; -lambda and -identity are then of the shorter length"),
		switchOption(&s.OneWay, "one-way", "with -contain: -in must lie in -against, and a member in its representative; never the reverse"),
		valueOption(&s.MinCover, "min-cover", "X", "with -contain: the shorter has at least X of the longer's length", job.MinCover).withDefault("0"),
		switchOption(&s.Hamming, "hamming", "substitutions only, between equal lengths"),
		f.strandOption(),
		choiceOption(&s.Ambiguous, "ambiguous", "a code such as N or X equals itself, whatever it can stand for, or nothing",
			job.AmbiguousLiteral, job.AmbiguousMatch, job.AmbiguousMismatch).withDefault(string(job.AmbiguousLiteral)),
	}
}

func (f *jobFlags) jaccardGroup(tokens *join.Tokens, k *int) optionGroup {
	return optionGroup{"Similarity by shared k-mers or words", []*option{
		f.thresholdOption("jaccard", "J", "similar when the Jaccard similarity of the token sets is at least J", job.Jaccard),
		choiceOption(tokens, "tokens", "the tokens of -jaccard", join.Kmers, join.Words).withDefault("words for -lines -alphabet text, else kmers"),
		intOption(k, "k", 1, "letters in a k-mer of -jaccard").withDefault("by alphabet"),
	}}
}

func (f *jobFlags) strandOption() *option {
	f.input.strand = "plus"
	return choiceOption(&f.input.strand, "strand", "both tries the reverse complement too", "plus", "both")
}
