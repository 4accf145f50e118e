package pipeline

import (
	"context"
	"sync"

	"seqjoin/join/internal/index"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/work"
)

// A workspace is the memory that the stages of all joins share. A stage that needs
// more than is left waits for a later stage to finish with some.
type workspace struct {
	sharedBank *offheap.Bank // for blocks and histograms

	probers []prober        // one a worker
	scratch []index.Scratch // likewise

	pairBuffers sync.Pool // of *[]*pairBuffer, a set for each join
}

func (p *Pipeline) openWorkspace() (*workspace, error) {
	const pairBuffersPerWorker = 2 // one being filled and one being emptied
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
	p.workspace = &workspace{sharedBank: bank, probers: make([]prober, workers), scratch: make([]index.Scratch, workers)}
	p.workspace.pairBuffers.New = func() any {
		set := make([]*pairBuffer, pairBuffersPerWorker*workers)
		for i := range set {
			set[i] = new(pairBuffer)
		}
		return &set
	}
	return p.workspace, nil
}

// A loan is what one join has of the workspace. It all goes back at the end, also
// from a stage that has failed.
type loan struct {
	*workspace
	bank         account
	buffers      *[]*pairBuffer
	spareBuffers work.Channel[*pairBuffer]
}

func (w *workspace) lend() *loan {
	buffers := w.pairBuffers.Get().(*[]*pairBuffer)
	return &loan{workspace: w, bank: account{Bank: w.sharedBank}, buffers: buffers, spareBuffers: work.FullChannel(*buffers)}
}

func (l *loan) giveBack() {
	for _, arena := range l.bank.arenas {
		arena.Free()
	}
	for _, buffer := range *l.buffers {
		buffer.pairs = buffer.pairs[:0]
	}
	l.pairBuffers.Put(l.buffers)
}

// An account is a bank that remembers what it has lent.
type account struct {
	*offheap.Bank
	mu     sync.Mutex
	arenas []*offheap.Arena
}

func (a *account) Borrow(ctx context.Context, size int) (*offheap.Arena, error) {
	arena, err := a.Bank.Borrow(ctx, size)
	if err == nil {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.arenas = append(a.arenas, arena)
	}
	return arena, err
}

// EndSearch frees the memory that only Join uses.
func (p *Pipeline) EndSearch() {
	p.budget.promise(0)
	if p.workspace != nil {
		p.workspace.sharedBank.Free()
		p.workspace = nil
	}
}
