package pipeline

import (
	"maps"
	"slices"
	"sync"
	"time"

	"seqjoin/join/internal/work"
	"seqjoin/join/job"
)

// A Meter collects a job's figures, and passes progress and warnings on. Its
// methods may be called at once, but for Apart; Stats is for the job's own goroutine
// while no Join runs.
type Meter struct {
	Stats job.Stats

	settings *job.Settings

	figures sync.Mutex
	open    []*job.Step // the last is the one whose clock runs
	since   time.Time

	advancing work.Mutex
	done      map[job.Step]int64
	telling   sync.Mutex // Warn is called under other packages' locks
}

func (m *Meter) start(settings *job.Settings) {
	m.settings, m.done, m.Stats.Seconds = settings, map[job.Step]int64{}, map[job.Step]float64{}
}

// Time charges the time until stop to a step, but for that of steps which start later.
func (m *Meter) Time(step job.Step) (stop func()) {
	m.update(func() { m.open = append(m.open, &step) })
	return func() {
		m.update(func() { m.open = slices.DeleteFunc(m.open, func(s *job.Step) bool { return s == &step }) })
	}
}

// update charges the running step up to now, and then calls change.
func (m *Meter) update(change func()) {
	m.figures.Lock()
	defer m.figures.Unlock()
	now := time.Now()
	if len(m.open) > 0 {
		m.Stats.Seconds[*m.open[len(m.open)-1]] += now.Sub(m.since).Seconds()
	}
	m.since = now
	change()
}

// move gives some of one step's time to another that ran within it.
func (m *Meter) move(d time.Duration, from, to job.Step) {
	seconds := min(d.Seconds(), m.Stats.Seconds[from])
	m.Stats.Seconds[from] -= seconds
	m.Stats.Seconds[to] += seconds
}

// Apart runs do and charges all its time to one step, leaving the job's other
// figures as they were.
func (m *Meter) Apart(step job.Step, do func() error) error {
	stats, start := m.snapshot(), time.Now()
	err := do()
	stats.Seconds[step] += time.Since(start).Seconds()
	m.update(func() { m.Stats = stats })
	return err
}

func (m *Meter) snapshot() (stats job.Stats) {
	m.update(func() {
		stats = m.Stats
		stats.Seconds = maps.Clone(stats.Seconds)
	})
	return stats
}

// Advance reports that a step has done more of its total.
func (m *Meter) Advance(step job.Step, more, total int64) {
	if m.settings.Progress == nil {
		return
	}
	m.advancing.Lock()
	defer m.advancing.Unlock()
	m.done[step] += more
	done := m.done[step]
	if total > 0 {
		done = min(done, total)
	}
	m.telling.Lock()
	defer m.telling.Unlock()
	m.settings.Progress(step, done, total)
}

// Warn passes a warning on.
func (m *Meter) Warn(message string) {
	if m.settings.Warn == nil {
		return
	}
	m.telling.Lock()
	defer m.telling.Unlock()
	m.settings.Warn(message)
}
