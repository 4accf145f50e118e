package delimited

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	tabs, commas, flat := Dialect{Separator: '\t'}, Dialect{Separator: ','}, Dialect{Separator: '\t', Flat: true}
	for _, c := range []struct {
		dialect    Dialect
		text, want string
	}{
		{commas, "a, b ,\nc", `["a" "b" ""] 0 "c"`},
		{commas, ` "a,""b""" ,"c` + "\n" + `d"` + "\ne", `["a,\"b\"" "c\nd"] 1 "e"`},
		{commas, `"C:\","x\"",y"`, `["C:\\" "x\\\",y"] 0 ""`},
		{commas, `"say \"hi\", then \"bye\"",b`, `["say \"hi\", then \"bye\"" "b"] 0 ""`},
		{tabs, `"5\""` + "\t" + `5"` + "\t" + `"best" clone`, `["5\"" "5\"" "\"best\" clone"] 0 ""`},
		{commas, "\"a\nb\",\"c\n", "open on line 1"},
		{commas, `"a,"b"`, "open on line 0"},
		{flat, "\"a\t\"b\"\tc\"\n\"", `["\"a" "b" "c\""] 0 "\""`},
	} {
		var row Row
		rest, err := c.dialect.Split(&row, []byte(c.text))
		got := fmt.Sprintf("%q %d %q", row.Fields, row.Breaks, rest)
		if err != nil {
			got = fmt.Sprint("open on line ", row.Breaks)
		}
		if got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

// Whole looks only at the end of the text, yet must cut where Split, from the start, ends a row.
func TestWholeAgreesWithSplit(t *testing.T) {
	const alphabet = "\"\"\"\n\n,\t \\aa"
	rng := rand.New(rand.NewPCG(1, 2))
	var row Row
	for range 200000 {
		d, text := Dialect{Separator: ",\t "[rng.IntN(3)], Columns: rng.IntN(4)}, make([]byte, rng.IntN(16))
		for i := range text {
			text[i] = alphabet[rng.IntN(len(alphabet))]
		}
		text = append(text, '\n')
		whole, sound := d.Whole(text), 0
		for rest, err := d.Split(&row, text); err == nil && sound < len(text); rest, err = d.Split(&row, rest) {
			sound = len(text) - len(rest)
		}
		if d.Separator == '\t' && d.Columns > 1 { // a quote may wait for more lines
			if got, want := rowsOf(d, text[:whole])+rowsOf(d, text[whole:]), rowsOf(d, text); got != want && !strings.Contains(want, "error") {
				t.Fatalf("%q with %d columns: cut at %d, it gives %s, and whole %s", text, d.Columns, whole, got, want)
			}
			continue
		}
		if whole < sound {
			t.Fatalf("%q parted by %q: cut at %d, though rows end at %d", text, d.Separator, whole, sound)
		}
		// A cut further on must leave a fault that no more text could mend.
		if whole > sound {
			for _, more := range []string{"\"\n", "a\"\n", "\"\"\n"} {
				if _, err := d.Split(&row, append(text[sound:len(text):len(text)], more...)); err == nil {
					t.Fatalf("%q parted by %q: cut at %d, within a row", text, d.Separator, whole)
				}
			}
		}
	}
}

func rowsOf(d Dialect, text []byte) (rows string) {
	var row Row
	for len(text) > 0 {
		var err error
		if text, err = d.Split(&row, text); err != nil {
			return rows + "error"
		}
		rows += fmt.Sprintf("%q", row.Fields)
	}
	return rows
}
