package cluster

import (
	"context"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/parts"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/job"
)

// A SplitResult holds every record's part. Its methods are not safe for concurrent use.
type SplitResult struct {
	pipeline *pipeline.Pipeline
	tables   *offheap.Arena
	shared   *parts.Split
	numbers  []uint32 // by group, as Placement has them
	shares   Shares
}

// A Placement is one record in its part. A dropped one has only its Record, and -1 as its Part.
type Placement struct {
	Record job.Record
	Part   int // its place in Shares.Parts

	// Group numbers the connected sets of the records that stay, from 1 in the order of their first records.
	Group, GroupSize int64
}

// Shares say what each part got.
type Shares struct {
	Parts                []PartShare
	Groups, LargestGroup int64 // of the records that stay
	Dropped              int64
	Strata               []Stratum // in the order of their first records
}

// A PartShare is what one part got. Its Share is a fraction of 1.
type PartShare struct {
	Part
	Records, Groups, LargestGroup int64
}

// A Stratum is the records that have one value of SplitOptions.Stratify, which is "" for those without.
type Stratum struct {
	Value   string
	Records []int64 // by part
}

// bytes returns what the result holds beside a parts.Split: the groups, their numbers, and the strata.
func (r *SplitResult) bytes(records, parts int) int {
	const perStratum = 128 // its value, and its entry in a map
	return 2*records*offheap.SizeOf[uint32]() + len(r.shares.Strata)*(perStratum+parts*offheap.SizeOf[int64]())
}

// describe numbers the groups, and counts the shares.
func (r *SplitResult) describe(shared *parts.Split, wanted []Part) {
	all := &r.shares
	for i, part := range wanted {
		all.Parts = append(all.Parts, PartShare{Part: Part{part.Name, shared.Shares[i]}, Records: int64(shared.Loads[i])})
	}
	for i := range all.Strata {
		all.Strata[i].Records = make([]int64, len(wanted))
	}
	r.shared, r.numbers = shared, offheap.Take[uint32](r.tables, len(shared.Groups))
	clear(r.numbers)
	for record, group := range shared.Groups {
		if group == parts.Dropped {
			all.Dropped++
			continue
		}
		if shared.Strata != nil {
			all.Strata[shared.Strata[record]].Records[shared.Parts[group]]++
		}
		if r.numbers[group] == 0 {
			part, size := &all.Parts[shared.Parts[group]], int64(shared.Sizes[group])
			part.Groups, part.LargestGroup = part.Groups+1, max(part.LargestGroup, size)
			all.Groups, all.LargestGroup = all.Groups+1, max(all.LargestGroup, size)
			r.numbers[group] = uint32(all.Groups)
		}
	}
}

// Each calls do with every record in the input's order, until it returns an error.
func (r *SplitResult) Each(ctx context.Context, do func(*Placement) error) error {
	defer r.pipeline.Time(job.StepWrite)()
	var p Placement
	return eachInOrder(ctx, r.pipeline.Store, r.pipeline.Store.RecordReader(0), nil, func(record *job.Record) error {
		p = Placement{Record: *record, Part: -1}
		if group := r.shared.Groups[record.Number]; group != parts.Dropped {
			p.Part, p.Group, p.GroupSize = int(r.shared.Parts[group]), int64(r.numbers[group]), int64(r.shared.Sizes[group])
		}
		return do(&p)
	})
}

// Shares returns what each part got.
func (r *SplitResult) Shares() Shares { return r.shares }

// Stats returns the split's figures so far. Its Clusters are the groups.
func (r *SplitResult) Stats() job.Stats { return r.pipeline.Figures() }

// Lengths counts the input's records of each length.
func (r *SplitResult) Lengths() (map[int]int64, error) { return r.pipeline.Store.Lengths() }

// Close frees the result's memory and temporary files.
func (r *SplitResult) Close() error {
	r.tables.Free()
	return r.pipeline.Close()
}
