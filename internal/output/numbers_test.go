package output

import "testing"

func TestNumbersForPeople(t *testing.T) {
	for _, c := range [][2]string{
		{Count(0), "0"}, {Count(999), "999"}, {Count(1000), "1,000"}, {Count(2459244), "2,459,244"},
		{Bytes(0), "0 B"}, {Bytes(128 << 20), "128 MiB"}, {Bytes(3 << 29), "1.5 GiB"}, {Bytes(8 << 30), "8 GiB"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}
