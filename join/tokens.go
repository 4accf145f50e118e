package join

import (
	"context"
	"fmt"
	"math"
	"sync"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/tokens"
)

// tokenLength returns the letters in a k-mer, or tokens.Words. The input must be loaded.
func (s *search) tokenLength() int {
	switch o := &s.options; {
	case o.K > 0:
		return o.K
	case o.Tokens == Words, o.Tokens == "" && o.Lines && o.Alphabet == fasta.Text:
		return tokens.Words
	case s.Settings.Alphabet == fasta.Nucleotide:
		return 16
	}
	return 5
}

// mayLackTokens returns the part of r outside which every sequence has tokens.
func (s *search) mayLackTokens(r store.Range) store.Range {
	if s.jaccard.K == tokens.Words {
		return r
	}
	return r.Lengths(0, s.jaccard.K-1)
}

// warnOfEmptySets tells of the records that have no token, and so no partner.
func (s *search) warnOfEmptySets(ctx context.Context) error {
	if s.jaccard == nil {
		return nil
	}
	var mu sync.Mutex
	count, first := 0, uint32(math.MaxUint32)
	portions := append(s.mayLackTokens(s.in).Portions(0), s.mayLackTokens(s.against).Portions(0)...)
	err := s.Store.Each(ctx, portions, func(_ context.Context, _ int, c *store.Portion) error {
		if err := c.LoadLetters(); err != nil {
			return err
		}
		for i, letters := range c.Letters {
			if seq := &c.Sequences[i]; !s.jaccard.AnyIn(letters) {
				mu.Lock()
				count, first = count+int(seq.Copies), min(first, seq.Record)
				mu.Unlock()
			}
		}
		return nil
	})
	if err != nil || count == 0 {
		return err
	}
	id, err := s.Store.ID(first)
	if err != nil {
		return err
	}
	records, lack := fmt.Sprintf("%d records have", count), "no word"
	if count == 1 {
		records = "1 record has"
	}
	if k := s.tokenLength(); k != tokens.Words {
		lack = fmt.Sprintf("fewer letters than -k %d", k)
	}
	s.Warn(fmt.Sprintf("%s %s, first %q; a record without tokens pairs with nothing", records, lack, id))
	return nil
}

// A copyScorer gives the score of two copies of a sequence, for one worker.
type copyScorer struct {
	verifier measure.Verifier
	batch    measure.Batch
}

func (s *copyScorer) score(m measure.Measure, letters []byte) measure.Score {
	if s.verifier == nil {
		s.verifier, s.batch.Candidates = m.NewVerifier(), make([]measure.Candidate, 1)
	}
	s.batch.Probes, s.batch.Indexed.Values = append(s.batch.Probes[:0], letters), letters
	s.batch.Indexed.Spans = append(s.batch.Indexed.Spans[:0], offheap.Span{End: len(letters)})
	var scores [1]measure.Score
	s.verifier.Verify(&s.batch, scores[:])
	return scores[0]
}
