package measure

import (
	"seqjoin/fasta"
	"seqjoin/join/internal/offheap"
)

// A single is a batch of one pair, with which a Comparer can use a Verifier.
type single struct {
	batch    Batch
	reversed []byte
	scores   [1]Score
}

func (s *single) verify(v Verifier, probe, indexed []byte, bothStrands bool) Score {
	b := &s.batch
	b.Probes, b.Candidates = append(b.Probes[:0], probe), append(b.Candidates[:0], Candidate{})
	b.Indexed.Values, b.Indexed.Spans = indexed, append(b.Indexed.Spans[:0], offheap.Span{End: len(indexed)})
	if bothStrands {
		s.reversed = fasta.ReverseComplement(s.reversed[:0], probe)
		b.Reversed = append(b.Reversed[:0], s.reversed)
	}
	v.Verify(b, s.scores[:])
	return s.scores[0]
}
