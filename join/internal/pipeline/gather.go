package pipeline

import "seqjoin/join/internal/index"

// gatheredLetters returns how many letters of probes the block's index wants to see at once, if any.
func (b *block) gatheredLetters() int {
	if g, ok := b.index.(index.Gatherer); ok {
		return g.GatheredLetters() / b.class.strands()
	}
	return 0
}

// gather shows each strand of the portion's probes to an index that gains from it.
func (v *visit) gather() {
	if v.strands = v.strands[:0]; v.block.gatheredLetters() == 0 {
		return
	}
	for i, letters := range v.batch.Probes {
		group := v.portion.Sequences[i].Group
		if v.strands = append(v.strands, index.Probe{Letters: letters, Group: group}); len(v.batch.Reversed) > 0 {
			v.strands = append(v.strands, index.Probe{Letters: v.batch.Reversed[i], Group: group})
		}
	}
	v.block.index.(index.Gatherer).Gather(v.worker, v.strands)
}

// gatheredFor returns what was gathered for each strand of a probe.
func (v *visit) gatheredFor(probe int) (gathered [2]index.Gathered) {
	if len(v.strands) > 0 {
		strands := v.block.class.strands()
		for strand := range strands {
			gathered[strand] = v.strands[probe*strands+strand].Gathered
		}
	}
	return gathered
}
