package offer

import (
	"math"

	"seqjoin/join/internal/scheme"
)

// columns offers scheme.Columns, for more substitutions than segments can serve. A setting is the length of a chunk.
type columns struct{}

func (columns) Method() string { return "exact" }

func (columns) Offers(c *Class, _ Aim) (offers []Offer) {
	e, ok := forEdits(c)
	if !ok || !e.unshifted() || c.Coded {
		return nil
	}
	longest := e.longestChunk()
	for _, q := range chunkLengths {
		if q > longest {
			break
		}
		keys, gramMatch := float64(e.columns(q).Count(int(e.Length))), e.Sample.GramMatch(float64(q))
		needed := max(keys-e.edits, 1)
		strangers := atLeast(keys*gramMatch, needed)
		if strangers > uselessChance {
			continue
		}
		relatives := e.overRelatives(func(rate float64) float64 { return atLeast(keys*math.Pow(1-rate, float64(q)), needed) })
		offers = append(offers, Offer{
			Setting: Setting{Scheme: "columns", Values: [6]int{q}},
			Keying:  e.keying(Price{Sequence: keys * (segmentKeyCost + rowKeyCost)}, Price{Sequence: visitCost + keys*(segmentKeyCost+lookupCost)}),
			Work:    Work{keys * (gramMatch + e.conserved(float64(q))), strangers + relatives}, Prices: Work{scanCost + matchCost, e.VerifyPrice()},
			Trial: func([][]byte) scheme.Trial { return e.columns(q).Scheme().Trial() },
			Build: func(merged *Class) []scheme.Class {
				built := e.over(merged).columns(q).Scheme()
				built.BlocksWithoutHistogram = int(math.Ceil(2 * storedKeyCost / (segmentKeyCost + lookupCost)))
				return merged.with("exact", map[string]int{"columns": q}, built)
			},
		})
	}
	return offers
}

// columns cuts only a few chunks to spare, since relatives cost little to verify here.
func (e editClass) columns(q int) scheme.Columns {
	return scheme.Columns{
		Hashing: e.hashing(), Q: q, Edits: e.limit,
		Count: func(length int) int { return min(length/q, scheme.RareChunks(e.limit(length))+1) },
	}
}
