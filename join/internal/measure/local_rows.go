package measure

import (
	"bytes"
	"errors"
	"math"

	"seqjoin/fasta"
	"seqjoin/join/internal/waterman"
	"seqjoin/join/job"
)

// localNamesOf is for NamesOf. No other table has a score's bits four fields after it.
func localNamesOf(row *fasta.Row, first, count int) []string {
	names := localColumns{}.PairNames()
	if count < len(names) {
		return nil
	}
	score, isWhole := Whole(row, first)
	bits, isNumber := row.Number(first + Table(names).Place("bits"))
	identity, _ := row.Number(first + 1)
	start, _ := row.Number(first + Table(names).Place("start_a"))
	if !isWhole || !isNumber || identity > 1 || start < 1 || math.Abs(bits-waterman.Bits(score)) > 0.1 {
		return nil
	}
	return names
}

// RowsNeedLetters implements Reported: only they show that a row beyond the threshold is of copies.
func (*Local) RowsNeedLetters(Wanted) bool { return true }

// NewRowReader implements Reported. Only its threshold asks for this measure, so
// that always applies.
func (l *Local) NewRowReader(table Table, _ Wanted) (RowReader, error) {
	r := &localReader{Local: l, score: table.Place("score"), identity: table.Place("identity")}
	for i, name := range [...]string{"start_a", "end_a", "start_b", "end_b"} {
		r.places[i] = table.Place(name)
	}
	if r.score < 0 {
		return nil, errLacksScore
	}
	return r, nil
}

var (
	errLacksScore    = errors.New("-local needs a column of scores, which the table lacks: give one that run -local made, or drop -local to use every row")
	errLacksIdentity = errors.New("-identity needs a column of identities, which the table lacks")
	errLacksPlaces   = errors.New("-coverage needs the columns start_a to end_b, which the table lacks: keep them, or give -coverage 0")
)

// A localReader knows the places of its columns.
type localReader struct {
	*Local
	score, identity int
	places          [4]int
}

func (r *localReader) Read(row *fasta.Row, a, b *job.Record) (Score, error) {
	const mostScore = 1<<(localValueBits-scoreFrom) - 1
	found, ok := Whole(row, r.score)
	if !ok || found > mostScore {
		return Score{}, errLacksScore
	}
	score := newLocalScore(&waterman.Alignment{Score: found})
	score.Similar = found >= r.LeastScore(min(a.Length, b.Length))
	if r.Contain {
		score.Similar = score.Similar && min(a.Length, b.Length) >= r.minCover.Of(max(a.Length, b.Length))
	}
	if least := r.Identity.Value(); least > 0 {
		const rounding = 0.5e-6 // a row may have been at the threshold before it was cut to six decimals
		identity, ok := row.Number(r.identity)
		if !ok || identity > 1 {
			return Score{}, errLacksIdentity
		}
		score.Similar = score.Similar && identity+rounding >= least
	}
	if r.Coverage.Value() > 0 {
		var at [4]int
		for i, column := range r.places {
			if at[i], ok = Whole(row, column); !ok {
				return Score{}, errLacksPlaces
			}
		}
		score.Similar = score.Similar && r.covers(at[1]-at[0]+1, a.Length, at[3]-at[2]+1, b.Length)
	}
	score.Similar = score.Similar || bytes.Equal(a.Letters, b.Letters)
	return score, nil
}
