package store

import (
	"cmp"
	"context"
	"sort"

	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
)

// A window is a stretch of an input file, held in memory.
type window struct {
	start int64 // its first place
	text  []byte
}

// EachWindow cuts the scan's sequences into groups that lie within about size bytes
// of a file, and calls do with each in turn while those bytes are in memory. The
// sequences keep their offsets. It takes up to twice the size in memory.
func (s *Scan) EachWindow(ctx context.Context, size int, do func(Range) error) error {
	if s.Len() == 0 {
		return nil
	}
	store := s.view.store
	text, err := offheap.Map(size + textBytes(s.Longest()))
	if err != nil {
		return err
	}
	defer text.Free()
	for start := 0; start < s.Len(); {
		w := &window{text: text.Bytes}
		end, err := s.loadWindow(ctx, w, start, size)
		if err != nil {
			return err
		}
		view, err := s.listWindow(ctx, start, end, size/2)
		if err != nil {
			return err
		}
		view.inFiles, view.window, start = true, w, end
		err = do(view.All())
		view.Close()
		if err != nil {
			return err
		}
	}
	return store.checkFiles()
}

// loadWindow reads the text from the sequence numbered start on, and returns the number
// of the first that the window lacks. The letters on the tape come first, and need no text.
func (s *Scan) loadWindow(ctx context.Context, w *window, start, size int) (end int, err error) {
	const bytesPerSequence = 128 // its entries in a sorter and a view then take under half of the size
	var reader shuffle.Reader
	at := func(number int) *Sequence {
		var entry [1]scanEntry
		err = cmp.Or(err, shuffle.CopyValues(&reader, entry[:], s.entries, number))
		return new(sequenceOf(entry[0]))
	}
	most, first := min(size/bytesPerSequence+1, s.Len()-start), at(start)
	if !first.inFile() {
		end = start + sort.Search(most, func(i int) bool { return at(start + i).inFile() })
		return end, err
	}
	f := fileAt(s.view.store.files, first.place())
	w.start = first.place()
	end = start + sort.Search(most, func(i int) bool { return at(start+i).place() >= min(w.start+int64(size), f.end()) })
	last := at(end - 1)
	if err != nil {
		return 0, err
	}
	w.text = w.text[:min(last.place()+int64(textBytes(int(last.Length))), f.end())-w.start]
	return end, s.view.store.Pool.Each(ctx, (len(w.text)+readBytes-1)/readBytes, func(_ context.Context, _, task int) error {
		at := task * readBytes
		return f.read(w.text[at:min(at+readBytes, len(w.text))], w.start+int64(at))
	})
}

func (s *Scan) listWindow(ctx context.Context, start, end, memory int) (*View, error) {
	store := s.view.store
	sorter := shuffle.NewSorter[scanEntry](store.Space, store.Pool, memory)
	defer sorter.Close()
	err := s.eachStretch(ctx, start, end, func(_ context.Context, worker, _ int, entries []scanEntry) (err error) {
		for i := 0; i < len(entries) && err == nil; i++ {
			err = sorter.Add(worker, turned(entries[i]))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return store.viewOf(ctx, sorter, nil)
}
