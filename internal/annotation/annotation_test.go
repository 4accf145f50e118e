package annotation

import (
	"bytes"
	"testing"
)

// A '|' marks the end of the ID.
func splitID(text string) (header []byte, idLength int) {
	id, rest, _ := bytes.Cut([]byte(text), []byte("|"))
	return append(id, rest...), len(id)
}

func TestLabelsAreReadAndRewritten(t *testing.T) {
	for _, c := range []struct{ header, size, sample, written string }{
		{"r1", "", "", "r1;size=70"},
		{"r1;", "", "", "r1;size=70"},
		{"r1;size=9", "9", "", "r1;size=70"},
		{"r1;size=9;", "9", "", "r1;size=70;"},
		{"size=9;x", "9", "", "size=70;x"},
		{"r1;size=many", "many", "", "r1;size=70"},
		{"r1;genomesize=9;subsample=B", "", "", "r1;genomesize=9;subsample=B;size=70"},
		{"r1;sample=A;size=123| 1:N:0", "123", "A", "r1;sample=A;size=70 1:N:0"},
		{"r1|\tsoil size=3", "3", "", "r1\tsoil size=70"},
		{"r1;size=2| size=1500 x;size=4", "2", "", "r1;size=70 size=1500 x;size=70"},
		{"r1| size=5kb", "", "", "r1;size=70 size=5kb"},
		{"r1 from the gut", "", "", "r1 from the gut;size=70"},
		{"r1 soil;size=3;sample=plot 2", "3", "plot 2", "r1 soil;size=70;sample=plot 2"},
		{"r1| 1:N:0;sample=gut more", "", "gut", "r1;size=70 1:N:0;sample=gut more"},
		{"r1 sample=gut size=3", "3", "gut", "r1 sample=gut size=70"},
		{"r1;barcodelabel=a;sample=b", "", "a", "r1;barcodelabel=a;sample=b;size=70"},
		{"sample=b;barcodelabel=a", "", "b", "sample=b;barcodelabel=a;size=70"},
	} {
		header, idLength := splitID(c.header)
		size, found := Size(header)
		if !found {
			size = nil
		}
		sample, written := Sample(header, idLength), AppendWithSize(nil, header, idLength, 70)
		if string(size) != c.size || string(sample) != c.sample || string(written) != c.written {
			t.Errorf("%q: got %q, %q and %q", c.header, size, sample, written)
		}
	}
}

func TestSuffixesAreReadAndRewritten(t *testing.T) {
	for _, c := range []struct{ header, size, written string }{
		{"u1_3", "3", "u1_70"},
		{"a_1_22| lane_4", "22", "a_1_70 lane_4"},
		{"u1_3 lane_4", "3", "u1_70 lane_4"},
		{"my read_4", "4", "my read_70"},
		{"u1| lane_4", "", "u1_70 lane_4"},
		{"u1_", "", "u1__70"},
		{"12", "", "12_70"},
	} {
		header, idLength := splitID(c.header)
		size, _ := Suffix(header, idLength)
		if written := AppendWithSuffix(nil, header, idLength, 70); string(size) != c.size || string(written) != c.written {
			t.Errorf("%q: got %q and %q", c.header, size, written)
		}
	}
}
