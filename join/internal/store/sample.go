package store

import "seqjoin/join/internal/shuffle"

// SampleSequences returns up to n sequences spread evenly over r.
func (r Range) SampleSequences(n int) ([]Sequence, error) {
	seqs := make([]Sequence, min(n, r.Len()))
	var reader shuffle.Reader
	for i := range seqs {
		position := r.Start + (2*i+1)*r.Len()/(2*len(seqs))
		if err := shuffle.CopyValues(&reader, seqs[i:i+1], r.view.entries, position); err != nil {
			return nil, err
		}
	}
	return seqs, nil
}

// Sample returns the letters of such a sample, cut down to about maxLetters in all.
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
		seqs[i].Length = min(seqs[i].Length, uint32(maxLetters))
		total += int(seqs[i].Length)
	}
	var spare []byte
	if r.Spilled() {
		spare = make([]byte, total)
	}
	letters := make([][]byte, len(seqs))
	return letters, r.gather(new(shuffle.Reader), letters, seqs, spare)
}
