package tokens

import (
	"slices"

	"seqjoin/join/internal/shuffle"
)

// MostListed is the largest set that a worker holds as a list.
const MostListed = 1 << 16

// A Table holds one resident set, and compares visiting sets with it. A
// visitor's own tokens are entered too, so that each counts once, and lapse when
// the next visit starts.
type Table struct {
	tokens []uint64
	stamps []uint32 // twice the last visit that had the token, plus resident
	stamp  uint32
}

const resident = 1

// Reset empties the table. What is added before the first visit is resident.
func (t *Table) Reset(slots int) {
	if cap(t.tokens) < slots {
		t.tokens, t.stamps = make([]uint64, slots), make([]uint32, slots)
	}
	t.tokens, t.stamps, t.stamp = t.tokens[:slots], t.stamps[:slots], resident
	clear(t.stamps)
}

// Slots returns the size of the table.
func (t *Table) Slots() int { return len(t.tokens) }

// StartVisit lets the tokens of the last visitor lapse.
func (t *Table) StartVisit() { t.stamp = t.stamp&^resident + 2 }

// Add moves the tokens that are new to the table to the front and counts them,
// and counts the residents that this visit meets for the first time.
func (t *Table) Add(tokens []uint64) (added, met int) {
	held, stamps, now := t.tokens, t.stamps[:len(t.tokens)], t.stamp
	slots := uint64(len(held))
	for _, token := range tokens {
		for i := token >> 32 * slots >> 32; ; i++ {
			if i == slots {
				i = 0
			}
			stamp := stamps[i]
			if stamp&resident == 0 && stamp != now {
				held[i], stamps[i], tokens[added] = token, now, token
				added++
				break
			}
			if held[i] == token {
				met += oneIf(stamp^now > resident)
				stamps[i] = now | stamp&resident
				break
			}
		}
	}
	return added, met
}

// A Lister lists the distinct tokens of sequences, for one goroutine.
type Lister struct {
	Tokenizer
	table Table
	list  []uint64
}

// Distinct returns a sequence's tokens of one part, valid until the next call.
// It gives up, with those it has, when there are more than MostListed.
func (l *Lister) Distinct(letters []byte, p Part) (set []uint64, whole bool) {
	most := min(l.Most(len(letters)), MostListed+PerRound)
	l.table.Reset(min(4*most+1, 2*MostListed))
	set = slices.Grow(l.list[:0], most)
	for len(letters) > 0 && len(set) <= MostListed {
		var tokens []uint64
		tokens, letters = l.Next(letters)
		tokens = p.Keep(tokens)
		added, _ := l.table.Add(tokens)
		set = append(set, tokens[:added]...)
	}
	l.list = set
	return set, len(set) <= MostListed
}

// Sort orders the set that Distinct has just returned, whose tokens may have been changed.
func (l *Lister) Sort(set []uint64) { shuffle.SortWords(set, l.table.tokens[:len(set)]) }
