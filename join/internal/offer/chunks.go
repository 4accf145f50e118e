package offer

import (
	"math"

	"seqjoin/join/internal/scheme"
)

// chunks offers scheme.Chunks. Longer chunks meet fewer strangers by chance. But fewer of
// them fit, so a candidate needs fewer matches, and more distant relatives pass.
type chunks struct{}

const (
	probeGramCost    = 1.0  // hash a q-gram and test whether the index has it
	missedGramCost   = 2.5  // wait for a directory that has left the cache
	missedBucketCost = 25.0 // and then for a bucket, and for the counts of its rows
	diagonalCost     = 5.0  // scan to a match, list it with its diagonal, and count it
	rankCost         = 10.0 // hash a chunk and sort it by its frequency

	cachedPostings = 1 << 17 // their directory stays in the cache
	// A plan must not depend on the real memory, so it assumes blocks that any budget holds.
	blockPostings = 1 << 22
	// Of the matches in conserved regions, this part is left when the rare chunks are chosen.
	rarerPart = 0.3
)

// The price changes slowly with the length of a chunk, so these come close enough to the best.
var chunkLengths = Ladder(1, longestWord, 1.12)

func (chunks) Method() string { return "exact" }

func (chunks) Offers(c *Class, _ Aim) (offers []Offer) {
	e, ok := forEdits(c)
	if !ok || c.Measure.Directed() && c.Sequences == 0 { // genomes that lie in nothing would slow the search of reads
		return nil
	}
	longest := e.longestChunk()
	for _, q := range chunkLengths {
		if q > longest {
			break
		}
		count := chunksFor(int(c.Length), int(e.edits), q)
		if e.strangersPassing(q, count) > uselessChance {
			continue
		}
		usual := e.offerChunks(q, count, false)
		offers = append(offers, usual)
		if usual.Trial != nil && c.own.rows.sequences > scheme.LeastForRare {
			// The rarest chunks avoid what strangers share, such as an adapter. Only a count shows
			// how well, so they are priced as if they avoided all of it, and never keyed more cheaply.
			rarest := e.offerChunks(q, min(scheme.RareChunks(int(e.edits)), count), true)
			rarest.Own = max(rarest.Own, usual.Own) + c.own.rows.letters/float64(q)*rankCost
			offers = append(offers, rarest)
		}
	}
	return offers
}

// longestChunk returns the greatest length at which every row has more chunks than edits, so that one stays intact.
func (e editClass) longestChunk() int {
	q := longestWord
	shortest, longest := e.RowLengths()
	// The ratio is least just where the limit steps up, and the first steps are the largest.
	for length := max(shortest, 1); length <= min(longest, shortest+longestWord); length++ {
		q = min(q, length/(e.limit(length)+1))
	}
	return q
}

// chunksFor returns how many chunks to cut. More ask more of a candidate, but with
// three in four needed, and a few to spare, no stranger or distant relative passes.
func chunksFor(length, edits, q int) int {
	const perEdit, spare = 4, 8
	return min(length/q, perEdit*edits+spare)
}

// strangersPassing returns the chance that enough chunks match within one band of diagonals.
func (e editClass) strangersPassing(q, count int) float64 {
	matches := float64(count) * min(e.edits+1, e.Length) * e.Sample.GramMatch(float64(q))
	needed := max(float64(count)-e.edits, 1)
	if e.Codes.Share == 0 {
		return atLeast(matches, needed)
	}
	// A code in either sequence excuses the chunks that it touches.
	coded := min(2*e.Codes.Share, 1)
	if e.Coded {
		coded = 1
	}
	excused := max(math.Round(e.Length*(e.Codes.Runs+(e.Codes.Letters-e.Codes.Runs)*2/float64(q))), 1)
	return (1-coded)*atLeast(matches, needed) + coded*atLeast(matches, needed-excused)
}

func (e editClass) offerChunks(q, count int, rarest bool) Offer {
	const scannedPerMatch = 1.5 // a bucket also has other keys' postings
	e.avoidsConserved = rarest
	chunks, gramMatch := float64(count), e.Sample.GramMatch(float64(q))
	intact := func(rate float64) float64 { return chunks * math.Pow(1-rate, float64(q)) }
	anywhere, conserved := chunks*e.PartnerLength*gramMatch, chunks*e.conserved(float64(q))*rarerPart
	strangers := e.strangersPassing(q, count)
	relatives := e.overRelatives(func(rate float64) float64 { return atLeast(intact(rate), max(chunks-e.edits, 1)) })
	postings, row := e.rowsMet()*chunks, Price{Letter: chunks / e.Length * postingCost}

	o := Offer{Setting: Setting{Scheme: "chunks", Values: [6]int{q}}, AllowsCodes: true}
	if rarest {
		o.Setting.Scheme = "rarest chunks"
	}
	if e.Measure.Directed() {
		const bandWidths = 2 // a band reaches the edits to either side, which is twice a global one
		present := atLeast(postings*gramMatch*e.Sample.SameGroup, 1)
		probe := Price{visitCost, probeGramCost + present*lookupCost}
		if postings > cachedPostings {
			probe.Letter += missedGramCost + present*missedBucketCost
		}
		bands := (e.PartnerLength - e.Length + 2*e.edits + 1) / (e.edits + 1)
		o.Keying = e.keying(row, probe)
		o.Work = Work{anywhere + conserved + e.overRelatives(intact), bands*strangers + relatives}
		o.Prices = Work{diagonalCost, bandWidths * e.Measure.Price(e.Length, e.Length)}
	} else {
		// A probe visits each block of its partners, which are seldom all in one.
		visits := 1.5 + postings/blockPostings
		present := atLeast(2*postings*gramMatch*e.Sample.SameGroup/visits, 1)
		o.Keying = e.keying(row, Price{visits * visitCost, visits * (probeGramCost + present*lookupCost)})
		o.Own += e.Pairs * anywhere * scannedPerMatch * scanCost
		o.Work = Work{anywhere*e.within() + conserved, strangers + relatives}
		o.Prices = Work{scanCost + matchCost, e.VerifyPrice()}
		if !e.Coded {
			o.Trial = func(rows [][]byte) scheme.Trial { return e.chunks(q, rarest).Trial(rows) }
		}
	}
	o.Build = func(merged *Class) []scheme.Class {
		values, chunks := map[string]int{"q": q}, e.over(merged).chunks(q, rarest)
		if rarest {
			values["rarest"] = 1
		}
		if merged.Measure.Directed() {
			return merged.with("exact", values, chunks.Contained(merged.Longest))
		}
		return merged.with("exact", values, chunks.Whole())
	}
	return o
}

func (e editClass) chunks(q int, rarest bool) scheme.Chunks {
	const crowd = 4 // holders of a chunk, beyond which choosing rare ones pays
	c := scheme.Chunks{
		Hashing: e.hashing(), Q: q, Edits: e.limit, Codes: e.byEdits.Codes(), Rarest: rarest,
		Count: func(length int) int { return chunksFor(length, e.limit(length), q) },
		Rare:  rarest || e.Sample.LongRuns || e.partners()*e.Sample.Conserved(float64(q)) > crowd,
	}
	if rarest {
		c.Count = func(length int) int { return length } // all that fit, to choose from
	}
	return c
}
