package scheme

import "seqjoin/join/internal/seeds"

// Seeds returns the scheme whose candidates are proteins that align well around a shared
// seed. Its filter makes its own keys.
func Seeds(filter *seeds.Filter) Scheme {
	return Scheme{Filter: filter, Keyers: NoKeyers, MaxKeys: filter.MostKeys, MaxBlock: seeds.MostRows}
}
