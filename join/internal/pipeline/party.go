package pipeline

import (
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
)

// A party is probes that wait to be looked up together, where the index can do that.
type party struct {
	index.Party
	probes []int // their places in the portion
}

// joinParty adds the current probe, with the keys of both its strands.
func (v *visit) joinParty(p *probe) error {
	if v.party.Full(p.rows) {
		if err := v.lookUpParty(); err != nil {
			return err
		}
	}
	class, party, first := v.block.class, &v.party, len(v.party.Keys)
	if class.keys != nil {
		party.Keys = append(party.Keys, p.stored...)
	} else {
		keyer := class.toolsOf(v.worker).probeKeys
		if party.Keys = keyer.of(party.Keys, p.letters, p.group); p.reversed != nil {
			party.Keys = keyer.of(party.Keys, p.reversed, p.group)
		}
	}
	party.Join(first, p.rows)
	party.probes = append(party.probes, p.place)
	return nil
}

func (v *visit) lookUpParty() error {
	if len(v.party.probes) == 0 {
		return nil
	}
	defer v.party.reset()
	return v.block.index.(index.PartyIndex).MatchParty(v.worker, &v.party.Party, func(member int, rows []uint32) error {
		v.current, v.candidates = v.party.probes[member], v.candidates+int64(len(rows))
		return v.addCandidates(rows, measure.Anywhere, nil)
	})
}

func (p *party) reset() {
	p.Reset()
	p.probes = p.probes[:0]
}
