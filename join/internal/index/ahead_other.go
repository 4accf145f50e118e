//go:build !amd64

package index

// AskFor does nothing where there is no assembly.
func AskFor([]byte) {}
