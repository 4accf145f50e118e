package pipeline

import (
	"fmt"

	"seqjoin/join/internal/index"
)

// A full disk may end a run after hours. So before a join takes much of it, the most that
// it will hold at once is worked out from its plan, and held against the free space.

const (
	// The histogram stores each key, and counts it in four bytes. A view locates them.
	histogramKeyBytes, histogramSequenceBytes = 8 + 4, 48
	// Even the many keys of a short sequence take no more for each of its letters.
	mostBytesPerLetter = 256
)

// bytesToSearch returns about what the stages put on tapes, if they get a share of the
// task's sequences. Keys are held for one class at a time, and pairs to the end.
func (t *Task) bytesToSearch(share float64) int64 {
	const fewProbesEach = 4 // beyond which the histogram is mostly left out
	largest := 0
	for _, c := range t.classes() {
		if c.Filter.Probing() == index.ByKeys && c.pairing != withOthers && c.probes.Len() < fewProbesEach*c.indexed.Len() {
			largest = max(largest, c.keyCount()*histogramKeyBytes+(c.indexed.Len()+c.probes.Len())*histogramSequenceBytes)
		}
	}
	return int64(share*float64(largest)) + t.ResultBytes
}

// keyCount returns the most keys that the class's sequences have together.
func (c *class) keyCount() int {
	return max(c.mostKeys(c.indexed)+c.mostKeys(c.probes), (c.indexed.Len()+c.probes.Len())*c.MaxProbeKeys) * c.strands()
}

// foreseeSearch is foreseeDisk for the stages. A clustering makes thousands of small joins, which need no look.
func (p *Pipeline) foreseeSearch(t *Task) {
	if (t.Indexed.Letters()+t.Probes.Letters())*mostBytesPerLetter+t.ResultBytes > int64(p.budget.share(spareShare)) {
		p.foreseeDisk(t.bytesToSearch(1))
	}
}

// foreseeDisk warns, once in a job, if the memory and the temporary folder cannot take more bytes.
func (p *Pipeline) foreseeDisk(bytes int64) {
	needed := bytes - int64(min(max(p.budget.fund.Left(), 0), ShareLimit))
	if needed <= 0 {
		return
	}
	free, known := p.Store.Space.Free()
	if known && needed > free && !p.warnedOfDisk.Swap(true) {
		p.Warn(fmt.Sprintf("this search may need about %s more in %s, which has %s free: give -tmp a larger folder, or raise -memory",
			spokenBytes(needed), p.Settings.TempDir, spokenBytes(free)))
	}
}

// spokenBytes returns a size to two or three digits, in the unit that suits it.
func spokenBytes(bytes int64) string {
	amount, units := float64(bytes)/(1<<20), []string{"MiB", "GiB", "TiB"}
	for amount >= 1000 && len(units) > 1 {
		amount, units = amount/1024, units[1:]
	}
	if amount < 10 {
		return fmt.Sprintf("%.1f %s", amount, units[0])
	}
	return fmt.Sprintf("%.0f %s", amount, units[0])
}
