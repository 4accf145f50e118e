package cluster

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/cespare/xxhash/v2"

	"seqjoin/fasta"
	"seqjoin/internal/columns"
	"seqjoin/join/internal/pipeline"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

// A consensus is a vote at each place of the representative: at each letter, and at
// each gap between two. A table of all places and choices would not fit the memory for
// a genome, and one large cluster would keep one worker busy alone. So all workers align
// members, and list only where each starts, differs and ends. Sorted, that list is read
// beside the representative (consensus_count.go).
//
//	place     1  2  3  4  5  6  7
//	letter       A     C     G

func gapPlace(letter int) int    { return 2*letter + 1 } // the gap before that letter
func letterPlace(letter int) int { return 2*letter + 2 }

// A vote is a member's choice at a place, where that is not the representative's.
//
//	word 0   Cluster (32) | place (32)
//	word 1   a hash of the chosen letters (39) | how many they are (25)
//	word 2   the member's record (32) | where they start in it (31) | on its reverse strand (1)
//	word 3   the member's abundance
//
// With coverChange as word 1, word 3 is added to the votes cast from that place on. At
// place 0 stands the representative's memberEntry.
type vote [4]uint64

const (
	choiceLengthBits = 25 // hold the longest record
	coverChange      = 0
)

func (v *vote) place() int     { return int(uint32(v[0])) }
func (v *vote) choice() uint64 { return v[1] }
func (v *vote) length() int    { return int(v[1] & (1<<choiceLengthBits - 1)) }
func (v *vote) record() uint32 { return uint32(v[2] >> 32) }
func (v *vote) start() int     { return int(uint32(v[2]) >> 1) }
func (v *vote) reversed() bool { return v[2]&1 == 1 }
func (v *vote) weight() int64  { return int64(v[3]) }

// WriteConsensus writes each cluster's consensus to w, as encode appends it to dst. At
// each place of the representative, and between any two, that has the commonest choice
// among the members' alignments, by abundance. A fragment votes only where it lies. The
// representative wins a tie, and otherwise the member that was read first.
// It needs Options.Distances.
func (r *Result) WriteConsensus(ctx context.Context, w io.Writer, encode func(dst []byte, representative *Member, consensus []byte) []byte) error {
	if !r.options.Distances {
		return errors.New("a consensus needs Options.Distances")
	}
	defer r.pipeline.Time(job.StepWrite)()
	votes := pipeline.NewSorter[vote](r.pipeline, resultSorters)
	defer votes.Close()
	voters := make([]*voter, r.pipeline.Workers())
	for worker := range voters {
		voters[worker] = &voter{decoder: r.newDecoder(worker), worker: worker, votes: votes, aligner: r.measure.Columns().NewAligner()}
	}
	err := r.members.Parts(ctx, func(ctx context.Context, worker int, part shuffle.Part[memberEntry]) (err error) {
		for i := 0; i < len(part.Entries) && err == nil; i++ {
			err = errors.Join(voters[worker].vote(part.Entries[i]), ctx.Err())
		}
		return err
	})
	if err != nil {
		return err
	}
	const bufferBytes = 1 << 20
	count := voteCount{decoder: r.newDecoder(0), out: bufio.NewWriterSize(w, bufferBytes), encode: encode}
	if err := votes.InOrder(ctx, count.addAll); err != nil {
		return err
	}
	if err := count.endCluster(); err != nil {
		return err
	}
	return count.out.Flush()
}

// A voter turns members into votes, for one worker.
type voter struct {
	*decoder
	worker  int
	votes   *shuffle.Sorter[vote]
	aligner columns.Aligner
	turned  []byte // the member's reverse complement
	err     error  // of the sorter

	first, last int // the places at which the member votes
}

func (v *voter) vote(e memberEntry) error {
	if e.index() == 0 {
		v.add(vote(e))
	}
	if err := v.decode(e); err != nil {
		return err
	}
	m := &v.member
	end := gapPlace(m.Representative.Length)
	v.first, v.last = gapPlace(0), end
	if !bytes.Equal(m.Record.Letters, m.Representative.Letters) {
		v.voteOnDifferences()
	}
	v.add(vote{v.at(v.first), coverChange, 0, uint64(m.Abundance)})
	if v.last < end {
		v.add(vote{v.at(v.last + 1), coverChange, 0, uint64(-m.Abundance)})
	}
	return v.err
}

func (v *voter) voteOnDifferences() {
	m := &v.member
	v.pair.A, v.pair.B = m.Record, m.Representative
	a := v.aligner.Align(&v.pair)
	if a.Query.End-a.Query.Start < m.Record.Length || a.Target.End-a.Target.Start < m.Representative.Length {
		// A part cannot tell whether anything comes before its first letter, or after its last.
		v.first, v.last = letterPlace(a.Target.Start), letterPlace(a.Target.End-1)
	}
	letters, theirs := m.Record.Letters, m.Representative.Letters
	i, j := a.Query.Start, a.Target.Start
	if m.Reverse {
		v.turned = fasta.ReverseComplement(v.turned[:0], letters)
		letters, i = v.turned, len(letters)-a.Query.End
	}
	paired := 0 // columns without a gap, from i and j on
	for _, op := range a.Ops {
		var inserted, deleted int
		switch op.Kind {
		case 'I':
			inserted = op.Len
		case 'D':
			deleted = op.Len
		default:
			paired += op.Len
			continue
		}
		// A gap could often lie at several places, as in a run of one letter, and the votes for it
		// would be split. So it moves left for as long as that costs no edit.
		before := paired
		for ; before > 0; before-- {
			x, y := i+before-1, j+before-1
			if letters[x] == theirs[y] && letters[x+inserted] != theirs[y+deleted] {
				break
			}
		}
		v.voteOnPaired(letters, i, j, before)
		i, j, paired = i+before, j+before, paired-before
		if inserted > 0 {
			v.choose(gapPlace(j), letters, i, inserted)
		}
		for letter := range deleted {
			v.choose(letterPlace(j+letter), letters, i, 0)
		}
		i, j = i+inserted, j+deleted
	}
	v.voteOnPaired(letters, i, j, paired)
}

// voteOnPaired compares n letters from i on with the representative's from j on. A code that matches differs too.
func (v *voter) voteOnPaired(letters []byte, i, j, n int) {
	for k, letter := range v.member.Representative.Letters[j:][:n] {
		if letters[i+k] != letter {
			v.choose(letterPlace(j+k), letters, i+k, 1)
		}
	}
}

// choose votes for some of the member's letters at a place.
func (v *voter) choose(place int, letters []byte, start, length int) {
	m := &v.member
	v.first, v.last = min(v.first, place), max(v.last, place)
	where := uint64(m.Record.Number)<<32 | uint64(start)<<1
	if m.Reverse {
		where++
	}
	v.add(vote{v.at(place), xxhash.Sum64(letters[start:][:length])<<choiceLengthBits | uint64(length), where, uint64(m.Abundance)})
}

func (v *voter) at(place int) uint64 { return uint64(v.member.Cluster)<<32 | uint64(place) }

func (v *voter) add(entry vote) {
	if v.err == nil {
		v.err = v.votes.Add(v.worker, entry)
	}
}
