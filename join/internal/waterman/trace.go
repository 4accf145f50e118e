package waterman

// Where several alignments have the best score, one rule picks. The alignment ends as early as it
// can in the shorter protein, and then in the longer. From there back it aligns two letters where
// it can, else skips letters of the longer, else of the shorter, always the fewest, and it starts
// as late as it can. Of two proteins of one length, the later in the alphabet counts as longer.

// A cursor is a row of the matrix, and where that lies in a column.
type cursor struct{ row, lane, segment int }

func (c cursor) up(segments int) cursor {
	if c.segment == 0 {
		return cursor{c.row - 1, c.lane - 1, segments - 1}
	}
	return cursor{c.row - 1, c.lane, c.segment - 1}
}

// at returns the score of a cell that is held. It is 0 or less where no alignment ends.
func (m *matrix[T]) at(c cursor, column int) int {
	carry := (column-m.first+1)*m.columnCells() + c.lane
	return int(max(m.columns[carry], m.columns[carry+(1+c.segment)*m.lanes])) - c.row - column - diagonalStep
}

// trace follows the best alignment from its end to its start. A is the protein of the rows.
func (m *matrix[T]) trace(down []byte, gaps []Gap) Alignment {
	score, column, lane := m.best()
	m.reach(column)
	c := cursor{lane * m.segments, lane, 0}
	for m.at(c, column) != score {
		c.row, c.segment = c.row+1, c.segment+1
	}
	a := Alignment{Score: score, EndA: c.row + 1, EndB: column + 1, Gaps: gaps[:0]}
	for score > 0 {
		if column < m.first {
			m.reach(column)
		}
		x, y, above := down[c.row], m.across[column], c.up(m.segments)
		if rest := score - Score(x, y); rest == 0 || c.row > 0 && column > 0 && rest > 0 && m.at(above, column-1) == rest {
			if x == y {
				a.Identical++
			}
			a.Columns++
			c, column, score = above, column-1, rest
			continue
		}
		gap := Gap{InB: true}
		if from, ok := m.gapFromAbove(c, column, score); ok {
			gap.Letters, c = c.row-from.row, from
		} else {
			gap = Gap{Letters: m.gapFromLeft(c, column, score)}
			column -= gap.Letters
		}
		gap.Before = a.Columns
		a.Gaps, a.Columns, score = append(a.Gaps, gap), a.Columns+gap.Letters, score+gapOpen+gap.Letters
	}
	a.StartA, a.StartB = c.row+1, column+1
	return a
}

// gapFromAbove returns the nearest cell from which a gap down the column gives this score.
func (m *matrix[T]) gapFromAbove(c cursor, column, score int) (from cursor, ok bool) {
	for c.row > 0 {
		c, score = c.up(m.segments), score+1
		if found := m.at(c, column); found == score+gapOpen {
			return c, true
		} else if found < score { // a gap that passed here would have left more
			break
		}
	}
	return c, false
}

// gapFromLeft returns the length of the shortest gap along the row that gives this score.
func (m *matrix[T]) gapFromLeft(c cursor, column, score int) (letters int) {
	for letters = 1; ; letters++ {
		m.reach(column - letters)
		if m.at(c, column-letters) == score+gapOpen+letters {
			return letters
		}
	}
}
