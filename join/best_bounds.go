package join

import (
	"math"
	"sync/atomic"

	"seqjoin/join/internal/measure"
)

// bounds spare the sorter most partners that cannot be among the nearest. Each record
// has N slots, and a slot holds the nearest so far of the partners that hash to it.
// One that is beyond all N is beyond N others. Without slots, all are admitted.
type bounds struct {
	slots []atomic.Uint64 // a distance's upper half and a partner, inverted so that 0 is empty
	each  int
}

// boundSlots returns how many slots a job can have.
func (s *search) boundSlots() int {
	const (
		mostEach    = 8 // a cache line
		memoryShare = 16
	)
	slots := s.firstRecords() * s.mostPartners()
	if s.longest() >= measure.ShortLetters || s.mostPartners() > mostEach || int64(8*slots) > s.Settings.Memory/memoryShare {
		return 0
	}
	return slots
}

func (b bounds) admit(record uint32, distance uint64, partner uint32) bool {
	if len(b.slots) == 0 {
		return true
	}
	slots, nearness := b.slots[int(record)*b.each:][:b.each], ^(distance&^math.MaxUint32 | uint64(partner))
	for own := &slots[int(partner)%b.each]; ; {
		held := own.Load()
		if held > nearness {
			break
		}
		if own.CompareAndSwap(held, nearness) {
			return true
		}
	}
	for i := range slots {
		if slots[i].Load() < nearness {
			return true
		}
	}
	return false
}

func (s *search) newBounds() bounds {
	return bounds{make([]atomic.Uint64, s.boundSlots()), s.mostPartners()}
}
