package cluster

import (
	"context"
	"io"

	"seqjoin/editdist"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A memberEntry is a cluster's number and a place in it, the cluster's size,
// and the numbers of the member's record and of the representative's.
type memberEntry [4]uint64

// A Result holds every record of the input once, in its cluster. Its methods
// are not safe for concurrent use.
type Result struct {
	pipeline  *pipeline.Pipeline
	members   *shuffle.Sorter[memberEntry]
	distances bool
}

// result lists the members, cluster by cluster.
func (c *clustering) result(ctx context.Context) (*Result, error) {
	defer c.Time(job.StepWrite)()
	byCluster := pipeline.NewSorter[[2]uint64](c.Pipeline, 2)
	defer byCluster.Close()
	err := c.eachRecord(ctx, func(worker int) func(uint32) error {
		return func(record uint32) error {
			root, place := c.root(c.ranks[record]), record+1
			if root == c.ranks[record] {
				place = 0
			}
			return byCluster.Add(worker, [2]uint64{uint64(root)<<32 | uint64(place), uint64(record)})
		}
	})
	if err != nil {
		return nil, err
	}
	sizes := c.ranks // not needed any more
	clear(sizes)
	for rank := range sizes {
		sizes[c.root(uint32(rank))]++
	}

	r := &Result{c.Pipeline, pipeline.NewSorter[memberEntry](c.Pipeline, 2), c.options.Distances}
	var cluster, index, representative uint64
	err = byCluster.InOrder(ctx, func(entries [][2]uint64) error {
		for _, e := range entries {
			root := uint32(e[0] >> 32)
			if index++; uint32(e[0]) == 0 {
				cluster, index, representative = uint64(c.Stats.Clusters), 0, e[1]
				c.Stats.Clusters++
			}
			if err := r.members.Add(0, memberEntry{cluster<<32 | index, uint64(sizes[root]), e[1], representative}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		r.members.Close()
		return nil, err
	}
	return r, nil
}

func (r *Result) rows() pipeline.Rows[memberEntry, Member] {
	return pipeline.Rows[memberEntry, Member]{Pipeline: r.pipeline, Entries: r.members, NewDecoder: r.decoder}
}

// Write encodes the members in parallel and writes them to w in order. It calls
// newEncoder once for each worker; an encoder appends a member's bytes to dst.
func (r *Result) Write(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, m *Member) []byte) error {
	return r.rows().Write(ctx, w, newEncoder)
}

// Each calls do with every member in order, until it returns an error.
func (r *Result) Each(ctx context.Context, do func(*Member) error) error {
	return r.rows().Each(ctx, do)
}

// WriteRepresentatives is Write for the first member of each cluster alone.
func (r *Result) WriteRepresentatives(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, m *Member) []byte) error {
	return r.Write(ctx, w, func() func([]byte, *Member) []byte {
		encode := newEncoder()
		return func(dst []byte, m *Member) []byte {
			if m.Index > 0 {
				return dst
			}
			return encode(dst, m)
		}
	})
}

// EachRecord calls do with every record as they were read, also with those of
// clusters that were left out, until it returns an error.
func (r *Result) EachRecord(ctx context.Context, do func(*job.Record) error) error {
	records := r.pipeline.Store.RecordReader(0)
	var record job.Record
	for number := range uint32(r.pipeline.Store.Records()) {
		if number%recordsPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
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

func (r *Result) decoder(worker int) func(memberEntry) (*Member, error) {
	members, representatives := r.pipeline.Store.RecordReader(worker), r.pipeline.Store.RecordReader(worker)
	m := &Member{Representative: job.Record{Number: -1}}
	ruler := ruler{verifier: editdist.NewVerifier(r.pipeline.Settings.Kernel), bothStrands: r.pipeline.Settings.BothStrands}
	return func(e memberEntry) (*Member, error) {
		if m.Representative.Number != int64(e[3]) {
			if err := representatives.Read(&m.Representative, uint32(e[3])); err != nil {
				return nil, err
			}
		}
		if err := members.Read(&m.Record, uint32(e[2])); err != nil {
			return nil, err
		}
		m.Cluster, m.Index, m.Size, m.Edits, m.Reverse = int64(e[0]>>32), int64(uint32(e[0])), int64(e[1]), 0, false
		if r.distances && m.Index > 0 {
			m.Edits, m.Reverse = ruler.distance(m.Record.Letters, m.Representative.Letters)
		}
		return m, nil
	}
}

// Stats returns the clustering's figures so far.
func (r *Result) Stats() job.Stats { return r.pipeline.Figures() }

// Lengths counts the input's records of each length.
func (r *Result) Lengths() (map[int]int64, error) { return r.pipeline.Store.Lengths() }

// Close frees the result's memory and temporary files.
func (r *Result) Close() error {
	r.members.Close()
	return r.pipeline.Close()
}
