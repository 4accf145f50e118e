package join

import (
	"context"
	"io"

	"seqjoin/join/internal/pipeline"
	"seqjoin/join/job"
)

// A Result holds the pairs of a join, in the input's order of A and then of B, or
// with Options.Best from A's nearest on. Its methods are not safe for concurrent use.
type Result struct {
	pipeline *pipeline.Pipeline
	pairs    pairList
}

// Write encodes the pairs in parallel and writes them to w in order. It calls
// newEncoder once for each worker; an encoder appends a pair's bytes to dst.
func (r *Result) Write(ctx context.Context, w io.Writer, newEncoder func() func(dst []byte, p *Pair) []byte) error {
	return r.pairs.write(ctx, w, newEncoder)
}

// Each calls do with every pair in order, until it returns an error.
func (r *Result) Each(ctx context.Context, do func(*Pair) error) error { return r.pairs.each(ctx, do) }

// Stats returns the join's figures so far.
func (r *Result) Stats() job.Stats { return r.pipeline.Figures() }

// Lengths counts the input's records of each length.
func (r *Result) Lengths() (map[int]int64, error) { return r.pipeline.Store.Lengths() }

// Close frees the result's memory and temporary files.
func (r *Result) Close() error {
	r.pairs.close()
	return r.pipeline.Close()
}
