package cluster

import (
	"context"
	"fmt"
	"io"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/internal/measure"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// A Result holds every record of the input once, in its cluster, unless that is
// below Options.MinSize or the record is unmatched. Its methods are not safe for concurrent use.
type Result struct {
	pipeline  *pipeline.Pipeline
	members   *shuffle.Sorter[memberEntry]
	options   *Options
	measure   measure.Reported
	located   *table[packedScore] // by record; nil unless some are long
	unmatched *table[bool]        // by record; nil unless some may be
}

// rows returns the members, or without withOthers an empty one for each but the first of a cluster.
func (r *Result) rows(withOthers bool) pipeline.Rows[memberEntry, Member] {
	rows := pipeline.Rows[memberEntry, Member]{Pipeline: r.pipeline, Entries: r.members}
	rows.NewDecoder = func(worker int) func(memberEntry) (*Member, error) {
		d, other := r.newDecoder(worker), &Member{Index: 1}
		return func(e memberEntry) (*Member, error) {
			if !withOthers && e.index() > 0 {
				return other, nil
			}
			return &d.member, d.decode(e)
		}
	}
	if withOthers {
		rows.Scattered = memberEntry.record
	}
	return rows
}

// Write encodes the members in parallel and writes them to w in order. It calls
// newEncoder once for each worker; an encoder appends a member's bytes to dst.
func (r *Result) Write(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, m *Member) []byte) error {
	return r.rows(true).Write(ctx, w, newEncoder)
}

// WriteRepresentatives is Write for the first member of each cluster alone.
func (r *Result) WriteRepresentatives(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, m *Member) []byte) error {
	return r.rows(false).Write(ctx, w, func() func([]byte, *Member) []byte {
		encode := newEncoder()
		return func(dst []byte, m *Member) []byte {
			if m.Index > 0 {
				return dst
			}
			return encode(dst, m)
		}
	})
}

// Each calls do with every member in order, until it returns an error.
func (r *Result) Each(ctx context.Context, do func(*Member) error) error {
	return r.rows(true).Each(ctx, do)
}

// EachRecord calls do with every record but the references as they were read, also with
// the unmatched and those of clusters that were left out, until it returns an error.
func (r *Result) EachRecord(ctx context.Context, do func(*job.Record) error) error {
	references := r.pipeline.Stats.References
	return eachInOrder(ctx, r.pipeline.Store, r.recordReader(0), func(number uint32) bool { return int64(number) >= references }, do)
}

// eachInOrder calls do with the wanted records, or with all if wanted is nil.
func eachInOrder(ctx context.Context, s *store.Store, records *store.RecordReader, wanted func(number uint32) bool, do func(*job.Record) error) error {
	var record job.Record
	for number := range uint32(s.Records()) {
		if number%recordsPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if wanted != nil && !wanted(number) {
			continue
		}
		if err := records.Read(&record, number); err != nil {
			return err
		}
		if err := do(&record); err != nil {
			return err
		}
	}
	return nil
}

// recordReader returns one for records other than representatives.
func (r *Result) recordReader(worker int) *store.RecordReader {
	if r.options.OnlyRepresentatives {
		return r.pipeline.Store.BriefRecordReader(worker)
	}
	return r.pipeline.Store.RecordReader(worker)
}

// Form returns that in which Options.Inputs were read.
func (r *Result) Form() fasta.Form { return r.pipeline.Form }

// SampleColumns returns the samples that a table has a column for, under
// fasta.SampleFromColumns. One whose counts are all 0 is in no record.
func (r *Result) SampleColumns() []string { return r.pipeline.Input.SampleColumns() }

// Stats returns the clustering's figures so far.
func (r *Result) Stats() job.Stats { return r.pipeline.Figures() }

// Lengths counts the input's records of each length.
func (r *Result) Lengths() (map[int]int64, error) { return r.pipeline.Store.Lengths() }

// Close frees the result's memory and temporary files.
func (r *Result) Close() error {
	if r.members != nil {
		r.members.Close()
	}
	if r.located != nil {
		r.located.Free()
	}
	if r.unmatched != nil {
		r.unmatched.Free()
	}
	return r.pipeline.Close()
}

// A decoder makes members, for one worker.
type decoder struct {
	*Result
	records, representatives *store.RecordReader
	comparer                 measure.Comparer
	member                   Member
	score                    measure.Score
	pair                     columns.Pair
}

func (r *Result) newDecoder(worker int) *decoder {
	return &decoder{
		Result: r, records: r.recordReader(worker), representatives: r.pipeline.Store.RecordReader(worker),
		comparer: r.measure.NewComparer(), member: Member{Representative: job.Record{Number: -1}},
	}
}

func (d *decoder) decode(e memberEntry) error {
	m := &d.member
	if m.Representative.Number != int64(e.representative()) {
		if err := d.representatives.Read(&m.Representative, e.representative()); err != nil {
			return err
		}
	}
	if e.index() == 0 {
		m.Record = m.Representative
	} else if err := d.records.Read(&m.Record, e.record()); err != nil {
		return err
	}
	m.Cluster, m.Index, m.Size, m.Referenced = int64(e[0]>>32), int64(e.index()), e.size(), d.options.hasReferences()
	m.Total = m.Records()
	if d.options.Sizes {
		m.Total = e.abundance()
	}
	if d.options.Totals {
		m.Sequences, m.Reads = e.sequences(), e.abundance()
	}
	m.Abundance, _ = abundance(&m.Record)
	if m.Referenced && m.Index == 0 {
		m.Abundance = 0
	}
	if !d.options.Distances {
		return nil
	}
	return d.addScore(m)
}

// addScore says how a member compares with its representative.
func (d *decoder) addScore(m *Member) (err error) {
	switch {
	case m.Index == 0:
		d.score = d.comparer.Copies(m.Record.Letters)
		d.score.Swapped = true // as a later copy lies in an earlier
	case d.located != nil && d.located.values[m.Record.Number] != packedScore{}:
		d.score = d.located.values[m.Record.Number].unpack()
	default:
		d.score, err = d.comparer.Compare(m.Record.Letters, m.Representative.Letters)
	}
	if err != nil {
		return fmt.Errorf("-pairs puts %s with %s, %w", m.Record.ID, m.Representative.ID, err)
	}
	p := &d.pair
	p.A.Length, p.B.Length = m.Record.Length, m.Representative.Length
	d.measure.Describe(p, &d.score)
	m.Edits, m.Reverse, m.Start, m.End, m.Inside = p.Edits, p.Reverse, p.Start, p.End, p.AInB
	m.Local, m.Shared, m.Union = p.Local, p.Shared, p.Union
	return nil
}
