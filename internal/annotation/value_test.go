package annotation

import "testing"

func TestValue(t *testing.T) {
	for _, c := range []struct{ header, name, want string }{
		{"id;class=a;size=3", "class", "a"},
		{"class=a", "class", "a"},
		{"P1|label=CLASSA|priority=0", "label", "CLASSA"},
		{"id subclass=b class=a|b more len=3", "class", "a|b"},
		{"id kinase [organism=Homo sapiens] [gene=x]", "organism", "Homo sapiens"},
		{"sp|P1|K_HUMAN Kinase OS=Homo sapiens OX=9606 GN=K PE=1", "OS", "Homo sapiens"},
		{"sp|P1|K_HUMAN Kinase OS=Homo sapiens OX=9606 GN=K PE=1", "PE", "1"},
		{"id EC=2.7 a kinase", "EC", "2.7"},
		{"id class", "class", ""},
		{"id class= x", "class", ""},
		{"id classes=a", "class", ""},
	} {
		if got := Value([]byte(c.header), c.name); string(got) != c.want {
			t.Errorf("%s of %q is %q, want %q", c.name, c.header, got, c.want)
		}
	}
}
