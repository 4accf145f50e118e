package seeds

import "seqjoin/editdist"

//go:generate go run -C ../waterman/gen . -out ../../seeds/flanks_amd64.s seeds

var vectorFlanks = map[editdist.Kernel]flanksFunc{editdist.AVX2: flanksAVX2, editdist.AVX512: flanksAVX512}

//go:noescape
func flanksAVX2(hits []hit, lookups []lookup, groups []byte, twos []uint16, scores *twoRows, rightAt int) (found, done int)

//go:noescape
func flanksAVX512(hits []hit, lookups []lookup, groups []byte, twos []uint16, scores *twoRows, rightAt int) (found, done int)
