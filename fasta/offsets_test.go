package fasta_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"seqjoin/fasta"
)

func TestBatchesKnowTheirBytes(t *testing.T) {
	var text []byte
	for i := 0; len(text) < 6<<20; i++ { // enough to be read ahead
		text = fmt.Appendf(text, ">%d\n%s\n", i, bytes.Repeat([]byte("MKVLE"), 1+i%300))
	}
	path := filepath.Join(t.TempDir(), "in.fa")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	reader := fasta.NewReader([]fasta.Source{fasta.File(path)}, fasta.Options{})
	defer reader.Close()
	var batch fasta.Batch
	for end := int64(0); end < int64(len(text)); end = batch.End {
		if err := reader.Read(&batch); err != nil {
			t.Fatal(err)
		}
		own := text[batch.Start:batch.End]
		if batch.Start != end || !bytes.HasPrefix(own, fmt.Appendf(nil, ">%d\n", batch.First)) || bytes.Count(own, []byte(">")) != len(batch.Records) {
			t.Fatalf("batch %d is said to lie from %d to %d, after one that ends at %d", batch.Index, batch.Start, batch.End, end)
		}
	}
	if err := reader.Read(&batch); !errors.Is(err, io.EOF) {
		t.Fatalf("after the last byte: %v", err)
	}
}
