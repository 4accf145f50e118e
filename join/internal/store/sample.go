package store

import (
	"slices"

	"seqjoin/join/internal/shuffle"
)

// SampleSequences returns up to n sequences spread evenly over r.
func (r Range) SampleSequences(n int) ([]Sequence, error) {
	seqs := make([]Sequence, min(n, r.Len()))
	var reader shuffle.Reader
	for i := range seqs {
		position := r.Start + (2*i+1)*r.Len()/(2*len(seqs))
		if err := r.view.read(&reader, seqs[i:i+1], position); err != nil {
			return nil, err
		}
	}
	return seqs, nil
}

// Sample returns a copy of the letters of such a sample, cut down to about maxLetters in all.
func (r Range) Sample(n int, maxLetters int64) ([][]byte, error) {
	if r.Len() == 0 {
		return nil, nil
	}
	seqs, err := r.SampleSequences(min(n, int(max(maxLetters/(r.Letters()/int64(r.Len())), 1))))
	if err != nil {
		return nil, err
	}
	total := 0
	for i := range seqs {
		total += int(min(int64(seqs[i].Length), maxLetters))
	}
	var (
		tapes shuffle.Reader
		files fileReader
		spare []byte
	)
	letters, all := make([][]byte, len(seqs)), make([]byte, total)
	for i := range seqs {
		n := min(int64(seqs[i].Length), maxLetters)
		if !seqs[i].inFile() { // or all its letters are needed for their check
			seqs[i].Length = uint32(n)
		}
		spare = slices.Grow(spare[:0], int(seqs[i].Length))
		if err := r.view.gather(&tapes, &files, letters[i:i+1], seqs[i:i+1], spare[:cap(spare)]); err != nil {
			return nil, err
		}
		copy(all[:n], letters[i])
		letters[i], all = all[:n:n], all[n:]
	}
	return letters, nil
}
