package waterman

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"seqjoin/editdist"
)

const allLetters = "ACDEFGHIKLMNPQRSTVWYBJOUXZ*"

// rounds returns how many of n to try: fewer with -short, as under the race detector.
func rounds(n int) int {
	if testing.Short() {
		return n / 4
	}
	return n
}

func protein(r *rand.Rand, letters string, n int) []byte {
	p := make([]byte, n)
	for i := range p {
		p[i] = letters[r.IntN(len(letters))]
	}
	return p
}

// somePair returns strangers or relatives, often of so few letters that many alignments tie.
func somePair(r *rand.Rand, longest int) (a, b []byte) {
	letters := []string{allLetters, allLetters[:20], "AS", "WCG", "Q"}[r.IntN(5)]
	a = protein(r, letters, 1+r.IntN(longest))
	return a, relative(r, a, letters, r.Float64())
}

func relative(r *rand.Rand, a []byte, letters string, changed float64) []byte {
	b := protein(r, letters, 1+r.IntN(20))
	for i := r.IntN(len(a)/4 + 1); i < len(a); i++ {
		switch x := r.Float64() / changed; {
		case x < 0.02:
			i += r.IntN(1 << r.IntN(7))
		case x < 0.04:
			b = append(b, protein(r, letters, r.IntN(1<<r.IntN(7)))...)
		case x < 1:
			b = append(b, protein(r, letters, 1)...)
		default:
			b = append(b, a[i])
		}
	}
	return b
}

// plainAlignment is Gotoh's three matrices, and the rule for ties as trace.go words it.
func plainAlignment(a, b []byte) (al Alignment) {
	if len(a) < len(b) || len(a) == len(b) && bytes.Compare(a, b) < 0 {
		al = plainAlignment(b, a)
		al.StartA, al.EndA, al.StartB, al.EndB = al.StartB, al.EndB, al.StartA, al.EndA
		for i := range al.Gaps {
			al.Gaps[i].InB = !al.Gaps[i].InB
		}
		return al
	}
	h, along := make([][]int, len(b)+1), make([]int, len(a)+1)
	h[0] = make([]int, len(a)+1)
	for j := 1; j <= len(b); j++ {
		h[j] = make([]int, len(a)+1)
		for i, down := 1, 0; i <= len(a); i++ {
			along[i], down = max(along[i]-1, h[j-1][i]-12), max(down-1, h[j][i-1]-12)
			h[j][i] = max(0, h[j-1][i-1]+Score(a[i-1], b[j-1]), along[i], down)
			if h[j][i] > al.Score {
				al.Score, al.EndA, al.EndB = h[j][i], i, j
			}
		}
	}
	i, j := al.EndA, al.EndB
	for h[j][i] > 0 {
		if h[j][i] == h[j-1][i-1]+Score(a[i-1], b[j-1]) {
			i, j, al.Columns = i-1, j-1, al.Columns+1
			if a[i] == b[j] {
				al.Identical++
			}
			continue
		}
		gap := Gap{InB: true, Letters: 1, Before: al.Columns}
		for gap.Letters < i && h[j][i-gap.Letters]-11-gap.Letters != h[j][i] {
			gap.Letters++
		}
		if gap.Letters < i {
			i -= gap.Letters
		} else {
			for gap.InB, gap.Letters = false, 1; h[j-gap.Letters][i]-11-gap.Letters != h[j][i]; {
				gap.Letters++
			}
			j -= gap.Letters
		}
		al.Gaps, al.Columns = append(al.Gaps, gap), al.Columns+gap.Letters
	}
	al.StartA, al.StartB = i, j
	return al
}

func checkAligner(t *testing.T, al *Aligner, a, b []byte, want Alignment) {
	t.Helper()
	score, endA, endB := al.Score(a, b)
	if score != want.Score || endA < want.EndA || endB < want.EndB {
		t.Fatalf("%s\n%s\nscore %d, ends by %d and %d; want %+v", a, b, score, endA, endB, want)
	}
	if score == 0 {
		return
	}
	got := al.Trace()
	got.Gaps = append([]Gap(nil), got.Gaps...)
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s\n%s\n got %+v\nwant %+v", a, b, got, want)
	}
}

func TestAlignerEqualsPlainProgramming(t *testing.T) {
	defer func(old int) { keptBytes = old }(keptBytes)
	r := rand.New(rand.NewPCG(1, 2))
	var aligners []*Aligner
	for _, kernel := range editdist.Kernels() {
		al, wide := NewAligner(kernel), NewAligner(kernel)
		wide.narrow.fill = nil
		aligners = append(aligners, al, wide)
	}
	for range rounds(400) {
		a, b := somePair(r, 4<<r.IntN(8))
		want := plainAlignment(a, b)
		keptBytes = 1 << (8 + r.IntN(14))
		for _, al := range aligners {
			checkAligner(t, al, a, b, want)
		}
	}
}

func TestScoresAroundSixteenBits(t *testing.T) {
	for _, kernel := range editdist.Kernels() {
		al := NewAligner(kernel)
		for _, n := range []int{2515, 2516, 2521, 3000} {
			w := bytes.Repeat([]byte("W"), n)
			checkAligner(t, al, w, w, Alignment{Score: 11 * n, EndA: n, EndB: n, Identical: n, Columns: n})
		}
	}
}

func TestLongProteinStaysWithinItsMemory(t *testing.T) {
	kernels := editdist.Kernels()
	a := protein(rand.New(rand.NewPCG(3, 4)), allLetters[:20], 7000)
	b := slices.Concat(a[:3000], bytes.Repeat([]byte("*"), 500), a[3000:])
	al := NewAligner(kernels[len(kernels)-1])
	checkAligner(t, al, a, b, Alignment{
		Score: MostScore(a) - 511, EndA: 7000, EndB: 7500, Identical: 7000, Columns: 7500, Gaps: []Gap{{Letters: 500, Before: 4000}},
	})
	if held := cap(al.columns) + cap(al.profile) + cap(al.striped) + 4*(cap(al.wide.checkpoints)+cap(al.wide.state)); held > AlignerBytes(len(b)) {
		t.Errorf("holds %d bytes, promised %d", held, AlignerBytes(len(b)))
	}
}

func TestScreenMissesNothingAndPassesLittleElse(t *testing.T) {
	for _, kernel := range editdist.Kernels()[1:] {
		r, s, al := rand.New(rand.NewPCG(5, 6)), NewScreen(kernel), NewAligner(kernel)
		var low, passed int
		for range rounds(40) {
			probe, _ := somePair(r, 4<<r.IntN(8))
			others := make([][]byte, 1+r.IntN(s.Lanes()))
			for i := range others {
				others[i] = relative(r, probe, allLetters, 1.2*r.Float64())
			}
			s.SetProbe(probe)
			for range 8 {
				least, _, _ := al.Score(probe, others[r.IntN(len(others))])
				passing := s.Passing(others, least)
				for i, other := range others {
					score, _, _ := al.Score(probe, other)
					if score >= least && passing>>i&1 == 0 {
						t.Fatalf("%s\n%s\n%s: scores %d, and is dropped at %d", probe, other, kernel, score, least)
					}
					if LikelyScreened(score, least) {
						low, passed = low+1, passed+int(passing>>i&1)
					}
				}
			}
		}
		if low < 50 || passed > low/20 {
			t.Errorf("%s: %d of %d low scores pass", kernel, passed, low)
		}
	}
}

func TestBandEqualsPlainSums(t *testing.T) {
	for _, kernel := range editdist.Kernels() {
		r, band := rand.New(rand.NewPCG(7, 8)), NewBand(kernel)
		for range rounds(200) {
			a, b := somePair(r, 4<<r.IntN(8))
			middle, floor, want := r.IntN(len(a))-r.IntN(len(b)), r.IntN(30), 0
			for diagonal := middle - bandReach; diagonal <= middle+bandReach; diagonal++ {
				score, best := 0, 0
				for j := max(-diagonal, 0); j < min(len(b), len(a)-diagonal); j++ {
					score = max(score+Score(a[j+diagonal], b[j]), 0)
					best = max(best, score)
				}
				want += max(min(best, MostPiece)-floor, 0)
			}
			band.SetProbe(a)
			forward := band.Weight(b, middle, floor)
			band.SetProbe(b)
			if backward := band.Weight(a, -middle, floor); forward != want || backward != want {
				t.Fatalf("%s\n%s\n%s: weights %d and %d at %d, want %d", a, b, kernel, forward, backward, middle, want)
			}
		}
	}
}

func TestScores(t *testing.T) {
	for pair, want := range map[string]int{"XA": 0, "BN": 3, "*A": -4, "**": 1, "WW": 11, "JA": 0, "UC": -2, "OO": -1, "ZE": 4} {
		if got := Score(pair[0], pair[1]); got != want || Score(pair[1], pair[0]) != want {
			t.Errorf("%s scores %d, want %d", pair, got, want)
		}
	}
	if got := LeastScore(50); got != 118 || Bits(118) < 50 || Bits(117) >= 50 {
		t.Errorf("50 bits are a score of %d", got)
	}
}

func BenchmarkCells(b *testing.B) {
	for _, kernel := range editdist.Kernels() {
		for _, n := range []int{100, 350, 1000, 10_000} {
			r := rand.New(rand.NewPCG(9, 10))
			x, y := protein(r, allLetters[:20], n), protein(r, allLetters[:20], n)
			run := func(name string, cells int, do func()) {
				b.Run(fmt.Sprintf("%s/%s/%d", name, kernel, n), func(b *testing.B) {
					for b.Loop() {
						do()
					}
					b.ReportMetric(float64(cells)*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gcells/s")
				})
			}
			al, band, near := NewAligner(kernel), NewBand(kernel), relative(r, x, allLetters[:20], 0.3)
			run("score", n*n, func() { al.Score(x, y) })
			run("trace", n*len(near), func() { al.Score(x, near); al.Trace() })
			band.SetProbe(x)
			run("band", n*bandLanes, func() { band.Weight(y, 0, 20) })
			if s := NewScreen(kernel); s != nil && n <= LongestProbe {
				s.SetProbe(x)
				others := slices.Repeat([][]byte{y}, s.Lanes())
				run("screen", n*n*len(others), func() { s.Passing(others, 118) })
			}
		}
	}
}
