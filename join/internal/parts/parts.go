// Package parts shares out groups of records, so that each part gets its share of
// the records and no group is divided. It knows nothing of sequences.
//
// The groups are dealt like cards, the largest first (deal.go). That can go wrong only
// with groups that are large beside the tolerance, and those are few enough for a
// search (pack.go). Where no placing of them will do, and dropping is allowed, the
// group that overfills a part is cut by leaving out records (cut.go, region.go).
//
// Products are converted before they are added, which keeps a compiler from fusing the
// two steps. So a split is the same on every processor.
package parts

import (
	"math"

	"seqjoin/join/internal/offheap"
)

// Dropped is the group of a record that was left out.
const Dropped = math.MaxUint32

// MostParts bounds the time for a group, and the files that are open at once.
const MostParts = 1000

// A Problem is records in groups, and the shares that are wanted of them.
type Problem struct {
	// Groups has for each record one record of its group, the same for all. Cutting changes it.
	Groups []uint32
	Shares []float64 // they sum to 1

	// Strata, unless nil, has for each record a number below StrataCount.
	Strata      []uint32
	StrataCount int

	Seed uint64
}

// A Split is a problem whose groups have their parts.
type Split struct {
	Problem
	Sizes []uint32 // by group, as are the parts
	Parts []uint16
	Loads []int // the records in each part

	dealer dealer
}

// Bytes returns what New takes from its arena.
func (p *Problem) Bytes(records int) int {
	each := offheap.SizeOf[uint32]() + offheap.SizeOf[uint16]() + offheap.SizeOf[uint64]()
	if p.StrataCount > 0 {
		each += 2 * offheap.SizeOf[uint32]()
	}
	return records*each + (p.StrataCount+1)*ledgerBytes(len(p.Shares))
}

// New shares out the groups. Like all that takes an arena, it must run as a task or a stage.
func New(p Problem, arena *offheap.Arena) *Split {
	s := &Split{Problem: p, Sizes: offheap.Take[uint32](arena, len(p.Groups)), Parts: offheap.Take[uint16](arena, len(p.Groups))}
	s.dealer = newDealer(s, arena)
	s.share()
	return s
}

func (s *Split) share() {
	clear(s.Sizes)
	for _, group := range s.Groups {
		if group != Dropped {
			s.Sizes[group]++
		}
	}
	s.dealer.deal(packing{})
	if s.Even() {
		return
	}
	miss, empty := s.miss(), s.EmptyParts()
	s.dealer.deal(s.pack())
	if s.EmptyParts() > empty || s.miss() >= miss {
		s.dealer.deal(packing{})
	}
}

// tolerance is how many records a part may be from its share: 1% of all. Of few
// records, it may have the whole number on either side.
func (s *Split) tolerance() float64 { return max(0.01*float64(len(s.Groups)), 0.999) }

// Even tells whether each part is within the tolerance of its share.
func (s *Split) Even() bool { return s.miss() <= s.tolerance() }

// miss returns how many records the worst part is from its share.
func (s *Split) miss() (worst float64) {
	for part, target := range s.targets() {
		worst = max(worst, math.Abs(float64(s.Loads[part])-target))
	}
	return worst
}

// targets returns each part's share of the records that stay.
func (s *Split) targets() []float64 {
	staying := 0
	for _, load := range s.Loads {
		staying += load
	}
	targets := make([]float64, len(s.Shares))
	for part, share := range s.Shares {
		targets[part] = share * float64(staying)
	}
	return targets
}

// EmptyParts counts those without a record.
func (s *Split) EmptyParts() (empty int) {
	for _, load := range s.Loads {
		if load == 0 {
			empty++
		}
	}
	return empty
}

// Large tells whether a group is one of the few, 400 at most, that can make the parts
// uneven. The others fill what room is left to within a quarter of the tolerance.
func (s *Split) Large(group uint32) bool { return float64(s.Sizes[group]) > max(s.tolerance()/4, 1) }

// shortfall takes the room that each part has left, which is negative in one that is too
// full. That excess is lacking elsewhere: it returns how far all parts that can still
// take records fall short, if they do so equally.
func shortfall(rooms []float64) float64 {
	for level := 0.0; ; {
		lacking, open := 0.0, 0
		for _, room := range rooms {
			if room > level {
				open++
			} else {
				lacking -= room
			}
		}
		if open == 0 || lacking/float64(open) <= level {
			return level
		}
		level = lacking / float64(open)
	}
}
