//go:build !amd64

package waterman

import "seqjoin/editdist"

var vectorUnits map[editdist.Kernel]*unit

func transposeVector([]byte, int, []byte, int) bool { return false }
