package cluster_test

import (
	"math/rand/v2"
	"testing"

	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
)

func TestOneWayMembersLieInTheirRepresentatives(t *testing.T) {
	cluster.DivideSmallInputs(t)
	for seed := range jointest.Seeds(72) {
		c, err := jointest.NewMeasureCase(seed, 40)
		if err != nil {
			t.Fatal(err)
		}
		if !c.Contain {
			continue
		}
		c.OneWay = true
		p := plain{sequences: c.Sequences, distance: func(representative, member int) (int, int) {
			if edits, _, similar := c.Similar(member, representative); similar {
				return edits, len(c.Sequences[member])
			}
			return -1, 1
		}}
		p.options = cluster.Options{Settings: c.Settings, Method: cluster.Greedy, Distances: true, Audit: 100}
		if seed%3 == 0 {
			p.drawOptions(rand.New(rand.NewPCG(seed, 8)))
		} else { // unoise, or references
			p.options.Method, p.options.Audit = "", 0
			p.drawRule(seed)
		}
		stats := p.check(t, p.withInputs(), func(m *cluster.Member) {
			checkRelation(t, &c.Settings, m)
			if !m.Inside {
				t.Errorf("seed %d: %s does not lie in %s", seed, m.Record.ID, m.Representative.ID)
			}
		})
		if a := stats.ClusterAudit; a != nil && a.Flawed != 0 {
			t.Errorf("seed %d: audit %+v", seed, a)
		}
	}
}
