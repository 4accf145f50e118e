package annotation

import "testing"

func TestFieldsAreReadAndRewritten(t *testing.T) {
	for _, c := range []struct {
		header  string
		size    int64
		sample  string
		written string
	}{
		{"r1", -1, "", "r1;size=70"},
		{"r1;", -1, "", "r1;size=70"},
		{"r1;size=9", 9, "", "r1;size=70"},
		{"r1;size=9;", 9, "", "r1;size=70;"},
		{"size=9;x", 9, "", "size=70;x"},
		{"r1;size=many", -1, "", "r1;size=70"},
		{"r1;size=99999999999999999999", -1, "", "r1;size=70"},
		{"r1;genomesize=9;subsample=B", -1, "", "r1;genomesize=9;subsample=B;size=70"},
		{"r1;sample=A;size=123 1:N:0", 123, "A", "r1;sample=A;size=70 1:N:0"},
		{"r1\tsoil size=3", -1, "", "r1;size=70\tsoil size=3"},
		{"r1 soil;size=3;sample=plot 2", 3, "plot 2", "r1;size=70 soil;size=70;sample=plot 2"},
	} {
		header := []byte(c.header)
		size, sample, written := Size(header), string(Sample(header)), string(AppendWithSize(nil, header, 70))
		if size != c.size || sample != c.sample || written != c.written {
			t.Errorf("%q: got %d, %q and %q", c.header, size, sample, written)
		}
	}
}
