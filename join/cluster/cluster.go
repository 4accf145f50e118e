// Package cluster groups similar sequences, within a memory budget. The result
// is the same for any number of threads, budget and kernel.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"seqjoin/fasta"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/pairtable"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A clustering is one under way. It knows a record by its rank: its place in
// the order in which records may become representatives.
type clustering struct {
	*pipeline.Pipeline
	options Options
	measure measure.Reported // of the settings; under MaxMin only for the result

	// The distinct sequences. Each of inputs stands for its copy of the earliest rank.
	fixed, inputs store.Range

	ranks []uint32 // by record
	// The ranks below given are those of the fixed records or the references. Those from
	// representing on cannot be representatives, and are unmatched unless they join one.
	given, representing uint32
	counts              *table[atomic.Int64] // by rank; only while the method needs them
	singleReads         bool                 // every abundance is known to be 1

	// owners holds, by rank, an earlier rank in the same cluster, or the rank
	// itself for a representative and for a record that is not placed yet. Only
	// AssignNearest, when all else is done, may give a member a later one.
	owners forest

	finder finder // for any two parts of inputs

	pairVerifiers []*pairVerifier // by worker, once a lazy search has needed them
	costliest     float64         // of the plans so far, whose parameters are in the figures
}

// Run reads the input and clusters it. The caller must close the result.
func Run(ctx context.Context, options Options) (*Result, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	if !options.UsesAbundances() { // then nobody needs to hear that they may be elsewhere
		options.SizeFrom = cmp.Or(options.SizeFrom, fasta.SizeFromLabel)
	}
	p, err := pipeline.New(options.Settings, pipeline.Keep{
		Letters:  options.Distances || options.pairsNeedLetters() || options.Totals && len(options.Fixed) > 0,
		Original: options.KeepOriginal, Quality: options.KeepQuality, Rows: options.KeepRows,
		Sizes: true, Samples: options.KeepSamples, Counts: options.sumsAbundances(), Tables: true, OneCollection: true,
	})
	if err != nil {
		return nil, err
	}
	c, result := &clustering{Pipeline: p, options: options}, &Result{pipeline: p, options: &options}
	if err := c.run(ctx, result); err != nil {
		return nil, errors.Join(err, result.Close())
	}
	return result, nil
}

func (c *clustering) run(ctx context.Context, result *Result) error {
	return c.withRanks(ctx, func() error {
		result.measure = c.measure
		if err := c.formClusters(ctx); err != nil {
			return err
		}
		if err := c.locate(ctx, result); err != nil {
			return err
		}
		c.EndSearch()
		if err := c.listMembers(ctx, result); err != nil {
			return err
		}
		return c.warnOfLongerMembers(ctx, result.members)
	})
}

// withRanks reads and ranks the records, and calls do while it has their tables.
func (c *clustering) withRanks(ctx context.Context, do func() error) error {
	inputs, err := c.load(ctx)
	if err != nil {
		return err
	}
	c.options.ofMeasure.Searched = c.Stats.Searched
	c.measure = measure.For(&c.Settings, c.options.ofMeasure)
	if err := c.WarnOfUnfit(ctx, c.measure, c.fixed, c.inputs); err != nil {
		return err
	}
	if err := c.reserveTables(); err != nil {
		return err
	}
	ranks, err := newTable[uint32](c)
	if err != nil {
		return err
	}
	defer ranks.Free()
	owners, err := newTable[atomic.Uint32](c)
	if err != nil {
		return err
	}
	defer owners.Free()
	c.ranks, c.owners = ranks.values, owners.values
	defer c.dropCounts()
	if err := c.rankRecords(ctx); err != nil {
		return err
	}
	c.limitRepresentatives()
	if err := c.chooseLeadingCopies(ctx, inputs); err != nil {
		return err
	}
	c.Stats.Method = string(c.options.Method)
	return do()
}

func (c *clustering) formClusters(ctx context.Context) (err error) {
	if len(c.options.Pairs) > 0 {
		err = c.usePairs(ctx)
	} else {
		err = c.search(ctx)
	}
	c.dropCounts()
	if err == nil && c.options.Audit > 0 {
		err = c.audit(ctx)
	}
	return err
}

// load reads all records, and returns the view of c.inputs.
func (c *clustering) load(ctx context.Context) (*store.View, error) {
	if given := slices.Concat(c.options.Fixed, c.options.References); len(given) > 0 {
		fixed, err := c.LoadAgainst(ctx, given, nil)
		if err != nil {
			return nil, err
		}
		c.fixed, c.given = fixed.All(), uint32(c.Store.Records())
	}
	if c.options.hasReferences() {
		return c.loadAfterReferences(ctx)
	}
	c.Stats.Fixed = int64(c.given)
	return c.loadInputs(ctx)
}

func (c *clustering) loadInputs(ctx context.Context) (*store.View, error) {
	earlier := c.Store.Letters()
	inputs, err := c.Load(ctx, c.options.Inputs, nil)
	if err == nil {
		c.inputs, c.Stats.Searched = inputs.All(), c.Store.Letters()-earlier
	}
	return inputs, err
}

// reserveTables sets aside all memory that grows with the records and cannot spill.
func (c *clustering) reserveTables() error {
	o, records := &c.options, c.Store.Records()
	each := 2 * offheap.SizeOf[uint32]()
	for _, table := range [...]struct {
		needed bool
		bytes  int
	}{
		{o.sumsAbundances() || o.needsDistances() || o.hasReferences(), offheap.SizeOf[uint64]()}, // they use a word in turn
		{o.Method == Unoise, offheap.SizeOf[distance]()},                                          // but here at once
		{o.MayLeaveUnmatched(), offheap.SizeOf[bool]()},                                           // ties, and then the unmatched
		{o.Totals, offheap.SizeOf[uint32]()},
		{c.hasLongRecords(), offheap.SizeOf[packedScore]()},
	} {
		if table.needed {
			each += table.bytes
		}
	}
	bytes := records*each + min(o.Audit, records)*bytesPerAudited
	if len(o.Pairs) > 0 {
		bytes += pairtable.Bytes(records)
	}
	return c.Reserve(bytes, fmt.Sprintf("clustering %d records", records))
}

// A table has a value for each record, outside the heap. They start as zero.
type table[T offheap.Plain] struct {
	offheap.Region
	values []T
}

func newTable[T offheap.Plain](c *clustering) (*table[T], error) {
	region, err := offheap.Map(c.Store.Records() * offheap.SizeOf[T]())
	return &table[T]{region, offheap.As[T](region.Bytes)}, err
}

// recordsPerTask take some tenths of a millisecond in the lightest walk.
const recordsPerTask = 1 << 12

// inTasks cuts the numbers of the records, or their ranks, into tasks for all workers.
func (c *clustering) inTasks(ctx context.Context, do func(worker int, first, end uint32) error) error {
	records := c.Store.Records()
	return c.Store.Pool.Each(ctx, (records+recordsPerTask-1)/recordsPerTask, func(_ context.Context, worker, task int) error {
		return do(worker, uint32(task*recordsPerTask), uint32(min((task+1)*recordsPerTask, records)))
	})
}

// eachRecord reads all records, on all workers.
func (c *clustering) eachRecord(ctx context.Context, do func(worker int, record *job.Record) error) error {
	return c.inTasks(ctx, func(worker int, first, end uint32) (err error) {
		var record job.Record
		records := c.Store.BriefRecordReader(worker)
		for number := first; number < end && err == nil; number++ {
			if err := records.Read(&record, number); err != nil {
				return err
			}
			err = do(worker, &record)
		}
		return err
	})
}

func (c *clustering) rank(seq *store.Sequence) uint32 { return c.ranks[seq.Record] }

// isFixed takes a record's number or its rank, which for a fixed one are the same.
func (c *clustering) isFixed(rank uint32) bool { return rank < c.given }

func (c *clustering) mayRepresent(rank uint32) bool { return rank < c.representing }

// root returns the rank of the representative.
func (c *clustering) root(rank uint32) uint32 { return c.owners.root(rank) }

func (c *clustering) unplaced(rank uint32) bool { return c.owners[rank].Load() == rank }

func (c *clustering) placed(rank uint32) bool { return !c.unplaced(rank) }
