package pipeline

import (
	"context"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A workspace is the memory that the stages share, and keep from join to join.
//
// A stage that needs more than is left waits for a later stage to finish with
// some. Stored keys have a share of their own, since their class may be waiting
// for a block.
type workspace struct {
	bank     *offheap.Bank // for blocks and histograms
	keyBytes *work.Quota

	probers []prober        // one a worker
	scratch []index.Scratch // likewise

	buffers      int
	spareBuffers work.Channel[*pairBuffer]
}

func (p *Pipeline) openWorkspace() *workspace {
	if p.workspace != nil {
		return p.workspace
	}
	bytes, workers := p.budget.search(p.Store.Memory()), p.Workers()
	w := &workspace{
		bank: offheap.NewBank(bytes * 2 / 3), keyBytes: work.NewQuota(bytes / 3),
		probers: make([]prober, workers), scratch: make([]index.Scratch, workers),
		buffers: 2 * workers, // one being filled and one being emptied
	}
	w.spareBuffers = work.NewChannel[*pairBuffer](w.buffers)
	for range w.buffers {
		_ = w.spareBuffers.Send(context.Background(), new(pairBuffer)) // there is room
	}
	p.workspace = w
	return w
}

// EndSearch frees the memory that only Join uses.
func (p *Pipeline) EndSearch() {
	if p.workspace != nil {
		p.workspace.bank.Free()
		p.workspace = nil
	}
}
