package main

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
)

type recordVisitor func(header, letters []byte) error

func writeRecord(out io.Writer, id string, letters []byte) error {
	_, err := fmt.Fprintf(out, ">%s\n%s\n", id, letters)
	return err
}

func eachRecordIn(path string, visit recordVisitor) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return splitRecords(file, visit)
}

func countRecords(path string) (records int, err error) {
	err = eachRecordIn(path, func(_, _ []byte) error {
		records++
		return nil
	})
	return records, err
}

// splitRecords keeps the letters as they are, which package fasta does not, and
// the workloads must not change with the reader that they measure.
func splitRecords(text io.Reader, visit recordVisitor) error {
	var header, letters []byte
	flush := func() error {
		if header == nil {
			return nil
		}
		return visit(bytes.TrimSpace(header[1:]), letters)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(nil, 16*mebibyte)
	for lines.Scan() {
		line := lines.Bytes()
		if !bytes.HasPrefix(line, []byte(">")) {
			letters = append(letters, bytes.TrimSpace(line)...)
			continue
		}
		if err := flush(); err != nil {
			return err
		}
		header, letters = append(header[:0], line...), letters[:0]
	}
	return cmp.Or(lines.Err(), flush())
}
