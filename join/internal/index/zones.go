package index

import "seqjoin/minhash"

// Zones put a coarse position into the hash of a key. Among millions of sequences
// a short q-gram has many postings by chance, and most lie too far from the probe's
// position to match. With zones they are not even read.
//
// Positions are cut into zones of this width. A probe's q-gram is looked up in the
// zone of its position alone. So a row has each key twice: in the zone where its
// reach begins, and in the next. If the width is at least twice the reach, one of
// those two is the zone of any q-gram that can match.
type Zones int

// LongestZoned is the greatest length whose positions do not wrap around.
const LongestZoned = 1<<(positionBits-1) - 1

// zoneOf counts from a position below all others.
func (z Zones) zoneOf(position int) (zone, end int) {
	const origin = 1 << 30
	zone = (position + origin) / int(z)
	return zone, (zone+1)*int(z) - origin
}

func zoneSalt(zone int) uint64 { return minhash.Mix(uint64(zone)) }

// Double replaces the keys from first on, which come from NewKeyAt, by two each.
func (z Zones) Double(keys []Key, first, reach int) []Key {
	for i, key := range keys[first:] {
		zone, _ := z.zoneOf(int(int16(key)) - reach)
		keys[first+i] = key ^ NewKey(zoneSalt(zone))
		keys = append(keys, key^NewKey(zoneSalt(zone+1)))
	}
	return keys
}

// salt gives their zones to the hashes of successive q-grams, from a position on.
func (z Zones) salt(hashes []uint64, position int) {
	for z > 0 && len(hashes) > 0 {
		zone, end := z.zoneOf(position)
		n := min((end-position+positionStep-1)/positionStep, len(hashes))
		Salt(hashes[:n], zoneSalt(zone))
		hashes, position = hashes[n:], position+n*positionStep
	}
}
