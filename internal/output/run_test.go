package output

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"seqjoin/join/cluster"
	"seqjoin/join/job"
)

func expectText(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func TestAuditWithoutTruePairsClaimsNoRecall(t *testing.T) {
	r := Run{Stats: job.Stats{Method: "mrsf", Audit: &job.Audit{Sampled: 50, Recall: 1}}}
	expectText(t, strings.Join(r.Summary(), "\n"), "mrsf can miss pairs", "sampled no true pair")
	var stats strings.Builder
	if err := r.WriteStats(&stats); err != nil {
		t.Fatal(err)
	}
	expectText(t, stats.String(), `"recall": null`, `"interval": null`, `"complete": false`)
}

func TestReportNamesTheLargestClustersSafely(t *testing.T) {
	r := Run{Cluster: &cluster.Options{}, Command: []string{"seqjoin", "-in", "<i>.fa"}}
	newEncoder := r.CountMembers(new(Representatives).NewEncoder)
	workers := []MemberEncoder{newEncoder(), newEncoder()}
	for n := range int64(50) {
		representative := record(fmt.Sprintf("<script>%d.", n), []byte("MKV"))
		workers[n%2](nil, &cluster.Member{Record: representative, Cluster: n, Total: n + 1})
	}
	var page strings.Builder
	if err := r.WriteReport(&page); err != nil {
		t.Fatal(err)
	}
	expectText(t, page.String(), "&lt;script&gt;49.", "&lt;script&gt;40.", "&#39;&lt;i&gt;.fa&#39;", "32 to 63: 19 clusters")
	for _, unwanted := range []string{"<script", "&gt;39.", "http", "NaN", "ZgotmplZ"} {
		if strings.Contains(page.String(), unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}

func TestHistogramHoldsEveryValue(t *testing.T) {
	for _, counts := range []map[int]int64{{1: 5}, {1: 2, 40: 3}, {99: 2, 100: 3}, {3: 2, 1 << 24: 3}} {
		for _, doubling := range []bool{false, true} {
			var total float64
			h := scale{noun: "pair", doubling: doubling}.plot(counts)
			for _, b := range h.Bins {
				total += b.Height
			}
			if h.Top != "5 pairs" || total != 100 || len(h.Bins) > maxBins+1 {
				t.Errorf("%v: %+v", counts, h)
			}
		}
	}
}

func TestSummarySaysWhichGuaranteeWasGivenUp(t *testing.T) {
	for method, wanted := range map[cluster.Method][]string{
		cluster.Greedy:     {"at -recall 0.99: every member is within", "representatives may be similar", "100 among 5,000 representatives: 3 redundant"},
		cluster.Components: {"may also cross two clusters", "100 among 5,000 records: 3 with a similar record in another cluster, in 4 crossing pairs"},
	} {
		r := Run{Cluster: &cluster.Options{}, Settings: job.Settings{Recall: 0.99}, Stats: job.Stats{
			Method: string(method), ClusterAudit: &job.ClusterAudit{Sampled: 100, Population: 5000, Flawed: 3, Pairs: 4},
		}}
		var stats, page strings.Builder
		if err := errors.Join(r.WriteStats(&stats), r.WriteReport(&page)); err != nil {
			t.Fatal(err)
		}
		expectText(t, strings.Join(r.Summary(), "\n"), wanted...)
		expectText(t, page.String(), wanted...)
		expectText(t, stats.String(), `"recall": 0.99`, `"sampled": 100`, `"flawed": 3`, `"complete": false`)
	}
}
