package safefile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
)

// writeBehindBytes is how much is written before the disk is asked to start on
// it, so that little is left to wait for at the end.
const writeBehindBytes = 16 << 20

// A draft is a regular file that reaches its target only when it is whole and
// on the disk.
//
// Where the file system allows, it has no name until then, so that not even
// kill -9 leaves it behind. Elsewhere it has a hidden name, but only from the
// first write: the long search that comes before has nothing to leave.
//
// It is renamed to its target, or else copied into it: a file may be writable
// but not replaceable, as a mount is, or have an owner that we cannot give away.
type draft struct {
	target   string
	folder   string  // the draft's own
	replaces *access // of the file now at target, or nil
	mustCopy bool

	file          *os.File
	temporary     string // its name for now, or ""
	size, started int64  // bytes written, and those that the disk was asked to start on
}

// namedDrafts holds the temporary names that are on disk.
var namedDrafts = struct {
	sync.Mutex
	names map[string]bool
}{names: map[string]bool{}}

// AbandonDrafts removes unfinished output files and lets no other appear. The
// process must end after it.
func AbandonDrafts() {
	namedDrafts.Lock()
	for name := range namedDrafts.names {
		_ = os.Remove(name)
	}
}

// newDraft returns a draft in the target's folder. If that takes no new file
// but the target exists, the draft is in tempDir.
func newDraft(target string, existing fs.FileInfo, tempDir string) (*draft, error) {
	d := &draft{target: target, folder: filepath.Dir(target)}
	if existing == nil {
		return d, d.open()
	}
	// Learn now that it can be written. A rename would pass over its protection, too.
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	if err != nil {
		return nil, err
	}
	_ = file.Close()
	d.replaces = accessOfPath(target, existing)
	if d.open() == nil {
		return d, nil
	}
	d.folder, d.mustCopy = tempDir, true
	return d, d.open()
}

func (d *draft) open() (err error) {
	if d.file, err = createUnnamed(d.folder, d.initialMode()); err == nil {
		return nil
	}
	// Learn now whether the folder takes a file.
	err = d.createNamed()
	d.discard()
	return err
}

// initialMode keeps a draft private until it has the access of the file it replaces.
func (d *draft) initialMode() fs.FileMode {
	if d.replaces != nil {
		return 0o600
	}
	return 0o666
}

func (d *draft) createNamed() error {
	return d.name(func(name string) (err error) {
		d.file, err = os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, d.initialMode())
		return err
	})
}

// name has create put the draft under a new temporary name.
func (d *draft) name(create func(name string) error) error {
	namedDrafts.Lock()
	defer namedDrafts.Unlock()
	name := filepath.Join(d.folder, ".seqjoin-"+strconv.FormatUint(rand.Uint64(), 36))
	if err := create(name); err != nil {
		return err
	}
	d.temporary, namedDrafts.names[name] = name, true
	return nil
}

// unname has dispose take the temporary name away.
func (d *draft) unname(dispose func(name string) error) error {
	namedDrafts.Lock()
	defer namedDrafts.Unlock()
	if err := dispose(d.temporary); err != nil {
		return err
	}
	delete(namedDrafts.names, d.temporary)
	d.temporary = ""
	return nil
}

func (d *draft) Write(p []byte) (int, error) {
	write, err := d.claim(len(p))
	if err == nil {
		err = write(p)
	}
	if err != nil {
		return 0, err
	}
	return len(p), nil
}

// claim gives the next bytes their place, and returns a function that writes them there.
func (d *draft) claim(size int) (write func([]byte) error, err error) {
	if d.file == nil {
		if err := d.createNamed(); err != nil {
			return nil, err
		}
	}
	file, offset, behind := d.file, d.size, d.size-d.started
	d.size += int64(size)
	if behind >= writeBehindBytes {
		d.started = offset
	}
	return func(p []byte) error {
		_, err := file.WriteAt(p, offset)
		if behind >= writeBehindBytes {
			startWriting(file, offset-behind, behind)
		}
		return err
	}, nil
}

// seal does all that a full disk can fail, and leaves only the last step to publish.
func (d *draft) seal() error {
	if _, err := d.Write(nil); err != nil { // an empty result is a file too
		return err
	}
	d.mustCopy = d.mustCopy || d.replaces != nil && d.replaces.grant(d.file) != nil
	if err := syncFile(d.file); err != nil {
		return err
	}
	if d.mustCopy || d.temporary != "" {
		return nil
	}
	return d.name(func(name string) error { return linkUnnamed(d.file, name) })
}

func (d *draft) publish() error {
	if !d.mustCopy {
		err := d.unname(func(name string) error { return os.Rename(name, d.target) })
		if err == nil {
			syncFolder(d.folder)
		}
		if err == nil || d.replaces == nil {
			return err
		}
	}
	namedDrafts.Lock() // a signal waits until the target is whole again
	defer namedDrafts.Unlock()
	return d.copyToTarget()
}

func (d *draft) copyToTarget() (err error) {
	target, err := os.OpenFile(d.target, os.O_WRONLY, 0) // a sticky folder may forbid O_CREATE
	if errors.Is(err, fs.ErrNotExist) {
		target, err = os.OpenFile(d.target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, d.initialMode())
	}
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, target.Close()) }()
	if err := reserveSpace(target, d.size); diskIsFull(err) { // while the earlier result is intact
		return err
	}
	if _, err := io.Copy(target, io.NewSectionReader(d.file, 0, d.size)); err != nil {
		return err
	}
	if err := target.Truncate(d.size); err != nil {
		return err
	}
	return syncFile(target)
}

// discard drops whatever was not published.
func (d *draft) discard() {
	if d.file != nil {
		_ = d.file.Close() // seal has had its errors
		d.file = nil
	}
	if d.temporary != "" {
		_ = d.unname(os.Remove)
	}
}

// syncFile waits until a file is on the disk, where its file system can tell.
func syncFile(file *os.File) error {
	if err := file.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}

// syncFolder makes a rename outlast a crash. Without it the output is missing
// after one, not wrong, so its failure is none of the run's.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}

func diskIsFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}
