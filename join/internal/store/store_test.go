package store

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"seqjoin/fasta"
	"seqjoin/join/internal/offheap"
	"seqjoin/join/internal/shuffle"
	"seqjoin/join/job"
)

const ample, starved = 1 << 28, 300 << 10

func newStore(t testing.TB, memory int, config Config) *Store {
	fund := offheap.NewFund(memory)
	space := shuffle.NewSpace(t.TempDir(), shuffle.Limits{Memory: fund, Addresses: offheap.NewFund(1 << 40), MostPerTape: memory})
	t.Cleanup(func() {
		if err := space.Close(); err != nil || fund.Left() != memory {
			t.Errorf("closing gives back %d of %d bytes: %v", fund.Left(), memory, err)
		}
	})
	config.Loading = memory / 4
	return New(space, config)
}

func loadTexts(t testing.TB, s *Store, options fasta.Options, hooks Hooks, texts ...string) *View {
	var sources []fasta.Source
	for _, text := range texts {
		sources = append(sources, fasta.Source{Name: "test", Open: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }})
	}
	options.Alphabet = fasta.Protein
	input := fasta.NewReader(sources, options)
	defer input.Close()
	view, err := s.Load(t.Context(), input, len(sources), hooks)
	if err != nil {
		t.Fatal(err)
	}
	return view
}

type plainRecord struct {
	id, letters, group string
	size               int64
	source             int
}

// tables returns records in which some letters have no copy, some a few, and two
// have thousands, which span several parts of the catalog.
func tables(n, sources int) (records []plainRecord, texts []string) {
	random := rand.New(rand.NewPCG(1, 2))
	for source := range sources {
		text := []byte("id\tseq\tgroup\tsize\n")
		for len(records) < (source+1)*n/sources {
			letters := []byte([]string{"CASSL", "CASXL"}[random.IntN(2)])
			if random.IntN(2) == 0 {
				letters = letters[:0]
				for range 1 + random.IntN(1+random.IntN(60)) {
					letters = append(letters, "ACDEFGHIKX"[random.IntN(10)])
				}
			}
			r := plainRecord{fmt.Sprint("r", len(records)), string(letters), fmt.Sprint(random.IntN(9) / 8), 1 + random.Int64N(1<<40), source}
			records, text = append(records, r), fmt.Appendf(text, "%s\t%s\t%s\t%d\n", r.id, r.letters, r.group, r.size)
		}
		texts = append(texts, string(text))
	}
	return records, texts
}

type listed struct {
	letters    string
	records    []uint32
	firstAlike uint32
}

func list(t *testing.T, s *Store, r Range) (all []listed) {
	for _, portion := range r.Portions(0) {
		c, err := s.LoadPortion(0, portion)
		if err == nil {
			err = c.LoadLetters()
		}
		for i := 0; i < len(c.Sequences) && err == nil; i++ {
			l := listed{letters: string(c.Letters[i]), firstAlike: c.Sequences[i].FirstAlike()}
			err = s.EachCopy(0, &c.Sequences[i], func(record uint32) error {
				l.records = append(l.records, record)
				return nil
			})
			all = append(all, l)
			if r.LengthAt(c.Start+i) != len(l.letters) {
				t.Fatalf("position %d has the wrong length", c.Start+i)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return all
}

func sameListed(a, b listed) bool {
	return a.letters == b.letters && a.firstAlike == b.firstAlike && slices.Equal(a.records, b.records)
}

// plainSequences collapses copies with a map, in order of their first record.
func plainSequences(records []plainRecord, groups, lone bool) (all []listed) {
	places := map[[2]string]int{}
	for number, r := range records {
		key := [2]string{r.letters}
		if groups {
			key[1] = r.group
		}
		switch place, known := places[key]; {
		case !known:
			places[key], all = len(all), append(all, listed{r.letters, []uint32{uint32(number)}, uint32(number)})
		case lone && strings.Contains(r.letters, "X"):
			all = append(all, listed{r.letters, []uint32{uint32(number)}, all[place].firstAlike})
		default:
			all[place].records = append(all[place].records, uint32(number))
		}
	}
	return all
}

func TestLoadAgreesWithAMap(t *testing.T) {
	records, texts := tables(50_000, 3)
	for _, special := range []bool{false, true} {
		want := plainSequences(records, special, special)
		options, hooks := fasta.Options{Columns: fasta.Columns{Sequence: "seq", ID: "id", Size: "size"}}, Hooks{}
		if special {
			options.Columns.Groups, hooks.Lone = []string{"group"}, func(letters []byte) bool { return bytes.ContainsRune(letters, 'X') }
		}
		var first []listed
		for _, c := range [][2]int{{1, ample}, {2, starved}, {64, ample}, {64, starved}} {
			s := newStore(t, c[1], Config{Workers: c[0], KeepLetters: true, KeepSize: true, Groups: special})
			got := list(t, s, loadTexts(t, s, options, hooks, texts...).All())
			if spilled := s.Space.Spilled() > 0; spilled != (c[1] == starved) {
				t.Errorf("%v: spilled is %v", c, spilled)
			}
			if first == nil {
				first = slices.Clone(got)
			}
			if !slices.EqualFunc(got, first, sameListed) || !slices.IsSortedFunc(got, func(a, b listed) int { return len(a.letters) - len(b.letters) }) {
				t.Errorf("%v: the order differs, or is not by length", c)
			}
			slices.SortFunc(got, func(a, b listed) int { return int(a.records[0]) - int(b.records[0]) })
			if !slices.EqualFunc(got, want, sameListed) {
				t.Errorf("%v, special %v: %d sequences differ from the %d true ones", c, special, len(got), len(want))
			}
			checkRecords(t, s, records)
		}
	}
}

func checkRecords(t *testing.T, s *Store, want []plainRecord) {
	var got job.Record
	reader := s.RecordReader(0)
	for number, r := range want {
		err := reader.Read(&got, uint32(number))
		if err != nil || (plainRecord{string(got.ID), string(got.Letters), r.group, got.Size, got.Source}) != r || got.Length != len(r.letters) {
			t.Fatalf("record %d is %+v, want %+v (%v)", number, got, r, err)
		}
	}
}

func TestMakingRoomChangesNoContent(t *testing.T) {
	records, texts := tables(50_000, 1)
	s := newStore(t, ample, Config{Workers: 2, KeepLetters: true, KeepSize: true})
	all := loadTexts(t, s, fasta.Options{Columns: fasta.Columns{Sequence: "seq", ID: "id", Size: "size"}}, Hooks{}, texts...).All()
	want, fund := list(t, s, all), s.Space.Memory
	for _, c := range []struct {
		room                  Room
		spills, spillsLetters bool
	}{
		{Room{Needed: fund.Left(), Wanted: ample, Ample: ample}, false, false},
		{Room{Needed: fund.Left() + 1, Wanted: ample, Ample: ample}, true, false},
		{Room{Needed: ample}, true, true},
		{Room{}, false, false},
	} {
		if err := s.MakeRoom(t.Context(), c.room); err != nil || fund.Left() < c.room.Needed {
			t.Fatalf("%+v leaves %d bytes (%v)", c.room, fund.Left(), err)
		}
		if s.fields.Spilled() != c.spills || all.Spilled() != c.spillsLetters || !slices.EqualFunc(list(t, s, all), want, sameListed) {
			t.Errorf("%+v spills the wrong tapes, or changes the sequences", c.room)
		}
		checkRecords(t, s, records)
		if err := s.RecallRecords(t.Context(), 0); err != nil || s.fields.Spilled() || s.index.Spilled() {
			t.Errorf("after %+v the records stay on disk (%v)", c.room, err)
		}
		checkRecords(t, s, records)
	}
}

func TestFilterKeepsTheOrder(t *testing.T) {
	_, texts := tables(50_000, 1)
	for _, c := range [][2]int{{1, ample}, {64, starved}} {
		s := newStore(t, c[1], Config{Workers: c[0]})
		all := loadTexts(t, s, fasta.Options{Columns: fasta.Columns{Sequence: "seq"}}, Hooks{}, texts...).All()
		view, err := s.Filter(t.Context(), all.Lengths(3, 50), func(seq *Sequence) bool { return seq.Record%3 > 0 })
		if err != nil {
			t.Fatal(err)
		}
		want := slices.DeleteFunc(list(t, s, all), func(l listed) bool { return l.records[0]%3 == 0 || len(l.letters) < 3 || len(l.letters) > 50 })
		if got := list(t, s, view.All()); len(want) == 0 || !slices.EqualFunc(got, want, sameListed) {
			t.Errorf("%v: %d sequences differ from the %d true ones", c, len(got), len(want))
		}
	}
}

func TestLaterLoadsGoOnCounting(t *testing.T) {
	for earlierIDs, want := range map[bool]string{false: "1 c", true: "2 b"} {
		s := newStore(t, ample, Config{Workers: 2, KeepQuality: true})
		var repeated string
		hooks := Hooks{EarlierIDs: earlierIDs, RepeatedIDs: func(count int, first string) { repeated = fmt.Sprint(count, " ", first) }}
		options := fasta.Options{KeepQuality: true}
		loadTexts(t, s, options, hooks, ">a\nMK\n>a\nMKV\n", ">b\nMKL\n", "")
		loadTexts(t, s, options, hooks, "", "@b\nMKV\n+\n123\n@c\nMK\n+\n45\n@c\nM\n+\n6\n")
		var got []string
		for number := range uint32(s.Records()) {
			var r job.Record
			if err := s.RecordReader(0).Read(&r, number); err != nil {
				t.Fatal(err)
			}
			got = append(got, fmt.Sprintf("%s %d %d %s", r.ID, r.Source, r.Size, r.Quality))
		}
		if !slices.Equal(got, []string{"a 0 -1 ", "a 0 -1 ", "b 1 -1 ", "b 4 -1 123", "c 4 -1 45", "c 4 -1 6"}) || repeated != want {
			t.Errorf("got %q and the repeats %q, want %q", got, repeated, want)
		}
	}
}

func TestRepeatedIDsAreCountedAcrossParts(t *testing.T) {
	var text strings.Builder
	for i := range 60_000 {
		fmt.Fprintf(&text, ">%d\nMK\n", min(i, 20_000))
	}
	var got string
	loadTexts(t, newStore(t, starved, Config{Workers: 3}), fasta.Options{},
		Hooks{RepeatedIDs: func(count int, first string) { got = fmt.Sprint(count, " ", first) }}, text.String())
	if got != "39999 20000" {
		t.Errorf("got %q", got)
	}
}

func BenchmarkLoadAMillionShortRecords(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	var text []byte
	for i := range 1_000_000 {
		text = fmt.Appendf(text, ">%d\nCASS", i)
		for range 7 + random.IntN(8) {
			text = append(text, "ACDEFGHIKLMNPQRSTVWY"[random.IntN(20)])
		}
		text = append(text, '\n')
	}
	input := string(text)
	for b.Loop() {
		s := newStore(b, 1<<30, Config{Workers: 2})
		loadTexts(b, s, fasta.Options{}, Hooks{RepeatedIDs: func(int, string) {}}, input)
		if err := s.Space.Close(); err != nil {
			b.Fatal(err)
		}
	}
}
