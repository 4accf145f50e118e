package editdist_test

import (
	"fmt"
	"log"

	"seqjoin/editdist"
)

func ExampleDistance() {
	a, b := []byte("KITTEN"), []byte("SITTING")
	fmt.Println(editdist.Distance(a, b, 3), editdist.Distance(a, b, 2))
	// Output: 3 -1
}

func ExampleVerifier() {
	kernel, err := editdist.SelectKernel("")
	if err != nil {
		log.Fatal(err)
	}
	query := []byte("MKTAYIAKQRQISFVKSHFSRQ")
	pairs := []editdist.Pair{
		{A: query, B: []byte("MKTAYIAKQRQISFVKSHFSRQ"), Limit: 3},
		{A: query, B: []byte("MKTAYLAKQRQSFVKSHFSRQ"), Limit: 3},
		{A: query, B: []byte("MSDNGPQNQRNAPRITFGGPSD"), Limit: 3},
	}
	edits := make([]int, len(pairs))
	editdist.NewVerifier(kernel).Distances(pairs, edits)
	fmt.Println(edits)
	// Output: [0 2 -1]
}

func ExampleAligner() {
	var aligner editdist.Aligner
	for _, op := range aligner.Align([]byte("KITTEN"), []byte("SITTING"), 3) {
		fmt.Printf("%d%c", op.Len, op.Kind)
	}
	fmt.Println()
	// Output: 1X3=1X1=1D
}

func ExampleVerifier_Places() {
	peptide, protein := []byte("QISFVKS"), []byte("MKTAYIAKQRQLSFVKSHFSRQ")
	windows := []editdist.Window{{Inner: peptide, Outer: protein, First: 0, Last: len(protein), Limit: 1}}
	places := make([]editdist.Place, len(windows))
	verifier := editdist.NewVerifier(editdist.Portable)
	verifier.Places(windows, places)
	start := verifier.Start(peptide, protein, places[0])
	fmt.Println(string(protein[start:places[0].End]), places[0].Edits)
	// Output: QLSFVKS 1
}
