package offheap

import "golang.org/x/sys/unix"

func adviseHugePages(b []byte, wanted bool) {
	advice := unix.MADV_NOHUGEPAGE
	if wanted {
		advice = unix.MADV_HUGEPAGE
	}
	_ = unix.Madvise(b, advice) // only advice
}
