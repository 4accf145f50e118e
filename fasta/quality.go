package fasta

// qualities collects those of a FASTQ record. Where cleaning drops a byte of the
// sequence, such as a gap, its quality is dropped too.
type qualities struct {
	text    []byte
	dropped []int64 // places in the sequence lines, ascending
}

// keepQuality sees each piece of the record's lines, with the width of its line before it.
func (p *parser) keepQuality(piece []byte, column int64) error {
	f, q := &p.fastq, &p.fastq.kept
	if column == 0 {
		piece = trimLeft(piece)
	}
	switch {
	case p.dropped > 0: // the record is too long, and will be refused
	case p.kind == sequenceLine:
		for i := p.sets.plain.span(piece); i < len(piece); i++ {
			if !p.sets.plain.has(piece[i]) && !p.keeps(piece[i]) {
				q.dropped = append(q.dropped, f.bases+column+int64(i))
			}
		}
		if len(q.dropped) > standardLimits.header {
			return p.refuse("the FASTQ record has over 1 Mi gaps, spaces or digits; remove them")
		}
	case q.text == nil && !p.streaming:
		q.text = piece
	default:
		if q.text == nil {
			q.text = make([]byte, 0, f.bases)
		}
		q.text = append(q.text, piece[:min(int64(len(piece)), max(0, f.bases-int64(len(q.text))))]...)
	}
	return nil
}

// trim forgets the white space at the end of the line that was just counted.
func (q *qualities) trim(bases, qualities int64) {
	for len(q.dropped) > 0 && q.dropped[len(q.dropped)-1] >= bases {
		q.dropped = q.dropped[:len(q.dropped)-1]
	}
	q.text = q.text[:min(int64(len(q.text)), qualities)]
}

// ofLetters returns the qualities of the bytes that were kept.
func (q *qualities) ofLetters() []byte {
	if len(q.dropped) == 0 {
		return q.text
	}
	kept, from := q.text[:0], int64(0)
	for _, place := range q.dropped {
		kept, from = append(kept, q.text[from:place]...), place+1
	}
	return append(kept, q.text[from:]...)
}
