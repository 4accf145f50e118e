// Package console writes standard error: progress bars, warnings, errors and the summary.
package console

import (
	"fmt"
	"sync"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"seqjoin/internal/output"
	"seqjoin/join/job"
)

const (
	// BarDelay spares a short run the flicker.
	BarDelay = 300 * time.Millisecond
	barWidth = 40
)

// A Console is standard error during a job: progress bars, warnings and the summary.
type Console struct {
	quiet   bool
	started time.Time

	mu      sync.Mutex
	drawing bool
	display *mpb.Progress // nil while no bar is on the screen
	bars    map[job.Step]*stepBar
}

type stepBar struct {
	*mpb.Bar
	sized bool // its total is known
}

// New returns the console of a job that starts now.
func New(quiet bool) *Console {
	return &Console{quiet: quiet, started: time.Now(), drawing: !quiet && ownsTerminal()}
}

// Progress shows a bar for each step that is under way.
func (c *Console) Progress(step job.Step, done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.drawing || time.Since(c.started) < BarDelay {
		return
	}
	if total > 0 && done >= total {
		c.dropBar(step)
		return
	}
	if c.bars[step] == nil && c.addBar(step, total > 0) != nil {
		c.drawing = false
		return
	}
	c.bars[step].SetTotal(total, false)
	c.bars[step].SetCurrent(done)
}

func (c *Console) addBar(step job.Step, sized bool) error {
	if c.display == nil {
		c.display = mpb.New(mpb.WithOutput(stderr), mpb.ForceTTY(), mpb.WithAutoRefresh(), mpb.WithWidth(terminalWidth()))
		c.bars = map[job.Step]*stepBar{}
	}
	for earlier, bar := range c.bars {
		if !bar.sized { // only the start of another step tells that it ended
			c.dropBar(earlier)
		}
	}
	var style mpb.BarFillerBuilder = mpb.SpinnerStyle().PositionLeft()
	if sized {
		style = mpb.BarStyle()
	}
	bar, err := c.display.Add(0, style.Build(), mpb.BarWidth(barWidth),
		mpb.PrependDecorators(decor.Name(string(step), decor.WC{W: 10, C: decor.DindentRight})),
		mpb.AppendDecorators(decor.Any(amountDone), decor.Name("  "), decor.Elapsed(decor.ET_STYLE_GO)),
	)
	if err == nil {
		c.bars[step] = &stepBar{bar, sized}
	}
	return err
}

func amountDone(s decor.Statistics) string {
	if s.Total > 0 {
		return fmt.Sprintf("%3.0f%%", 100*float64(s.Current)/float64(s.Total))
	}
	return output.Count(s.Current)
}

func (c *Console) dropBar(step job.Step) {
	if bar := c.bars[step]; bar != nil {
		bar.Abort(true)
		delete(c.bars, step)
	}
}

// clearBars wipes the bars off the screen. The next progress brings them back.
func (c *Console) clearBars() {
	if c.display == nil {
		return
	}
	for step := range c.bars {
		c.dropBar(step)
	}
	c.display.Wait()
	c.display = nil
	stderr.settle()
}

// StopBars wipes the bars for good.
func (c *Console) StopBars() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearBars()
	c.drawing = false
}

// Warn writes a warning, even when the console is quiet.
func (c *Console) Warn(message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clearBars()
	Say("warning: " + message)
}

// WarnAll writes each message as a warning.
func (c *Console) WarnAll(messages []string) {
	for _, message := range messages {
		c.Warn(message)
	}
}

// Elapsed returns the time since the job started.
func (c *Console) Elapsed() time.Duration { return time.Since(c.started) }

// Summarise ends the job with its summary, unless the console is quiet.
func (c *Console) Summarise(lines []string) {
	c.StopBars()
	if c.quiet {
		return
	}
	for _, line := range lines {
		Say(line)
	}
}
