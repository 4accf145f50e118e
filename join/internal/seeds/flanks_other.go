//go:build !amd64

package seeds

import "seqjoin/editdist"

var vectorFlanks map[editdist.Kernel]flanksFunc
