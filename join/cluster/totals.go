package cluster

import (
	"bytes"
	"context"
	"errors"
	"sync/atomic"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// countSequences counts the distinct ones of each cluster. Each is counted where its first
// record is. A table of pairs or AmbiguousMismatch can part copies, so those that have
// strayed are sorted, and counted once for each other cluster.
func (l *listing) countSequences(ctx context.Context) error {
	for rank := range l.Stats.Fixed {
		l.sequences[rank].Store(1)
	}
	strays := pipeline.NewSorter[[1]uint64](l.Pipeline, 1) // the root (32) | the first record alike (32)
	defer strays.Close()
	err := l.Store.Each(ctx, l.inputs.LargePortions(), func(_ context.Context, _ int, portion *store.Portion) (err error) {
		count := l.sequenceCounter(portion.Worker)
		for i := 0; i < len(portion.Sequences) && err == nil; i++ {
			first := portion.Sequences[i].FirstAlike()
			home := l.root(l.ranks[first])
			err = l.Store.EachCopy(portion.Worker, &portion.Sequences[i], func(record uint32) error {
				if record == first {
					return count(home, first)
				}
				if root := l.root(l.ranks[record]); root != home {
					return strays.Add(portion.Worker, [1]uint64{packRanks(root, first)})
				}
				return nil
			})
		}
		return err
	})
	if err != nil {
		return err
	}
	count, last := l.sequenceCounter(0), ^uint64(0)
	return strays.InOrder(ctx, func(entries [][1]uint64) (err error) {
		for i := 0; i < len(entries) && err == nil; i++ {
			if entries[i][0] != last {
				err = count(unpackRanks(entries[i][0]))
			}
			last = entries[i][0]
		}
		return err
	})
}

// sequenceCounter returns a function that counts a record's sequence for a cluster. Fixed
// records are read apart from the inputs, so only the letters tell that it repeats one.
func (l *listing) sequenceCounter(worker int) func(root, record uint32) error {
	var fixed, member job.Record
	fixedRecords, members := l.Store.BriefRecordReader(worker), l.Store.BriefRecordReader(worker)
	return func(root, record uint32) error {
		if int64(root) < l.Stats.Fixed {
			err := errors.Join(fixedRecords.Read(&fixed, root), members.Read(&member, record))
			if err != nil || bytes.Equal(fixed.Letters, member.Letters) {
				return err
			}
		}
		l.sequences[root].Add(1)
		return nil
	}
}

// listUnmatched marks and counts the records that have joined no representative.
func (l *listing) listUnmatched(ctx context.Context, result *Result) (err error) {
	if !l.options.MayLeaveUnmatched() {
		return nil
	}
	result.unmatched, err = newTable[bool](l.clustering)
	if err != nil {
		return err
	}
	var allRecords, allAbundance atomic.Int64
	err = l.inTasks(ctx, func(_ int, first, end uint32) error {
		var records, abundance int64
		for record := first; record < end; record++ {
			rank := l.ranks[record]
			if l.mayRepresent(l.root(rank)) {
				continue
			}
			result.unmatched.values[record] = true
			records++
			if l.abundances == nil {
				abundance++
			} else {
				abundance += l.abundances[rank].Load() // that of all copies is at their root
			}
		}
		allRecords.Add(records)
		allAbundance.Add(abundance)
		return nil
	})
	l.Stats.Unmatched = allRecords.Load()
	if l.options.sumsAbundances() {
		l.Stats.UnmatchedAbundance = allAbundance.Load()
	}
	return err
}

// EachUnmatched calls do with the records that are in no cluster, as they were read, until
// it returns an error. They have all that the options keep, despite OnlyRepresentatives.
func (r *Result) EachUnmatched(ctx context.Context, do func(*job.Record) error) error {
	if r.unmatched == nil {
		return nil
	}
	return eachInOrder(ctx, r.pipeline.Store, r.pipeline.Store.RecordReader(0), func(number uint32) bool { return r.unmatched.values[number] }, do)
}
