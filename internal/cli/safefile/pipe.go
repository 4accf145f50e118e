package safefile

import (
	"errors"
	"io/fs"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// WhenUnread calls unread if out is a pipe and its reader goes away,
// until stop is called. Without it a mistyped command after the | would be
// noticed only at the first row, when the whole search is done.
func (out *Output) WhenUnread(unread func()) (stop func()) {
	var stopped atomic.Bool
	if out.inPlace != nil && out.info.Mode()&fs.ModeNamedPipe != 0 {
		descriptor := int32(out.inPlace.Fd())
		go func() {
			if awaitHangUp(descriptor) && !stopped.Load() {
				unread()
			}
		}()
	}
	return func() { stopped.Store(true) }
}

func awaitHangUp(descriptor int32) bool {
	watched := []unix.PollFd{{Fd: descriptor}} // errors are reported unasked
	for {
		if _, err := unix.Poll(watched, -1); !errors.Is(err, unix.EINTR) {
			return err == nil && watched[0].Revents&(unix.POLLERR|unix.POLLHUP) != 0
		}
	}
}
