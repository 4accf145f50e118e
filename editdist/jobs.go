package editdist

import "slices"

const (
	// maxBatch is how many jobs are scheduled together. It bounds the queues, whose entries have 16 bits.
	maxBatch = 4096
	// minLaneJobs is the fewest jobs for which mostly idle lanes beat the portable kernel.
	minLaneJobs = 2
)

// undecided marks a job that the lanes have left to the portable kernel.
const undecided = -2

// job is a band of the matrix of two sequences, neither of them empty, that waits for a lane.
type job struct {
	rows, columns []byte
	top           int32 // diagonal (column minus row) of the band's first bit
	goalBit       int32 // bit of the diagonal of the far corner, or for a place the first bit past the window
	limit         int32
	words         uint16
	index         uint16 // of the pair or window in its batch
	swapped       bool   // the pair's A gives the columns

	edits   int32 // or exceeded, or undecided
	reached int32 // columns done when the job ended
	endBit  int32 // bit of the diagonal on which a place ends
}

// pair returns the sequences in the order of their Pair.
func (j *job) pair() (a, b []byte) {
	if j.swapped {
		return j.columns, j.rows
	}
	return j.rows, j.columns
}

// scheduler hands jobs to the lanes, in the cheapest coding that settles them.
type scheduler struct {
	lanes           laneRunner
	cohort          *cohort
	jobs            []job
	trials          []job // wait apart for a round of their own
	queue, unsorted []uint16
}

// add returns a new job, to be filled in.
func (s *scheduler) add(trial bool) *job {
	list := &s.jobs
	if trial {
		list = &s.trials
	}
	*list = append(*list, job{edits: undecided})
	return &(*list)[len(*list)-1]
}

// run answers as many of the jobs as the lanes can.
func (s *scheduler) run(jobs []job, g goal, eq *Equality) {
	if len(jobs) == 0 {
		return
	}
	s.queue = slices.Grow(s.queue[:0], len(jobs))
	for i := range jobs {
		if jobs[i].edits == undecided {
			s.queue = append(s.queue, uint16(i))
		}
	}
	if g == corner && eq == nil {
		defer s.cohort.learn(jobs)
		s.queue = s.cohort.runCohorts(jobs, s.queue)
	}
	switch {
	case eq != nil:
		s.lanes.set.codes = eq.codes
		s.try(jobs, g, eq.coding)
	case s.mostlyBases(jobs):
		s.try(jobs, g, bases)
		fallthrough
	default:
		s.try(jobs, g, letters)
	}
}

func (s *scheduler) try(jobs []job, g goal, c coding) {
	if len(s.queue) >= minLaneJobs {
		s.sortWidestFirst(jobs)
		s.queue = s.lanes.run(g, c, jobs, s.queue)
	}
}

// mostlyBases guesses from a few letters whether the jobs are DNA. A wrong guess costs only time.
func (s *scheduler) mostlyBases(jobs []job) bool {
	const samples, sampledLetters = 4, 8
	for i := range min(samples, len(s.queue)) {
		sequence := jobs[s.queue[i*len(s.queue)/samples]].columns
		for _, letter := range sequence[len(sequence)/2 : min(len(sequence)/2+sampledLetters, len(sequence))] {
			if !isBase[letter] {
				return false
			}
		}
	}
	return true
}

var isBase = [256]bool{'A': true, 'C': true, 'G': true, 'T': true}

// sortWidestFirst is a counting sort. Being stable, it keeps jobs that share letters together.
func (s *scheduler) sortWidestFirst(jobs []job) {
	narrowest, widest := uint16(maxWords), uint16(0)
	for _, i := range s.queue {
		narrowest, widest = min(narrowest, jobs[i].words), max(widest, jobs[i].words)
	}
	if narrowest == widest {
		return
	}
	var next [maxWords + 1]uint16
	for _, i := range s.queue {
		next[jobs[i].words]++
	}
	start := uint16(0)
	for words := widest; words >= narrowest; words-- {
		next[words], start = start, start+next[words]
	}
	s.unsorted = append(s.unsorted[:0], s.queue...)
	for _, i := range s.unsorted {
		words := jobs[i].words
		s.queue[next[words]] = i
		next[words]++
	}
}
