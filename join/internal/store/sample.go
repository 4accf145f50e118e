package store

import "seqjoin/join/internal/shuffle"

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
		seqs[i].Length = min(seqs[i].Length, uint32(maxLetters))
		total += int(seqs[i].Length)
	}
	letters, all := make([][]byte, len(seqs)), make([]byte, total)
	var reader shuffle.Reader
	for i := 0; i < len(seqs) && err == nil; i++ {
		n := seqs[i].Length
		letters[i], all = all[:n:n], all[n:]
		err = reader.Copy(letters[i], r.view.letters, seqs[i].Offset)
	}
	return letters, err
}
