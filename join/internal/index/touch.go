package index

// Touch brings table[key>>shift] of every key into the cache. The loads do not depend
// on each other, so their misses overlap. A long burst of prefetch instructions
// would not wait, but the processor may drop half of them.
//
//go:noinline
func Touch[T ~uint64 | ~byte, K ~uint32 | ~uint64](table []T, keys []K, shift uint) (sum T) {
	for _, key := range keys {
		sum += table[key>>(shift%64)]
	}
	return sum
}
