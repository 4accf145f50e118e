package cluster

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"seqjoin/fasta"
	"seqjoin/join/internal/store"
	"seqjoin/join/job"
)

// References are fixed representatives after which no others may come. So the clustering
// is one search of the inputs against them.

// searchReferences gives each input to a reference, if one is similar.
func (c *clustering) searchReferences(ctx context.Context) error {
	s := sides{a: c.fixed, b: c.inputs}
	f, err := c.planFor(ctx, s, allPairs)
	if err != nil {
		return err
	}
	if c.options.Assign == AssignFirst {
		return c.absorbInRounds(ctx, f, s, 0)
	}
	return c.toReferences(ctx, func(n *nearest, l linker) error { return n.offerNearest(ctx, f, s, l) })
}

// toReferences assigns the inputs by the pairs that find reports.
func (c *clustering) toReferences(ctx context.Context, find func(*nearest, linker) error) error {
	n, err := c.newNearest()
	if err != nil {
		return err
	}
	defer n.free()
	if n.tied != nil {
		if err := n.markRepeatedReferences(ctx); err != nil {
			return err
		}
	}
	l := linker{step: job.StepFilter, link: func(_ int, reference, member uint32, d distance) error {
		if c.isFixed(reference) && !c.isFixed(member) { // a table of pairs may have others
			n.offer(reference, member, d)
		}
		return nil
	}}
	if c.options.Assign != AssignFirst {
		l.distance = c.measure.Distance
	}
	if err := find(n, l); err != nil || n.tied == nil {
		return err
	}
	return c.inTasks(ctx, func(_ int, first, end uint32) error {
		for rank := first; rank < end; rank++ {
			if n.tied.values[rank] {
				c.owners[rank].Store(rank)
			}
		}
		return nil
	})
}

// markRepeatedReferences makes each one that has a copy a tie in itself, since a search
// meets only the first.
func (n *nearest) markRepeatedReferences(ctx context.Context) error {
	var (
		mu       sync.Mutex
		repeated int
		first    = n.given
	)
	err := n.Store.Each(ctx, n.fixed.LargePortions(), func(_ context.Context, _ int, portion *store.Portion) error {
		mu.Lock()
		defer mu.Unlock()
		for i := range portion.Sequences {
			if seq := &portion.Sequences[i]; seq.Copies > 1 {
				n.tied.values[n.rank(seq)] = true
				repeated, first = repeated+int(seq.Copies), min(first, seq.Record)
			}
		}
		return nil
	})
	if err != nil || repeated == 0 {
		return err
	}
	id, err := n.Store.ID(first)
	n.Warn(fmt.Sprintf("%d records of -reference have the same letters as another, first %q, so -assign unique leaves all their reads unmatched: "+
		"list each sequence once, or give -assign nearest", repeated, id))
	return err
}

// loadAfterReferences reads the inputs, and refuses references that could match none.
func (c *clustering) loadAfterReferences(ctx context.Context) (*store.View, error) {
	o := &c.options
	c.Stats.References = int64(c.given)
	if c.given == 0 {
		return nil, fmt.Errorf("-reference: %s has no records with letters, so every record would be unmatched", o.References[0].Name)
	}
	if o.Order != ByInput {
		c.Warn("-order has no effect with -reference, whose records keep their own order")
		o.Order = ByInput
	}
	inputs, err := c.loadInputs(ctx)
	if o.Alphabet != fasta.Auto {
		return inputs, err
	}
	return inputs, c.checkAlphabets(err)
}

// checkAlphabets takes the outcome of reading the inputs in the alphabet of the references.
func (c *clustering) checkAlphabets(readErr error) error {
	if readErr != nil && c.Settings.Alphabet == fasta.Nucleotide && strings.Contains(readErr.Error(), "-alphabet protein") {
		return fmt.Errorf("-reference holds nucleotides, and -in does not: %w", readErr)
	}
	// Every base is also the letter of an amino acid, so the reader only warns.
	if readErr == nil && c.Input.MixedAlphabets() {
		return errors.New("-reference holds proteins, and -in nucleotides: translate one of the two, or give -alphabet protein if both are")
	}
	return readErr
}
