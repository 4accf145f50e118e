package pipeline

import (
	"seqjoin/join/internal/index"
	"seqjoin/join/internal/measure"
)

// A queue is probes that wait to be looked up together, where the index can do that.
type queue struct {
	index.Queue
	whole  []index.Probe // in place of their keys, for an index.PortionIndex
	probes []int         // their places in the portion
}

// enqueue adds the current probe, with the keys of both its strands.
func (v *visit) enqueue(p *probe) error {
	if v.queue.Full(p.rows) {
		if err := v.lookUpQueue(); err != nil {
			return err
		}
	}
	class, queue, first := v.block.class, &v.queue, len(v.queue.Keys)
	if class.keys != nil {
		queue.Keys = append(queue.Keys, p.stored...)
	} else {
		keyer := class.toolsOf(v.worker).probeKeys
		queue.Keys = keyer.of(queue.Keys, p.letters, p.group)
		if p.reversed != nil {
			queue.Keys = keyer.of(queue.Keys, p.reversed, p.group)
		}
	}
	queue.Add(first, p.rows)
	queue.probes = append(queue.probes, p.place)
	return nil
}

func (q *queue) addWhole(p *probe) {
	q.whole = append(q.whole, index.Probe{Letters: p.letters, Group: p.group, Rows: p.rows})
	q.probes = append(q.probes, p.place)
}

func (v *visit) lookUpQueue() error {
	if len(v.queue.probes) == 0 {
		return nil
	}
	defer v.queue.reset()
	found := func(place int, rows []uint32) error {
		v.current, v.candidates = v.queue.probes[place], v.candidates+int64(len(rows))
		return v.addCandidates(rows, measure.Anywhere, nil)
	}
	if len(v.queue.whole) > 0 {
		return v.block.index.(index.PortionIndex).MatchPortion(v.worker, v.queue.whole, found)
	}
	return v.block.index.(index.QueueIndex).MatchQueue(v.worker, &v.queue.Queue, found)
}

func (q *queue) reset() {
	q.Reset()
	q.whole, q.probes = q.whole[:0], q.probes[:0]
}
