package plan

import (
	"math"
	"math/bits"
	"slices"
)

// Segments tell sequences apart best when each has an equal part of what varies.
// How much a column varies must be judged among the sequences that agree just
// before it. Otherwise an adapter that lies at eight different offsets would look
// as varied as a barcode, though it holds three bits in all.

const (
	// Specimens are compared in teams, each with all others of its team at once, as the bits of a word.
	teamSize, mostTeams = 64, 8
	leastSpecimens      = 16 // of one length; with fewer, those of the nearest lengths stand in
	// A context is so long that about one pair in this many agrees in it by chance.
	contextRarity = 24
	// What lies beyond this much information a segment, in nats, would only cost time
	// to hash: one in 10^10 agrees in it.
	enoughInformation = 24
)

// information returns, for each column of the sequences of one length, how much
// its letter tells beyond those before it: minus the log of the chance that two agree.
func (p *Profile) information(length int) []float64 {
	const priorPairs = 8 // with fewer that agree in the context, the column alone says more
	type pairs struct{ all, agree, inContext, agreeInContext int }
	columns, context := make([]pairs, length), p.gramsToTell(contextRarity)
	agreed := make([][teamSize]uint64, context) // with whom each member did in the last columns
	for team := range slices.Chunk(p.trials.near(length), teamSize) {
		var peers [teamSize]uint64
		shortest := length
		for i := range team {
			shortest = min(shortest, len(team[i].letters))
			for j := range i {
				peers[i] |= uint64(oneIf(team[i].group == team[j].group)) << j
			}
		}
		for i := range agreed {
			agreed[i] = peers
		}
		for column := range shortest {
			var holders [256]uint64 // the members so far that have each letter
			c := &columns[column]
			for i := range team {
				letter, inContext := team[i].letters[column], peers[i]
				for before := range agreed {
					inContext &= agreed[before][i]
				}
				c.all, c.agree = c.all+i, c.agree+bits.OnesCount64(holders[letter])
				c.inContext, c.agreeInContext = c.inContext+bits.OnesCount64(inContext), c.agreeInContext+bits.OnesCount64(inContext&holders[letter])
				agreed[column%context][i] = holders[letter]
				holders[letter] |= 1 << i
			}
		}
	}
	information := make([]float64, length)
	for i, c := range columns {
		alone := (float64(c.agree) + p.letterMatch) / float64(c.all+1)
		information[i] = -math.Log((float64(c.agreeInContext) + priorPairs*alone) / float64(c.inContext+priorPairs))
	}
	return information
}

// near returns specimens of about this length, from both sides.
func (t *trials) near(length int) (near specimens) {
	sides := []specimens{t.rows, t.probes}[:1+oneIf(t.twoSided)]
	for _, side := range sides {
		same := side.lengths(length, length)
		if first := min(side.from(length), max(len(side)-teamSize, 0)); len(same) < leastSpecimens {
			same = side[first:min(first+teamSize, len(side))]
		}
		near = append(near, same.thinned(mostTeams*teamSize/len(sides))...)
	}
	return near
}

// cutEvenly cuts so many segments with about equal information, and returns that of
// them all. It leaves out the columns at either end that have next to none.
func cutEvenly(information []float64, segments int) (cuts []int, total float64) {
	const negligible = 0.01 // of all information, at each end
	before := make([]float64, len(information)+1)
	for i, nats := range information {
		before[i+1] = before[i] + nats
	}
	all := before[len(information)]
	from := all * negligible
	total = min(all-2*from, enoughInformation*float64(segments))
	cuts = make([]int, segments+1)
	for i, column := 0, 0; i <= segments; i++ {
		wanted := from + total*float64(i)/float64(segments)
		for column < len(information) && before[column+1] <= wanted {
			column++
		}
		// The column that holds the cut goes to the nearer segment, or at an end to the window.
		cuts[i] = column + oneIf(column < len(information) && i > 0 && (i == segments || wanted > (before[column]+before[column+1])/2))
	}
	for i := 1; i <= segments; i++ { // no segment may be empty
		cuts[i] = max(cuts[i], cuts[i-1]+1)
	}
	for i := segments; i >= 0; i-- {
		cuts[i] = min(cuts[i], len(information)-(segments-i))
	}
	return cuts, before[cuts[segments]] - before[cuts[0]]
}
