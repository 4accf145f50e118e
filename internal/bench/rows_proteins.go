package main

import (
	"errors"
	"fmt"
	"path/filepath"
)

func closeProteins(b *bench) ([]*result, error) {
	w := proteins85
	r, err := b.inTurn(b.ours(w, runMRSF), b.ours(w, runExact), b.linclust(w, "--min-seq-id 0.85 -c 0.85"))
	if err != nil {
		return nil, err
	}
	sampled, exact, linclust := r[0], r[1], r[2]
	sampled.wantPeakUnder(gigabyte)
	sampled.wantFaster(8, linclust)
	exact.wantFaster(3, linclust)
	return r, errors.Join(checkPairs(exact, w), checkRecall(sampled, exact, 0.998))
}

func proteinsWithFragments(b *bench) ([]*result, error) {
	w := proteins90
	r, err := b.inTurn(b.ours(w, "cluster").withRepresentatives(), b.ours(w, "cluster -memory 256M"),
		b.ours(w, "run"), b.ours(w, "run -memory 256M"), b.linclust(w, "--min-seq-id 0.9 -c 0.9 --cov-mode 1"))
	if err != nil {
		return nil, err
	}
	clusters, pairs, linclust := r[0], r[2], r[4]
	for _, ours := range []*result{clusters, pairs} {
		ours.wantFaster(8, linclust)
		ours.wantPeakUnder(gigabyte)
	}
	return r, errors.Join(checkClusters(clusters, w), checkSameBytes(clusters, r[1]), checkPairs(pairs, w), checkSameBytes(pairs, r[3]),
		b.noteRedundancy(w, runExact, clusters, linclust))
}

func proteinsAt70(b *bench) ([]*result, error) {
	const losslessClusters = 182_282
	w := workload{file: "swissprot.fa", threshold: "-lambda 0.3"}
	r, err := b.distantProteins(w, "0.998", workload{file: w.file, threshold: "-lambda 0.4"}, "run", "0.7")
	if err != nil {
		return nil, err
	}
	clusters, pairs, audited, linclust := r[0], r[1], r[2], r[3]
	clusters.wantFaster(4, linclust)
	pairs.wantFaster(1, linclust)
	count, err := countClusters(clusters.output())
	clusters.want(count <= losslessClusters*1002/1000, "%d clusters, goal at most 0.2%% over the lossless %d", count, losslessClusters)
	return r, errors.Join(err, checkAudit(audited, 0.998))
}

func proteinsAt50(b *bench) ([]*result, error) {
	w := workload{file: "swissprot.fa", threshold: "-lambda 0.5"}
	r, err := b.distantProteins(w, "0.99", w, "run -recall 0.99", "0.5")
	if err != nil {
		return nil, err
	}
	clusters, pairs, audited, linclust := r[0], r[1], r[2], r[3]
	clusters.wantFaster(1, linclust)
	pairs.wantFaster(0.5, linclust)
	return r, checkAudit(audited, 0.99)
}

// distantProteins measures a clustering, a join, the join again in 1 GiB with an
// audit, and Linclust. No lossless search of these is affordable.
func (b *bench) distantProteins(clustered workload, recall string, joined workload, run, identity string) ([]*result, error) {
	r, err := b.inTurn(b.ours(clustered, "cluster -recall "+recall).withRepresentatives(),
		b.ours(joined, run), b.ours(joined, run+" -memory 1G -audit 100").with("-stats", statsName),
		b.linclust(clustered, "--min-seq-id "+identity+" -c 0.8"))
	if err != nil {
		return nil, err
	}
	// With the clustering's own seed, this search would miss the same pairs.
	secondLook := "run -seed 2 -recall " + recall
	return r, errors.Join(checkClusters(r[0], clustered), checkPairs(r[1], joined), checkSameBytes(r[1], r[2]),
		b.noteRedundancy(clustered, secondLook, r[0], r[3]))
}

// noteRedundancy counts the representatives that are still within seqjoin's
// threshold of another.
func (b *bench) noteRedundancy(w workload, run string, clusterings ...*result) error {
	for _, r := range clusterings {
		if r.skipped != "" {
			continue
		}
		w.file = filepath.Join(r.folder, representativesName)
		pairs, err := b.once(b.ours(w, run))
		if err != nil {
			return err
		}
		redundant, err := countPaired(pairs.output())
		if err != nil {
			return err
		}
		all, err := countRecords(w.file)
		if err != nil {
			return err
		}
		r.note("%s of %s representatives within the threshold of another", grouped(redundant), grouped(all))
	}
	return nil
}

// addNewProteins adds a hundredth of Swiss-Prot to the representatives of the rest.
func addNewProteins(b *bench) ([]*result, error) {
	const threshold = "-lambda 0.1"
	added := workload{file: "swissprot-new.fa", threshold: threshold}
	old, err := b.once(b.ours(workload{file: "swissprot-old.fa", threshold: threshold}, "cluster").withRepresentatives())
	if err != nil {
		return nil, err
	}
	representatives := filepath.Join(old.folder, representativesName)
	r, err := b.inTurn(b.ours(workload{file: "swissprot.fa", threshold: threshold}, "cluster"),
		b.ours(added, "cluster -order input").with("-fixed", representatives))
	if err != nil {
		return nil, err
	}
	r[1].label += ", with `-fixed` representatives of the rest"
	r[1].wantAtMost(1.0/3, r[0], "clustering anew")

	// No two of the old representatives are similar, so they stay such if they only come first.
	plain, err := b.once(b.ours(workload{file: representatives, threshold: threshold}, "cluster -order input").with("-in", b.input(added)))
	if err != nil {
		return nil, err
	}
	if same, err := sameBytes(plain, r[1]); err != nil || !same {
		return nil, errors.Join(err, fmt.Errorf("%s differs from clustering both files in their order", r[1].label))
	}
	return r, errors.Join(checkClusters(r[0], added), checkClusters(r[1], added))
}

// againstMinJoin takes the peer's parameters, and the goals of the default method.
func againstMinJoin(name string, w workload, parameters string, recall, speedup float64) row {
	return row{name, w.file, func(b *bench) ([]*result, error) {
		peer, err := b.minJoinPP(w, parameters)
		if err != nil {
			return nil, err
		}
		r, err := b.inTurn(b.ours(w, "run"), b.ours(w, "run -method minjoin"), peer)
		if err != nil {
			return nil, err
		}
		exact, err := b.once(b.ours(w, runExact))
		if err != nil {
			return nil, err
		}
		r[0].wantFaster(speedup, r[2])
		r[1].wantFaster(5, r[2])
		return r, errors.Join(noteMinJoinCount(r[2]), checkPairs(exact, w), checkRecall(r[0], exact, recall), checkRecall(r[1], exact, 0.998))
	}}
}

// sampledRecall holds both sampled methods against the exact pairs.
func sampledRecall(b *bench) (all []*result, err error) {
	for _, w := range []workload{proteins85, rRNA95} {
		r, err := b.inTurn(b.ours(w, runExact), b.ours(w, runMRSF), b.ours(w, "run -method minjoin"))
		if err != nil {
			return nil, err
		}
		if err := errors.Join(checkPairs(r[0], w), checkRecall(r[1], r[0], 0.995), checkRecall(r[2], r[0], 0.995)); err != nil {
			return nil, err
		}
		all = append(all, r...)
	}
	return all, nil
}

func jaccardPairs(b *bench) ([]*result, error) {
	w := proteinsByJaccard
	r, err := b.inTurn(b.ours(w, "run"))
	if err != nil {
		return nil, err
	}
	return r, b.checkRecallOf(r[0], w, 0.995)
}
