package parts

import (
	"math"
	"math/rand/v2"
	"slices"

	"seqjoin/join/internal/offheap"
)

// Giving each group to the part with the most room would put all large groups into the
// largest part, and leave a test set the singletons. Instead every part is owed its
// quota of each group as that comes up, and the group goes to the part that is owed the
// most. So each part gets its share of the groups of every size.
//
// One ledger keeps these debts for all records, and one more for each stratum.

const (
	// A debt weighs fully when it is as large as this many groups of the current size,
	// or as all that its ledger has left to give. So a rare stratum comes before the
	// total, which later groups can still mend.
	horizon = 8
	// When the groups have become this many times smaller, debts are forgiven and the quotas
	// follow the room that is left. Otherwise one giant would cost its part all middling groups.
	forgiveAfter = 8

	noRecord = math.MaxUint32
)

// A ledger keeps account of some records.
type ledger struct {
	records, left float64
	quotasFrom    float64 // the size of the group at which they were set
	inGroup       float64 // its records in the current group

	given, quotas, owed []float64 // by part
}

func ledgerBytes(parts int) int {
	const own, slices = 128, 3
	return own + slices*parts*offheap.SizeOf[float64]()
}

// room returns what a part lacks of its share.
func (l *ledger) room(shares []float64, part int) float64 {
	return float64(shares[part]*l.records) - l.given[part]
}

// accrue adds each part's quota of the current group to what it is owed.
func (l *ledger) accrue(shares []float64, groupSize float64) {
	if l.quotasFrom == 0 || groupSize*forgiveAfter <= l.quotasFrom {
		l.setQuotas(shares)
		l.quotasFrom = groupSize
	}
	for part, quota := range l.quotas {
		l.owed[part] += float64(quota * l.inGroup)
	}
}

func (l *ledger) setQuotas(shares []float64) {
	rooms := l.quotas
	for part := range rooms {
		rooms[part] = l.room(shares, part)
	}
	short := shortfall(rooms)
	for part, room := range rooms {
		l.quotas[part] = max(room-short, 0) / l.left
	}
	clear(l.owed)
}

func (l *ledger) give(part int) {
	l.given[part] += l.inGroup
	l.owed[part] -= l.inGroup
	l.left -= l.inGroup
	l.inGroup = 0
}

type dealer struct {
	*Split
	ledgers []ledger  // one for each stratum, and then that of all records
	touched []*ledger // by the current group; the first is that of all records
	claims  []float64 // of each part to the current group
	rooms   []float64 // what each part lacks of its share

	// With strata, each group's records are a linked list.
	first, next []uint32
	order       []uint64 // | a key that falls with the size: 32 | group: 32 |
	accounts    []float64
}

func newDealer(s *Split, arena *offheap.Arena) dealer {
	d := dealer{Split: s, ledgers: make([]ledger, s.StrataCount+1)}
	d.claims, d.rooms = make([]float64, len(s.Shares)), make([]float64, len(s.Shares))
	d.order = offheap.Take[uint64](arena, len(s.Groups))
	d.accounts = offheap.Take[float64](arena, 3*len(d.ledgers)*len(s.Shares))
	if s.Strata != nil {
		d.first, d.next = offheap.Take[uint32](arena, len(s.Groups)), offheap.Take[uint32](arena, len(s.Groups))
	}
	return d
}

func (d *dealer) all() *ledger { return &d.ledgers[d.StrataCount] }

// deal gives the packed groups their parts, and then deals the rest.
func (d *dealer) deal(packed packing) {
	d.openLedgers()
	for i, group := range packed.groups {
		d.take(group)
		d.give(group, packed.parts[i])
	}
	order := d.shuffled(len(packed.groups) > 0)
	for i, entry := range order {
		group := uint32(entry)
		d.take(group)
		d.give(group, d.choose(float64(d.Sizes[group]), len(order)-i))
	}
}

func (d *dealer) openLedgers() {
	n := len(d.Shares)
	d.Loads = make([]int, n)
	clear(d.accounts)
	for i := range d.ledgers {
		own := d.accounts[3*n*i:]
		d.ledgers[i] = ledger{given: own[:n], quotas: own[n : 2*n], owed: own[2*n : 3*n]}
	}
	for group := range d.first {
		d.first[group] = noRecord
	}
	for record, group := range d.Groups {
		if group == Dropped {
			continue
		}
		d.all().records++
		if d.Strata != nil {
			d.ledgers[d.Strata[record]].records++
			d.first[group], d.next[record] = uint32(record), d.first[group]
		}
	}
	for i := range d.ledgers {
		d.ledgers[i].left = d.ledgers[i].records
	}
}

// shuffled returns the groups by falling size, each size times a random factor from 1 to 2.
func (d *dealer) shuffled(withoutLarge bool) []uint64 {
	random, order := rand.NewPCG(d.Seed, 0), d.order[:0]
	for group, size := range d.Sizes {
		if size == 0 || withoutLarge && d.Large(uint32(group)) {
			continue
		}
		factor := 1 + float32(random.Uint64()>>40)/(1<<24)
		order = append(order, uint64(^math.Float32bits(float32(size)*factor))<<32|uint64(group))
	}
	slices.Sort(order)
	return order
}

// take makes a group the current one.
func (d *dealer) take(group uint32) {
	d.all().inGroup = float64(d.Sizes[group])
	d.touched = append(d.touched[:0], d.all())
	if d.Strata == nil {
		return
	}
	for record := d.first[group]; record != noRecord; record = d.next[record] {
		l := &d.ledgers[d.Strata[record]]
		if l.inGroup++; l.inGroup == 1 {
			d.touched = append(d.touched, l)
		}
	}
}

func (d *dealer) give(group uint32, part int) {
	d.Parts[group] = uint16(part)
	d.Loads[part] += int(d.Sizes[group])
	for _, l := range d.touched {
		l.give(part)
	}
}

// choose returns the part with the best claim among those that have room for the current
// group, or else the one with the most room. The last groups go to parts that have none.
func (d *dealer) choose(size float64, groupsLeft int) int {
	clear(d.claims)
	for _, l := range d.touched {
		l.accrue(d.Shares, size)
		weight := l.inGroup / min(l.left, horizon*size)
		for part, owed := range l.owed {
			excess := min(max(l.inGroup-l.room(d.Shares, part), 0), l.inGroup) // which no later group can mend
			d.claims[part] += float64(weight*owed) - excess
		}
	}
	rooms := d.rooms
	for part := range rooms {
		rooms[part] = d.all().room(d.Shares, part)
	}
	onlyEmpty := groupsLeft <= len(d.Shares) && groupsLeft <= d.EmptyParts()
	best, roomiest, needed := -1, -1, size+shortfall(rooms)
	for part, room := range rooms {
		if onlyEmpty && d.Loads[part] > 0 {
			continue
		}
		if room >= needed && (best < 0 || d.claims[part] > d.claims[best]) {
			best = part
		}
		if roomiest < 0 || room > rooms[roomiest] {
			roomiest = part
		}
	}
	if best < 0 {
		return roomiest
	}
	return best
}
