package index

// AskFor starts to fetch the letters of the next sequence, or their first dozen
// cache lines, while the caller works on this one.
//
//go:noescape
func AskFor(letters []byte)
