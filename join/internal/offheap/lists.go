package offheap

// A Span is the places from Start up to End.
type Span struct{ Start, End int }

// Lists are many slices of one. They are held as offsets, since a slice is
// not Plain.
type Lists[T Plain] struct {
	Values []T
	Spans  []Span
}

// Len returns the number of lists.
func (l *Lists[T]) Len() int { return len(l.Spans) }

// At returns list i.
func (l *Lists[T]) At(i int) []T {
	s := l.Spans[i]
	return l.Values[s.Start:s.End:s.End]
}
