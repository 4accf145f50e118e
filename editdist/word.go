package editdist

import (
	"bytes"
	"math/bits"
)

// word is Myers' (1999) algorithm for rows that fit one word. It keeps their
// table of matches for as long as they recur, as a probe's do.
type word struct {
	rows []byte // a copy of those in peq
	eq   *Equality
	peq  [256]uint64
}

// distance requires at most 64 rows.
func (w *word) distance(rows, columns []byte, limit int, eq *Equality) int {
	if eq != w.eq || !bytes.Equal(rows, w.rows) {
		w.eq.wipe(&w.peq, w.rows)
		w.rows, w.eq = append(w.rows[:0], rows...), eq
		eq.fill(&w.peq, rows, 1)
	}
	vp, vn := ^uint64(0), uint64(0)
	for _, letter := range columns {
		matches := w.peq[letter]
		d0 := ((matches&vp + vp) ^ vp) | (matches | vn)
		notHP := ((d0 | vp) &^ vn) << 1
		vp, vn = (d0&vp)<<1|notHP&^d0, d0&^notHP
	}
	used := uint64(1)<<len(rows) - 1
	edits := len(columns) + bits.OnesCount64(vp&used) - bits.OnesCount64(vn&used)
	if edits > limit {
		return exceeded
	}
	return edits
}
