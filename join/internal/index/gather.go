package index

import "seqjoin/join/internal/offheap"

// In a table of gigabytes nearly every lookup is on a page of memory that the
// processor must first find, which takes several times as long as the lookup. So
// the q-grams of thousands of probes are dealt onto piles by the top bits of their
// hashes. A pile needs only its own part of the table, few enough pages to stay known,
// and its buckets are copied out. Each probe then reads its own from those copies,
// nearly in order, and meets the postings that it would have met in the table.

const (
	pageBytes          = 4 << 10
	leastGatheredBytes = 192 << 20 // the pages of a smaller table are found quickly enough
	// Lookups for each page of the table: fewer would save nothing, and more save no more.
	leastPerPage, enoughPerPage = 2, 8

	pileBits = 6 // more piles would crowd the first-level cache while they are dealt
	piles    = 1 << pileBits
	// A pile is a list of sheets, each of which is a round of lookups.
	sheetSize = keysPerRound

	longestCopied   = 32 // finding the page of a longer bucket costs less than a copy
	copiesPerLookup = 4  // room for as many postings as millions of proteins give
)

// ForcedLookups makes every table gather so many at a time, however small it is. Tests set it.
var ForcedLookups int

// A Gatherer is an Index that may gain from seeing many probes before it matches them.
type Gatherer interface {
	// GatheredLetters returns how many letters Gather can take, or 0 if it would not pay.
	GatheredLetters() int
	// Gather sets Gathered in as many of the probes as it has room for, given their
	// Letters and Group. It lasts until the worker's next call.
	Gather(worker int, probes []Probe)
}

// Gathered says where in the sheets each q-gram of a probe is.
type Gathered []uint32

// inTable marks a bucket that was not copied. No table has enough postings to need this bit.
const (
	inTableBit        = 63
	inTable    bucket = 1 << inTableBit
)

// A gathering is one worker's part of the memory that building the table has left over.
type gathering struct {
	places Gathered
	sheets []uint64 // hashes, and then their buckets
	copies []posting
	piles  [piles][]uint32 // where the sheets of each begin
}

// A gramTable is a table in which probes look up all their q-grams.
type gramTable struct {
	*countedTable
	grams      *Grams
	gatherings []gathering // one a worker, if any
}

func newGramTable(x *countedTable, grams *Grams) gramTable {
	const (
		emptyWords     = piles * sheetSize // at most, at the ends of the piles
		wordsPerLookup = 2 + copiesPerLookup
	)
	t, spare, workers := gramTable{countedTable: x, grams: grams}, x.spare, len(x.tallies)
	bytes, share := 8*(len(x.directory)+len(x.postings)), len(spare)/workers
	lookups := min((share-emptyWords)/wordsPerLookup, enoughPerPage*bytes/pageBytes)
	if ForcedLookups > 0 {
		lookups, share = ForcedLookups, emptyWords+ForcedLookups*wordsPerLookup
		spare = make([]posting, workers*share)
	} else if bytes < leastGatheredBytes || lookups < leastPerPage*bytes/pageBytes {
		return t
	}
	t.gatherings = make([]gathering, workers)
	for i := range t.gatherings {
		g, words := &t.gatherings[i], offheap.Words[uint64](spare[i*share:][:share])
		g.places, words = offheap.As[uint32](offheap.BytesOf(words))[:lookups], words[lookups:]
		g.sheets, g.copies = words[:lookups+emptyWords], offheap.Words[posting](words[lookups+emptyWords:])
	}
	return t
}

// GatheredLetters implements Gatherer.
func (x *gramTable) GatheredLetters() int {
	if x.gatherings == nil {
		return 0
	}
	return len(x.gatherings[0].places)
}

// Gather implements Gatherer.
func (x *gramTable) Gather(worker int, probes []Probe) {
	s, g := &x.site.Scratch[worker].scanner, &x.gatherings[worker]
	s.use(x.table, x.site.Kernel)
	ends, copies := g.deal(s, x.grams, probes), g.copies[:0:len(g.copies)]
	for pile, starts := range g.piles {
		for _, start := range starts {
			copies = s.copyOut(copies, g.sheets[start:min(start+sheetSize, ends[pile])])
		}
	}
}

// deal puts the hashes of the probes' q-grams on piles, and returns where each pile ends.
func (g *gathering) deal(s *scanner, grams *Grams, probes []Probe) (ends [piles]uint32) {
	for pile := range g.piles {
		g.piles[pile] = g.piles[pile][:0]
	}
	free, sheets, nextSheet := g.places, g.sheets, uint32(0)
	for i := range probes {
		p := &probes[i]
		n := len(p.Letters) - grams.Q + 1
		if p.Gathered = nil; n <= 0 || n > len(free) {
			continue
		}
		AskFor(probes[min(i+1, len(probes)-1)].Letters)
		p.Gathered, free = free[:n], free[n:]
		for from := 0; from < n; from += keysPerRound {
			s.hashGrams(grams, p.Letters[from:], p.Group)
			places := p.Gathered[from:][:len(s.hashes)]
			for j, hash := range s.hashes {
				pile := hash >> (64 - pileBits)
				at := ends[pile]
				if at%sheetSize == 0 {
					at, nextSheet = nextSheet, nextSheet+sheetSize
					g.piles[pile] = append(g.piles[pile], at)
				}
				sheets[at], places[j], ends[pile] = hash, at, at+1
			}
		}
	}
	return ends
}

// copyOut replaces each hash of a sheet by its bucket, which is empty if the table lacks
// the hash. While there is room, it appends the short ones to the copies.
func (s *scanner) copyOut(copies []posting, sheet []uint64) []posting {
	s.keepPresent(offheap.Words[Key](sheet), hashMask, 1)
	longest := uint64(longestCopied)
	if min(s.locate(), longestCopied*len(s.lookups))+KeySlack > cap(copies)-len(copies) {
		longest = 0
	}
	clear(sheet)
	return copyBuckets(s.kernel, copies, s.lookups, s.buckets, s.table.postings, sheet, longest)
}

// portableCopyBuckets appends the postings of each bucket up to the longest, and notes
// in the sheet, at its lookup's position, where they are.
func portableCopyBuckets(copies []posting, lookups []lookup, buckets []bucket, postings []posting, sheet []uint64, longest uint64) []posting {
	prefetchBuckets(postings, buckets)
	for i, l := range lookups {
		noted := buckets[i] | inTable
		if b, first := buckets[i], uint64(len(copies)); b.size() <= longest {
			copies, noted = append(copies, postings[b.first():b.end()]...), newBucket(first, first+b.size())
		}
		sheet[l&positionMask] = uint64(noted)
	}
	return copies
}

// portablePickUp makes a lookup of each hash whose place in the sheets has a bucket.
func portablePickUp(lookups []lookup, buckets []bucket, hashes []uint64, places Gathered, sheets []uint64, step uint64) (n int) {
	for i, hash := range hashes {
		lookups[n], buckets[n] = lookup(hash&hashMask|uint64(i)*step), bucket(sheets[places[i]])
		n += int(-buckets[n].end() >> 63)
	}
	return n
}

// lookUpGrams starts a round with the hashed q-grams of a probe from an offset on, whose
// positions rise from 0 by the step. It returns their postings' number.
func (x *gramTable) lookUpGrams(worker int, gathered Gathered, from int, step uint64) (postings int) {
	s := &x.site.Scratch[worker].scanner
	if gathered == nil {
		s.keepPresent(offheap.Words[Key](s.hashes), hashMask, step)
		return s.locate()
	}
	g, lookups, buckets := &x.gatherings[worker], s.lookups[:keysPerRound], s.buckets[:keysPerRound]
	n := pickUp(s.kernel, lookups, buckets, s.hashes, gathered[from:][:len(s.hashes)], g.sheets, step)
	s.lookups, s.buckets, s.scanned, s.copies, s.copied = lookups[:n], buckets[:n], 0, g.copies, n
	for i := n - 1; i >= 0; i-- { // those in the table go last
		b := buckets[i]
		if postings += int((b &^ inTable).size()); b >= inTable {
			s.copied--
			lookups[i], lookups[s.copied] = lookups[s.copied], lookups[i]
			buckets[i] = buckets[s.copied]
			buckets[s.copied] = b &^ inTable
		}
	}
	s.plain = s.copied == n && postings <= matchesPerRound
	return postings
}
