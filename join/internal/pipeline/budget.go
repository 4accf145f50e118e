package pipeline

import (
	"fmt"
	"math"
	"runtime"
	"syscall"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A job's memory is one fund. What cannot go to disk is charged to it first: the
// heap, the workers, the buffers for sorting, and the tables of a clustering.
// Tapes and the search's blocks then take what they need as they grow, so nothing
// spills while there is room. Only if the input has left the search too little is
// some of it sent to disk afterwards.

const (
	runtimeBytes     = 32 << 20  // the Go runtime, and the buffers of input and output
	workerBytes      = 3 << 20   // a worker's batches, caches and scratch
	maxPortionBytes  = 4 << 20   // larger tasks read from disk no faster
	maxWindowBytes   = 256 << 20 // enough tasks for any number of workers
	maxRecordLetters = 16 << 20  // the reader's limit

	// A long record is held several times over while it is read and verified.
	recordShare    = 20
	bytesPerLetter = 4

	mostMemory = 1 << 50 // more than any system maps, and no sum of shares overflows
)

// The shares of the usable memory, as divisors: 16 is a sixteenth.
const (
	garbageShare    = 16 // what the collector has not yet freed
	workersShare    = 8  // their least needs; long records may double it
	portionsShare   = 16
	sortingShare    = 16 // buffers for the result
	loadingShare    = 6  // buffers that sort letters and entries
	windowShare     = 8  // of a decompressor, while the buffers for the result and the spare are idle
	fileWindowShare = 24 // with its buffers, a window fits what the search leaves for its result
	searchShare     = 6  // what no tape can take from the search
	spareShare      = 32 // what blocks and streams leave for lists of sequences
	aheadShare      = 4  // what a block that is only made ahead of time leaves
	keptShare       = 16 // what letters and records keep, if they must give way
	tablesEighths   = 3  // the most that a clustering may reserve
	reserveEighths  = 2  // and any other job
)

// Tests change these.
var (
	// ShareLimit caps each buffer and tape, to make small inputs spill.
	ShareLimit = math.MaxInt
	// WorkersPerCPU caps the workers. More would only push each other out of the cache.
	WorkersPerCPU = 2
)

// A budget divides the memory of one job.
type budget struct {
	fund     *offheap.Fund
	usable   int
	workers  int
	portion  int // bytes in a worker's task when the letters are on disk
	longest  int // letters that a worker may hold for one record
	reserved int
	forHeap  int // what the fund was charged for the workers
	promised int // and for a search that has not begun

	forMeasure   int // what each worker holds beyond the usual
	mostReserved int
	addresses    addresses
}

// addresses are the bytes of address space that buffers may reserve.
type addresses struct{ tapes, perTape, searchAndTables int }

// addressesFor lets every buffer reserve the whole budget. Where `ulimit -v` forbids
// that, all together get half as much again as the budget, and tapes spill sooner.
func addressesFor(memory int) (a addresses, ok bool) {
	const tapesAtOnce = 64
	if offheap.CanMap(2 * tapesAtOnce * memory) { // twice, to leave the heap its part
		return addresses{tapesAtOnce * memory, memory, memory}, true
	}
	// The last sixteenth is for sorting. While loading there is no search.
	return addresses{memory / 16 * 14, memory / 10, memory / 16 * 9}, offheap.CanMap(memory + memory/2)
}

// newBudget lowers the settings' memory, and warns, if the system would refuse it.
func newBudget(s *job.Settings, tables bool, warn func(string)) (*budget, error) {
	const limit = "the limit on address space (ulimit -v or -d)"
	memory := int(min(s.Memory, mostMemory))
	addresses, ok := addressesFor(memory)
	for !ok && memory > job.MinMemory {
		memory = max(memory/2, job.MinMemory)
		addresses, ok = addressesFor(memory)
	}
	if !ok {
		return nil, fmt.Errorf("%s leaves no room for -memory %dM: %w", limit, memory>>20, syscall.ENOMEM)
	}
	if int64(memory) < s.Memory {
		warn(fmt.Sprintf("%s does not allow -memory %dM; using %dM", limit, s.Memory>>20, memory>>20))
		s.Memory = int64(memory)
	}
	b := &budget{usable: memory - runtimeBytes, addresses: addresses}
	b.workers = min(s.Threads, b.usable/workersShare/workerBytes, WorkersPerCPU*runtime.GOMAXPROCS(0))
	b.portion = min(b.usable/portionsShare/b.workers/bytesPerLetter, maxPortionBytes, ShareLimit)
	b.mostReserved = reserveEighths
	if tables {
		b.mostReserved = tablesEighths
	}
	b.fund = offheap.NewFund(b.usable - b.usable/garbageShare - b.sorting())
	b.fitLongest(0)
	return b, nil
}

func (b *budget) share(parts int) int { return min(b.usable/parts, ShareLimit) }

func (b *budget) limits() shuffle.Limits {
	return shuffle.Limits{
		Memory: b.fund, Addresses: offheap.NewFund(b.addresses.tapes),
		MostPerTape: min(b.addresses.perTape, ShareLimit), Spare: b.usable / spareShare,
	}
}

func (b *budget) storeConfig() store.Config {
	return store.Config{Workers: b.workers, SpilledPortion: b.portion, Loading: b.share(loadingShare), LeaveInFilesOver: int64(min(b.usable+runtimeBytes, ShareLimit))}
}

// window returns how many letters from the input files a join holds at a time.
func (b *budget) window() int { return min(b.share(fileWindowShare), maxWindowBytes) }

// fewLetters can be read from an input file one sequence at a time, as a sample's are.
func (b *budget) fewLetters() int { return min(16<<20, ShareLimit) }

func (b *budget) decompressorWindow() int { return b.usable / windowShare }

func (b *budget) sorting() int { return min(b.share(sortingShare), shuffle.SorterBytes(b.workers)) }

// promise keeps bytes from the tapes, in place of those promised before.
func (b *budget) promise(bytes int) {
	b.fund.Charge(bytes - b.promised)
	b.promised = bytes
}

// roomForSearch is its own share at least, and half as much for its result.
func (b *budget) roomForSearch() store.Room {
	return store.Room{Needed: b.usable / searchShare * 3 / 2, Wanted: b.usable / 2, Ample: b.usable / 4 * 3, Kept: b.share(keptShare)}
}

// searchLimits hands the search what it was promised.
func (b *budget) searchLimits() offheap.AllocatorLimits {
	// A block that is made ahead spares each worker a short wait, and costs the clearing of its pages.
	const workersPerBlock = 4
	least := max(b.promised, b.usable/spareShare)
	b.promise(0)
	return offheap.AllocatorLimits{
		Fund: b.fund, Least: least, Most: min(b.addresses.searchAndTables-b.reserved, ShareLimit),
		Spare: b.usable / spareShare, SpareAhead: b.usable / aheadShare, Crowd: 1 + b.workers/workersPerBlock,
	}
}

func (b *budget) longestRecord() int { return b.usable / recordShare }

func memoryForRecord(letters int) int { return roundUpToMiB(letters*recordShare + runtimeBytes) }

func roundUpToMiB(bytes int) int { return (bytes + 1<<20 - 1) &^ (1<<20 - 1) }

// fitLongest drops workers until each can hold the longest record.
func (b *budget) fitLongest(letters int) {
	b.longest = max(b.longest, letters)
	perWorker := max(workerBytes+b.portion*bytesPerLetter, b.longest*bytesPerLetter) + b.forMeasure
	b.workers = max(min(b.workers, 2*b.usable/workersShare/perWorker), 1)
	b.fund.Charge(b.workers*perWorker - b.forHeap)
	b.forHeap = b.workers * perWorker
}

// reserve charges bytes for good. If it cannot, it returns the budget that would allow it.
func (b *budget) reserve(bytes int) (needed int) {
	total := b.reserved + bytes
	if total > b.usable/8*b.mostReserved {
		return roundUpToMiB(total/b.mostReserved*8 + 8 + runtimeBytes)
	}
	b.reserved = total
	b.fund.Charge(bytes)
	return 0
}
