package measure

import "slices"

// A Score is what a verifier finds for a probe and an indexed sequence.
type Score struct {
	Similar bool
	Reverse bool // it is of the probe's reverse complement, which is nearer
	// Swapped says that the two have changed places since they were verified. Under a
	// directed measure it is then the probe that lies in the other.
	Swapped bool
	Mutual  bool // each lies in the other equally well, so the pair may be met twice

	// Only the measure knows what these hold. Value has at most ValueBits.
	Value   uint64
	Details [2]uint64
}

// A packed score is its head, and then as many Details as the measure uses. The
// head's top bit is free for whoever stores it.
//
//	| free: 1 | Value: 61 | Reverse: 1 | Swapped: 1 |
const (
	FlagBits  = 2
	ValueBits = 63 - FlagBits
	FreeBit   = 1 << 63
)

// Head returns the first word of the packed score.
func (s *Score) Head() uint64 {
	return s.Value<<FlagBits | uint64(oneIf(s.Reverse)<<1|oneIf(s.Swapped))
}

// SetHead is the reverse of Head.
func (s *Score) SetHead(head uint64) {
	s.Value, s.Reverse, s.Swapped = head&^FreeBit>>FlagBits, head&2 != 0, head&1 != 0
}

// Before chooses among the scores of one pair, which a directed measure may find at
// several places: the least Value, then the forward strand, then the least Details.
func (s *Score) Before(other *Score) bool {
	if head, otherHead := s.Head(), other.Head(); head != otherHead {
		return head < otherHead
	}
	return slices.Compare(s.Details[:], other.Details[:]) < 0
}
