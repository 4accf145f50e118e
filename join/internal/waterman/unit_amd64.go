package waterman

import "seqjoin/editdist"

//go:generate go run -C gen . -out ../unit_amd64.s waterman

// The screen's columns are as many as the registers hold. They mirror gen/screen.go.
var avx2 = unit{
	bytes: 32, profile: profileAVX2, fill16: fill16AVX2, fill32: fill32AVX2, fillLanes: 8,
	screen: screenAVX2, screenColumns: 7, band: bandAVX2,
}

var avx512 = unit{
	bytes: 64, profile: profileAVX512, fill16: fill16AVX512, fill32: fill32AVX512, fillLanes: 16,
	screen: screenAVX512, screenColumns: 14, band: bandAVX512,
}

var vectorUnits = map[editdist.Kernel]*unit{editdist.AVX2: &avx2, editdist.AVX512: &avx512}

func transposeVector(dst []byte, dstStride int, src []byte, srcStride int) bool {
	transposeAVX2(&dst[0], dstStride, &src[0], srcStride)
	return true
}

//go:noescape
func transposeAVX2(dst *byte, dstStride int, src *byte, srcStride int)

//go:noescape
func profileAVX2(dst []int8, letters []byte, rows []scoreRow)

//go:noescape
func fill16AVX2(state, columns []int16, profile []int8, letters []byte, segments, step int)

//go:noescape
func fill32AVX2(state, columns []int32, profile []int8, letters []byte, segments, step int)

//go:noescape
func screenAVX2(edges []byte, probe []uint16, profile []int8, best *[mostLanes]byte)

//go:noescape
func bandAVX2(profile []int8, rowStarts *[256]int32, letters []byte, floors *[bandLanes]uint16) int

//go:noescape
func profileAVX512(dst []int8, letters []byte, rows []scoreRow)

//go:noescape
func fill16AVX512(state, columns []int16, profile []int8, letters []byte, segments, step int)

//go:noescape
func fill32AVX512(state, columns []int32, profile []int8, letters []byte, segments, step int)

//go:noescape
func screenAVX512(edges []byte, probe []uint16, profile []int8, best *[mostLanes]byte)

//go:noescape
func bandAVX512(profile []int8, rowStarts *[256]int32, letters []byte, floors *[bandLanes]uint16) int
