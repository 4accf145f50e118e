package fasta

import (
	"bytes"
	"errors"
	"io"
)

// lookAhead is how much text the choice of an alphabet rests on.
const lookAhead = 1 << 20

// guess chooses the alphabet from the start of the inputs, which it leaves
// pending. A wrong guess of Nucleotide fails loudly at the first letter that
// only proteins have, and Protein takes every letter as it stands.
//
// The error is one that came before any letter. A later one is left for Read
// to find in its turn.
func guess(inputs []*input, s settings) (Alphabet, error) {
	s.Alphabet, s.MaxLetters, s.MinLength, s.KeepGaps = Protein, 0, 0, false
	sample := splitter{settings: &s}
	var truncated *input
	for left := lookAhead; len(inputs) > 0; inputs = inputs[1:] {
		in := inputs[0]
		in.buffer(left)
		left -= len(in.pending)
		if in.err != nil { // thousands of tiny files must not each keep a whole buffer
			in.store = bytes.Clone(in.pending)
			in.pending = in.store
		}
		view := &input{Source: in.Source, store: bytes.Clone(in.pending), err: in.err}
		view.pending = view.store
		sample.inputs = append(sample.inputs, view)
		if in.err == nil {
			view.err, truncated = io.EOF, view
		}
		if !errors.Is(in.err, io.EOF) {
			break
		}
	}
	var (
		found composition
		p     parser
		err   error
	)
	for buf := make([]byte, s.block); err == nil; {
		p.reset(&s)
		var text []byte
		if text, err = sample.next(&buf, &p); errors.Is(err, errLongRecord) {
			err = sample.stream(&p)
		} else if err == nil {
			err = p.parse(text)
		}
		for _, record := range p.records {
			found.add(record.Letters)
		}
	}
	if p.open {
		found.add(p.letters)
	}
	if errors.Is(err, io.EOF) || found != (composition{}) || sample.inputs[0] == truncated && len(truncated.pending) == 0 {
		err = nil
	}
	return found.alphabet(), err
}

// A composition counts each letter of the sample.
type composition [256]int

func (c *composition) add(letters []byte) {
	const mostPerRecord = 1000 // so that one long record cannot outvote the rest
	for _, letter := range letters[:min(len(letters), mostPerRecord)] {
		c[letter]++
	}
}

// count leaves out X, which masks either kind, and gaps.
func (c *composition) count() (letters, bases, amino int) {
	for letter, count := range c {
		switch letter | 0x20 {
		case 'x', '-', '.', '?':
			continue
		case 'a', 'c', 'g', 't', 'u', 'n':
			bases += count
		}
		if classes[letter]&aminoOnly != 0 {
			amino += count
		}
		letters += count
	}
	return letters, bases, amino
}

// alphabet allows for degenerate primers, and for the stray letter in DNA that
// should be reported rather than make a protein of it. In real proteins about
// three letters in ten are among ACGTUN, and as many occur only in proteins.
func (c *composition) alphabet() Alphabet {
	if letters, bases, amino := c.count(); 10*bases >= 9*letters || amino == 0 && 3*bases >= 2*letters {
		return Nucleotide
	}
	return Protein
}

// certainAlphabet is Auto where a few peptides could have these letters as well as a few primers.
func (c *composition) certainAlphabet() Alphabet {
	const fewestLetters = 16
	switch letters, _, amino := c.count(); {
	case c.alphabet() == Protein && 10*amino >= letters:
		return Protein
	case c.alphabet() == Nucleotide && letters >= fewestLetters && c['C']+c['c'] > 0 && c['T']+c['t']+c['U']+c['u'] > 0:
		return Nucleotide
	}
	return Auto
}
