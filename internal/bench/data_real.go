package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"
)

// swissProt names the proteins of at least that length by accession.
func swissProt(minLength int) datasetWriter {
	return func(b *bench, out io.Writer) error {
		folders, err := b.findInPackage("metastudent-data", "BPO")
		if err != nil {
			return err
		}
		return b.eachBlastRecord(filepath.Join(folders[0], "goasp.fasta"), func(header, letters []byte) error {
			if len(letters) < minLength {
				return nil
			}
			accession, _, _ := bytes.Cut(header, []byte("|"))
			return writeRecord(out, string(accession), letters)
		})
	}
}

// silva numbers the small subunit rRNAs, and keeps those whose number is a multiple of every.
func silva(every int) datasetWriter {
	return func(b *bench, out io.Writer) error {
		const database = "SSURef_93.fasta"
		indexes, err := b.findInPackage("ncbi-rrna-data", database+".nin")
		if err != nil {
			return err
		}
		number := 0
		return b.eachBlastRecord(filepath.Join(filepath.Dir(indexes[0]), database), func(_, letters []byte) error {
			if number++; number%every != 0 {
				return nil
			}
			return writeRecord(out, "ssu"+strconv.Itoa(number), letters)
		})
	}
}

// genomeWindows cuts about 5,000 bases from each S. aureus genome in turn. The
// hash of a window's number gives its length and place.
func genomeWindows(b *bench, out io.Writer) error {
	const windows, shortest, lengths = 20_000, 4900, 201
	paths, err := b.findInPackage("ragout-examples", "S.Aureus/references/*.fasta.gz")
	if err != nil {
		return err
	}
	genomes := make([][]byte, len(paths))
	for i, path := range paths {
		err := b.eachRecord([]string{"gzip", "-dc", path}, func(_, letters []byte) error {
			if genomes[i] == nil { // the chromosome; plasmids follow
				genomes[i] = bytes.ToUpper(letters)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	remainder := func(x *big.Int, m int) int { return int(new(big.Int).Mod(x, big.NewInt(int64(m))).Int64()) }
	for i := range windows {
		hash := sha256.Sum256([]byte(strconv.Itoa(i)))
		draw, genome := new(big.Int).SetBytes(hash[:]), genomes[i%len(genomes)]
		length := shortest + remainder(draw, lengths)
		start := remainder(draw.Rsh(draw, 64), len(genome)-length)
		if err := writeRecord(out, "w"+strconv.Itoa(i+1), genome[start:start+length]); err != nil {
			return err
		}
	}
	return nil
}

// tenDisguises writes Swiss-Prot in ten disguises that keep every distance: letters
// are traded for ones about as common, and the last five copies are reversed.
func tenDisguises(b *bench, out io.Writer) error {
	groups := []string{"LAGVE", "SIKRD", "TPNQF", "YMHCW"}
	for disguise := range 10 {
		traded := map[rune]rune{}
		for _, group := range groups {
			for i, letter := range group {
				traded[letter] = rune(group[(i+disguise)%len(group)])
			}
		}
		err := b.eachRecordOf("swissprot.fa", func(header, letters []byte) error {
			letters = bytes.Map(func(letter rune) rune { return cmp.Or(traded[letter], letter) }, letters)
			if disguise >= 5 {
				slices.Reverse(letters)
			}
			return writeRecord(out, fmt.Sprintf("%s.%d", header, disguise), letters)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// hundredths writes every hundredth record of Swiss-Prot, or all the others.
func hundredths(chosen bool) datasetWriter {
	return func(b *bench, out io.Writer) error {
		number := 0
		return b.eachRecordOf("swissprot.fa", func(header, letters []byte) error {
			if number++; (number%100 == 0) != chosen {
				return nil
			}
			return writeRecord(out, string(header), letters)
		})
	}
}
