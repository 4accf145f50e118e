package safefile

import (
	"bytes"
	"io/fs"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// accessAttributes are the extended attributes that say who may use a file.
var accessAttributes = [...]string{"system.posix_acl_access", "system.nfs4_acl", "security.selinux"}

// An access is who may do what with a file.
type access struct {
	owner, group int
	mode         fs.FileMode
	attributes   [len(accessAttributes)][]byte // empty where absent
}

func accessOf(info fs.FileInfo, getAttribute func(name string, dst []byte) (int, error)) *access {
	const longestAttribute = 64 << 10 // Linux's limit
	stat := info.Sys().(*syscall.Stat_t)
	a := &access{owner: int(stat.Uid), group: int(stat.Gid), mode: info.Mode().Perm()}
	buffer := make([]byte, longestAttribute)
	for i, name := range accessAttributes {
		if n, err := getAttribute(name, buffer); err == nil {
			a.attributes[i] = bytes.Clone(buffer[:n])
		}
	}
	return a
}

func accessOfPath(path string, info fs.FileInfo) *access {
	return accessOf(info, func(name string, dst []byte) (int, error) { return unix.Getxattr(path, name, dst) })
}

// grant gives a private file this access. In this order it is never open to more
// than that: with an ACL, the mode's group bits are not the group's own.
// What is the same already is left alone, since not every file system can set it.
func (a *access) grant(file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return err
	}
	descriptor := int(file.Fd())
	now := accessOf(info, func(name string, dst []byte) (int, error) { return unix.Fgetxattr(descriptor, name, dst) })
	if now.owner != a.owner || now.group != a.group {
		if err := file.Chown(a.owner, a.group); err != nil {
			return err
		}
	}
	for i, name := range accessAttributes {
		switch value := a.attributes[i]; {
		case bytes.Equal(value, now.attributes[i]):
		case len(value) == 0: // the file has it from its folder
			err = unix.Fremovexattr(descriptor, name)
		default:
			err = unix.Fsetxattr(descriptor, name, value, 0)
		}
		if err != nil {
			return err
		}
	}
	if info, err = file.Stat(); err != nil || info.Mode().Perm() == a.mode {
		return err
	}
	return file.Chmod(a.mode)
}
