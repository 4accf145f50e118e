package store

// A Sequence stands for all records with the same letters and group. Its shape
// is listed in offheap.Plain.
type Sequence struct {
	Offset    int64  // of the letters on the view's tape
	KeyOffset int64  // of the keys that the histogram kept
	Group     uint64 // a hash of the record's group; 0 without groups
	Length    uint32
	Keys      uint32

	Record    uint32 // the first of the records
	Copies    uint32 // how many there are
	FirstCopy uint32 // where the store lists them, if more than one; else see FirstAlike
}

// FirstAlike returns the first record with the same letters and group. That is
// Record, unless Hooks.Lone has kept such records apart.
func (s *Sequence) FirstAlike() uint32 {
	if s.Copies == 1 {
		return s.FirstCopy
	}
	return s.Record
}

// A layout is how many words a view keeps of each sequence. Short sequences take
// less room than all six.
//
//	word 0   Offset
//	word 1   Length (32) | Record (32)
//	word 2   Copies (32) | FirstCopy (32)
//	word 3   Group
//	word 4   KeyOffset
//	word 5   Keys
type layout int

const (
	bare    layout = 3
	grouped layout = 4
	keyed   layout = 6

	wordBytes = 8
)

func (l layout) bytes() int { return int(l) * wordBytes }

func (l layout) lengthAt(words []uint64, i int) int { return int(words[i*int(l)+1] >> 32) }

// pack appends the sequences' words to dst.
func (l layout) pack(dst []uint64, seqs []Sequence) []uint64 {
	for i := range seqs {
		s := &seqs[i]
		dst = append(dst, uint64(s.Offset), uint64(s.Length)<<32|uint64(s.Record), uint64(s.Copies)<<32|uint64(s.FirstCopy))
		switch {
		case l == keyed:
			dst = append(dst, s.Group, uint64(s.KeyOffset), uint64(s.Keys))
		case s.Keys != 0 || l == bare && s.Group != 0:
			panic("store: this view has no room for keys or groups; use RewriteWithKeys or Regroup")
		case l == grouped:
			dst = append(dst, s.Group)
		}
	}
	return dst
}

// unpack fills dst. It goes backwards, so the words may lie at dst's own start.
func (l layout) unpack(dst []Sequence, words []uint64) {
	for i := len(dst) - 1; i >= 0; i-- {
		w := words[i*int(l):]
		offset, second, third := w[0], w[1], w[2]
		var group, keyOffset, keys uint64
		if l > bare {
			group = w[3]
		}
		if l == keyed {
			keyOffset, keys = w[4], w[5]
		}
		s := &dst[i]
		s.Offset, s.KeyOffset, s.Group, s.Keys = int64(offset), int64(keyOffset), group, uint32(keys)
		s.Length, s.Record, s.Copies, s.FirstCopy = uint32(second>>32), uint32(second), uint32(third>>32), uint32(third)
	}
}
