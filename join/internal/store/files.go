package store

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"sort"

	"seqjoin/fasta"
)

// Copying a huge input to the temporary folder is waste if most of it has no partner.
// So its letters can be left in its files, and read again from there. Such a sequence
// has a negative Offset:
//
//	| 1 | place of the first letter, in all files together (44) | CRC of the letters (19) |
//
// The store knows no file format. It leaves letters in a file only if it has seen them
// there, with nothing but line ends between them. Others go to the tape as ever: those
// of pipes and compressed files, and those that the reader has changed.

const (
	checkBits = 19
	placeBits = 44

	// narrowestLine bounds the line ends among a sequence's letters.
	narrowestLine = 16
	// Shorter sequences take less room than the entries that it takes to scan them.
	leastMeanLetters = 64
	// Files stay open, so only those with one part in mostFiles of the input are used.
	mostFiles = 256

	readBytes = 256 << 10 // stay in the second-level cache
	readGap   = 16 << 10  // is read across, rather than make another system call
)

func offsetInFiles(place int64, letters []byte) int64 {
	return math.MinInt64 | place<<checkBits | int64(crc32.Checksum(letters, castagnoli)%(1<<checkBits))
}

func (s *Sequence) inFile() bool { return s.Offset < 0 }

func (s *Sequence) place() int64 { return s.Offset & math.MaxInt64 >> checkBits }

// textBytes returns the most that a number of letters take in a file.
func textBytes(letters int) int { return letters + letters/narrowestLine }

// An inputFile is a file that letters are left in.
type inputFile struct {
	*os.File
	opened fs.FileInfo
	start  int64 // its first place
}

func (f *inputFile) end() int64 { return f.start + f.opened.Size() }

func (f *inputFile) changed() error {
	return fmt.Errorf("%s changed during the run: an input that is larger than -memory is read more than once, and must stay as it is", f.Name())
}

// openFiles returns for each path the file to leave letters in, or nil.
func (s *Store) openFiles(paths []string) []*inputFile {
	sizes, total := make([]int64, len(paths)), int64(0)
	for i, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			sizes[i] = info.Size()
			total += info.Size()
		}
	}
	files := make([]*inputFile, len(paths))
	for i, path := range paths {
		if total > s.config.LeaveInFilesOver && !s.config.Groups && sizes[i] > total/mostFiles {
			files[i] = s.openFile(path)
		}
	}
	return files
}

// openFile leaves it to the reader to report a file that cannot be read.
func (s *Store) openFile(path string) *inputFile {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	f := &inputFile{File: file}
	if n := len(s.files); n > 0 {
		f.start = s.files[n-1].end()
	}
	f.opened, err = file.Stat()
	if err != nil || f.end() >= 1<<placeBits {
		_ = file.Close()
		return nil
	}
	s.files = append(s.files, f)
	return f
}

// checkFiles notices a change that has spared the letters which were read again.
func (s *Store) checkFiles() error {
	for _, f := range s.files {
		now, err := f.Stat()
		if err != nil {
			return err
		}
		if now.Size() != f.opened.Size() || !now.ModTime().Equal(f.opened.ModTime()) {
			return f.changed()
		}
	}
	return nil
}

// A fileReader holds one goroutine's buffers for reading input files.
type fileReader struct {
	text, letters []byte
	order         []int
	offsets       []int64
}

// textOf returns the text of a file between two places, or up to its end.
func (r *fileReader) textOf(f *inputFile, start, end int64) ([]byte, error) {
	size := int(min(end, f.end()) - start)
	r.text = slices.Grow(r.text[:0], size)[:size]
	_, err := f.ReadAt(r.text, start-f.start)
	if errors.Is(err, io.EOF) {
		err = f.changed()
	}
	return r.text, err
}

// joinLines fills letters from the start of text, and returns how much of that it
// took. It returns 0 if the text is too short, or its lines too narrow.
func joinLines(letters, text []byte) (taken int) {
	text = text[:min(len(text), textBytes(len(letters)))]
	for len(letters) > 0 {
		if taken >= len(text) {
			return 0
		}
		line := text[taken:min(taken+len(letters), len(text))]
		if end := bytes.IndexByte(line, '\n'); end >= 0 {
			line = line[:end]
			taken++
		}
		taken += len(line)
		letters = letters[copy(letters, line):]
	}
	return taken
}

// find returns an Offset for each record of a batch, or nil unless all their letters
// can be left in the file, which may be nil.
func (r *fileReader) find(f *inputFile, batch *fasta.Batch) []int64 {
	if f == nil || batch.End > f.opened.Size() || batch.End-batch.Start < int64(len(batch.Records))*leastMeanLetters {
		return nil
	}
	text, err := r.textOf(f, f.start+batch.Start, f.start+batch.End)
	if err != nil {
		return nil
	}
	r.offsets = r.offsets[:0]
	for i, at := 0, 0; i < len(batch.Records); i++ {
		letters := batch.Records[i].Letters
		skipped := bytes.Index(text[at:], letters[:min(len(letters), narrowestLine)])
		if skipped < 0 {
			return nil
		}
		at += skipped
		r.letters = slices.Grow(r.letters[:0], len(letters))[:len(letters)]
		taken := joinLines(r.letters, text[at:])
		if taken == 0 || !bytes.Equal(r.letters, letters) {
			return nil
		}
		r.offsets = append(r.offsets, offsetInFiles(f.start+batch.Start+int64(at), letters))
		at += taken
	}
	return r.offsets
}

// gather points dst[i] at the letters of each seqs[i] that are in a file. They are
// copied to the end of spare.
func (r *fileReader) gather(files []*inputFile, dst [][]byte, seqs []Sequence, spare []byte) error {
	r.order = r.order[:0]
	for i := range seqs {
		if seqs[i].inFile() {
			rest := len(spare) - int(seqs[i].Length)
			dst[i], spare = slices.Clip(spare[rest:]), spare[:rest]
			r.order = append(r.order, i)
		}
	}
	slices.SortFunc(r.order, func(a, b int) int { return cmp.Compare(seqs[a].Offset, seqs[b].Offset) })
	for order := r.order; len(order) > 0; {
		start := seqs[order[0]].place()
		f := files[sort.Search(len(files), func(i int) bool { return files[i].end() > start })]
		n, end := 0, start
		for ; n < len(order) && end-start < readBytes; n++ {
			next := &seqs[order[n]]
			if next.place() >= min(end+readGap, f.end()) {
				break
			}
			end = max(end, next.place()+int64(textBytes(int(next.Length))))
		}
		text, err := r.textOf(f, start, end)
		if err != nil {
			return err
		}
		for _, i := range order[:n] {
			place := seqs[i].place()
			if joinLines(dst[i], text[place-start:]) == 0 || offsetInFiles(place, dst[i]) != seqs[i].Offset {
				return f.changed()
			}
		}
		order = order[n:]
	}
	return nil
}
