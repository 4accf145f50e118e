package safefile

import (
	"io"
	"os"

	"golang.org/x/sys/unix"
)

// CanClaim tells whether Claim may be used: the output is a regular file, is not
// compressed, and was not opened to append, which ignores offsets.
func (out *Output) CanClaim() bool {
	if out.compressor != nil || out.draft != nil {
		return out.compressor == nil
	}
	return out.info.Mode().IsRegular() && !appends(out.inPlace)
}

func appends(file *os.File) bool {
	flags, err := unix.FcntlInt(file.Fd(), unix.F_GETFL, 0)
	return err != nil || flags&unix.O_APPEND != 0
}

// Claim is the first half of a Write: it gives the next size bytes their place. The
// second half, which it returns, may run beside later claims and their writes.
func (out *Output) Claim(size int) (write func([]byte) error, err error) {
	var place func([]byte) error
	if out.draft != nil {
		place, err = out.draft.claim(size)
	} else {
		place, err = claimInPlace(out.inPlace, size)
	}
	return func(p []byte) error { return out.explain(place(p)) }, out.explain(err)
}

// claimInPlace moves the descriptor's own offset, which the shell and standard error may share.
func claimInPlace(file *os.File, size int) (write func([]byte) error, err error) {
	end, err := file.Seek(int64(size), io.SeekCurrent)
	return func(p []byte) error {
		_, err := file.WriteAt(p, end-int64(size))
		return err
	}, err
}
