package cluster_test

import (
	"errors"
	"slices"
	"testing"

	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
)

func TestLocalGreedyIsThePlainLoop(t *testing.T) {
	const n = 60
	members := 0
	cluster.DivideSmallInputs(t)
	for seed := range jointest.Seeds(24) {
		c, err := jointest.NewLocalCase(seed, n)
		if err != nil {
			t.Fatal(err)
		}
		c.OneWay = c.Contain && seed%3 == 0
		searched, want := jointest.Letters(c.Sequences), make([]int, n)
		var representatives []int
		for i := range n {
			at := slices.IndexFunc(representatives, func(r int) bool {
				_, similar := c.Similar(i, r, searched)
				return similar
			})
			want[i] = i
			if at >= 0 {
				want[i], members = representatives[at], members+1
			} else {
				representatives = append(representatives, i)
			}
		}
		result, err := cluster.Run(t.Context(), cluster.Options{Settings: c.Settings, Order: cluster.ByInput, Distances: true, Audit: 10})
		if err != nil {
			t.Fatal(err)
		}
		err = result.Each(t.Context(), func(m *cluster.Member) error {
			i, got := int(m.Record.Number), int(m.Representative.Number)
			if alignment, _ := c.Similar(i, want[i], searched); got != want[i] || m.Local != alignment {
				t.Errorf("seed %d: %d is with %d by %+v, want %d by %+v", seed, i, got, m.Local, want[i], alignment)
			}
			return nil
		})
		if audit := result.Stats().ClusterAudit; audit.Flawed > 0 {
			t.Errorf("seed %d: audit %+v", seed, audit)
		}
		if err := errors.Join(err, result.Close()); err != nil {
			t.Fatal(err)
		}
	}
	if members < n {
		t.Errorf("only %d members in all", members)
	}
}
