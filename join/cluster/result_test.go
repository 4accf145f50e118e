package cluster_test

import (
	"fmt"
	"strings"
	"testing"

	"seqjoin/join/cluster"
	"seqjoin/join/internal/jointest"
	"seqjoin/join/job"
)

func TestResultHandsOutMembersRepresentativesAndRecords(t *testing.T) {
	o := cluster.Options{MinSize: 2, KeepOriginal: true, KeepQuality: true, OnlyRepresentatives: true}
	o.Inputs = jointest.Text("@a\nacgt\n+\n1234\n@alone\nTTTTTTTT\n+\n12345678\n@b\nACGT\n+\n4321\n")
	result, err := cluster.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	newEncoder := func() func([]byte, *cluster.Member) []byte {
		return func(dst []byte, m *cluster.Member) []byte {
			return fmt.Appendf(dst, "%s:%s:%s:%d ", m.Record.ID, m.Record.Original, m.Record.Quality, m.Size)
		}
	}
	for _, err := range []error{
		result.Write(t.Context(), &text, newEncoder),
		result.WriteRepresentatives(t.Context(), &text, newEncoder),
		result.EachRecord(t.Context(), func(r *job.Record) error {
			_, err := fmt.Fprintf(&text, "%s ", r.ID)
			return err
		}),
		result.Close(),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	if want := "a:acgt:1234:2 b:::2 a:acgt:1234:2 a alone b "; text.String() != want {
		t.Errorf("got %q, want %q", text.String(), want)
	}
}

func TestHammingHasNoDistanceForUnequalLengths(t *testing.T) {
	o := cluster.Options{Pairs: jointest.Text("a\tb\n"), Distances: true}
	o.Inputs, o.Hamming = jointest.Text(">a\nACGTA\n>b\nACGT\n"), true
	if _, _, err := run(t, o, nil); !strings.Contains(fmt.Sprint(err), "length differs") {
		t.Errorf("got %v", err)
	}
}
