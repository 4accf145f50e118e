package pipeline

import (
	"context"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A workspace is the memory that the stages of all joins share. A stage that needs
// more than is left waits for a later stage to finish with some. A join that fails
// may not give its part back, so no other may follow it before EndSearch.
type workspace struct {
	bank *offheap.Bank // for blocks and histograms

	probers []prober        // one a worker
	scratch []index.Scratch // likewise

	buffers      int
	spareBuffers work.Channel[*pairBuffer]
}

func (p *Pipeline) openWorkspace() (*workspace, error) {
	p.opening.Lock()
	defer p.opening.Unlock()
	if p.workspace != nil {
		return p.workspace, nil
	}
	bank, err := offheap.NewBank(p.budget.bankTerms())
	if err != nil {
		return nil, err
	}
	workers := p.Workers()
	w := &workspace{
		bank: bank, probers: make([]prober, workers), scratch: make([]index.Scratch, workers),
		buffers: 2 * workers, // one being filled and one being emptied
	}
	w.spareBuffers = work.NewChannel[*pairBuffer](w.buffers)
	for range w.buffers {
		_ = w.spareBuffers.Send(context.Background(), new(pairBuffer)) // there is room
	}
	p.workspace = w
	return w, nil
}

// EndSearch frees the memory that only Join uses.
func (p *Pipeline) EndSearch() {
	p.budget.promise(0)
	if p.workspace != nil {
		p.workspace.bank.Free()
		p.workspace = nil
	}
}
