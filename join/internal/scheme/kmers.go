package scheme

import "seqjoin/join/internal/kmers"

// Kmers returns the scheme whose candidates share enough k-mers. Its filter makes its own keys.
func Kmers(filter *kmers.Filter) Scheme {
	return Scheme{Filter: filter, Keyers: NoKeyers, MaxKeys: filter.MostKeys}
}
