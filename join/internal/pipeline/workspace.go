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
	allocator *offheap.Allocator // for blocks and histograms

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
	allocator, err := offheap.NewAllocator(p.budget.searchLimits())
	if err != nil {
		return nil, err
	}
	workers := p.Workers()
	p.workspace = &workspace{allocator: allocator, probers: make([]prober, workers), scratch: make([]index.Scratch, workers)}
	p.workspace.pairBuffers.New = func() any {
		set := make([]*pairBuffer, pairBuffersPerWorker*workers)
		for i := range set {
			set[i] = new(pairBuffer)
		}
		return &set
	}
	return p.workspace, nil
}

// A joinMemory is what one join has of the workspace. It all goes back at the end,
// also from a stage that has failed.
type joinMemory struct {
	*workspace
	arenas       arenaList
	buffers      *[]*pairBuffer
	spareBuffers work.Channel[*pairBuffer]
}

func (w *workspace) forJoin() *joinMemory {
	buffers := w.pairBuffers.Get().(*[]*pairBuffer)
	return &joinMemory{workspace: w, arenas: arenaList{Allocator: w.allocator}, buffers: buffers, spareBuffers: work.FullChannel(*buffers)}
}

func (m *joinMemory) freeMemory() {
	for _, arena := range m.arenas.allocated {
		arena.Free()
	}
	for _, buffer := range *m.buffers {
		buffer.pairs = buffer.pairs[:0]
	}
	m.pairBuffers.Put(m.buffers)
}

// An arenaList is an allocator that remembers its arenas.
type arenaList struct {
	*offheap.Allocator
	mu        sync.Mutex
	allocated []*offheap.Arena
}

func (a *arenaList) Allocate(ctx context.Context, size int) (*offheap.Arena, error) {
	arena, err := a.Allocator.Allocate(ctx, size)
	if err == nil {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.allocated = append(a.allocated, arena)
	}
	return arena, err
}

// EndSearch frees the memory that only Join uses.
func (p *Pipeline) EndSearch() {
	p.budget.promise(0)
	if p.workspace != nil {
		p.workspace.allocator.Free()
		p.workspace = nil
	}
}
