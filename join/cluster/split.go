package cluster

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/parts"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/store"
	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// A split is a clustering by Components, whose clusters are called groups, and then
// package parts. Sharing out clusters of any other kind would leak: a member of one can
// be similar to a member of the next.

// mostStrata is more than there are species in Swiss-Prot, or families in Pfam.
const mostStrata = 100_000

// A splitting is a split under way.
type splitting struct {
	*clustering
	wanted  *SplitOptions
	result  *SplitResult
	problem parts.Problem
	graph   *graph // only with Drop
}

// Split shares out the input's records so that no similar pair has its two records in
// different parts. The caller must close the result.
func Split(ctx context.Context, options SplitOptions) (*SplitResult, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	grouping, keep := options.grouping(), options.KeepOriginal
	p, err := pipeline.New(grouping.Settings, pipeline.Keep{
		Letters: grouping.pairsNeedLetters(), Original: keep, Quality: keep, Rows: keep, Stratum: options.Stratify,
		Tables: true, OneCollection: true,
	})
	if err != nil {
		return nil, err
	}
	s := &splitting{
		clustering: &clustering{Pipeline: p, options: grouping}, wanted: &options,
		result:  &SplitResult{pipeline: p, tables: offheap.NewArena(0)},
		problem: parts.Problem{Shares: options.shares(), Seed: options.Seed},
	}
	// In a group of its own, since arenas and the graph fail by a panic.
	err = work.Group(ctx, 1, func(ctx context.Context, _ int) error {
		return s.withRanks(ctx, func() error { return s.split(ctx) })
	})
	if err != nil {
		return nil, errors.Join(err, s.result.Close())
	}
	return s.result, nil
}

func (s *splitting) split(ctx context.Context) error {
	if err := s.prepare(ctx); err != nil {
		return err
	}
	if s.wanted.Drop {
		s.graph = s.newGraph()
		defer s.graph.close()
	}
	if err := s.findGroups(ctx); err != nil {
		return err
	}
	shared := parts.New(s.problem, s.result.tables)
	if s.wanted.Drop && !shared.Even() {
		if err := s.graph.cut(ctx, shared); err != nil {
			return err
		}
	}
	s.EndSearch()
	s.result.describe(shared, s.wanted.parts())
	s.Stats.Clusters = s.result.shares.Groups
	return s.checkShares(shared)
}

// prepare does all that can refuse the job before the search.
func (s *splitting) prepare(ctx context.Context) error {
	records := s.Store.Records()
	if records < len(s.wanted.parts()) {
		return fmt.Errorf("the input has fewer records (%d) than there are parts (%d)", records, len(s.wanted.parts()))
	}
	if s.wanted.Stratify != "" {
		if err := s.readStrata(ctx); err != nil {
			return err
		}
	}
	bytes := s.problem.Bytes(records) + s.result.bytes(records, len(s.wanted.parts()))
	if s.wanted.Drop {
		bytes += graphBytes(records) + parts.CutBytes(records)
	}
	if err := s.Reserve(bytes, fmt.Sprintf("splitting %d records", records)); err != nil || s.wanted.BeforeSearch == nil {
		return err
	}
	return s.wanted.BeforeSearch(s.Form)
}

// readStrata numbers the values of Stratify as they come.
func (s *splitting) readStrata(ctx context.Context) error {
	defer s.Time(job.StepRead)()
	records := s.Store.Records()
	if err := s.Reserve(records*offheap.SizeOf[uint32](), fmt.Sprintf("splitting %d records", records)); err != nil {
		return err
	}
	strata, numbers, missing := offheap.Take[uint32](s.result.tables, records), map[string]uint32{}, 0
	reader, values := s.Store.BriefRecordReader(0), &s.result.shares.Strata
	err := eachInOrder(ctx, s.Store, reader, nil, func(record *job.Record) error {
		const longest = 200 // bytes of a value that count, so that all fit the heap
		value := reader.Stratum[:min(len(reader.Stratum), longest)]
		number, known := numbers[string(value)]
		if !known {
			number = uint32(len(numbers))
			*values = append(*values, Stratum{Value: string(value)})
			numbers[(*values)[number].Value] = number
		}
		if len(value) == 0 {
			missing++
		}
		strata[record.Number] = number
		if number >= mostStrata {
			return &job.OptionError{Option: "stratify", Problem: fmt.Sprintf("%s has over %d values: name one that has classes", s.wanted.Stratify, mostStrata)}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case missing == records:
		return &job.OptionError{Option: "stratify", Problem: fmt.Sprintf(
			"no record has a value for %[1]s: name a table's column, or a field of the headers, as in \">id %[1]s=value\"", s.wanted.Stratify)}
	case missing > 0:
		s.Warn(fmt.Sprintf("records without a value for -stratify %s: %d; they are shared out as one more value", s.wanted.Stratify, missing))
	}
	s.problem.Strata, s.problem.StrataCount = strata, len(numbers)
	return nil
}

func (s *splitting) findGroups(ctx context.Context) (err error) {
	if s.graph != nil && len(s.wanted.Pairs) > 0 {
		err = s.graph.readTables(ctx)
	} else {
		err = s.formClusters(ctx)
	}
	if err != nil {
		return err
	}
	groups := offheap.Take[uint32](s.result.tables, s.Store.Records())
	for record := range groups {
		groups[record] = s.root(uint32(record))
	}
	s.problem.Groups = groups
	if len(s.wanted.Pairs) == 0 {
		return nil
	}
	return s.warnOfCopiesApart(ctx)
}

// warnOfCopiesApart tells of a table that lacks even the most similar pairs.
func (s *splitting) warnOfCopiesApart(ctx context.Context) error {
	var apart atomic.Int64
	err := s.eachCopy(ctx, func(seq *store.Sequence, record uint32) {
		if s.problem.Groups[record] != s.problem.Groups[seq.Record] {
			apart.Add(1)
		}
	})
	if n := apart.Load(); n > 0 && err == nil {
		s.Warn(fmt.Sprintf("records that -pairs does not connect with an identical one: %d; the two may be in different parts", n))
	}
	return err
}

// checkShares refuses an empty part, and warns of uneven ones.
func (s *splitting) checkShares(shared *parts.Split) error {
	shares, records := &s.result.shares, int64(s.Store.Records())
	cause := fmt.Sprintf("the largest group has %d of the %d records; -drop leaves out records to break it, and a tighter threshold may break it too",
		shares.LargestGroup, records)
	if s.wanted.Drop {
		cause = "even -drop cannot break the groups; give a tighter threshold, or other -parts"
	}
	for _, part := range shares.Parts {
		if part.Records == 0 {
			return fmt.Errorf("the part %s would be empty: %s", part.Name, cause)
		}
	}
	if !shared.Even() {
		s.Warn("the parts miss their shares by more than 1% of the records: " + cause)
	}
	const fewOneIn = 10
	if shares.Dropped*fewOneIn > records {
		s.Warn(fmt.Sprintf("-drop left out %d of the %d records, since the large groups have no thin place; a tighter threshold, or other -parts, would keep more",
			shares.Dropped, records))
	}
	return nil
}
