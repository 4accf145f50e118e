//go:build !amd64

package partition

func (c *Cutter) appendAnchors(dst []int) []int { return c.appendPortableAnchors(dst) }
