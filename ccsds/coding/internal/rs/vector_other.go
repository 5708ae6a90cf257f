//go:build purego || !(amd64 || arm64)

package rs

func bestPath() path { return portable }

// With only the portable path, nothing below is reached.

type vectorTables struct{}

func (*vectorTables) build(*Code) {}

func (c *Code) encodeVector(block []byte, depth int) { c.encodePortable(block, depth) }

func (c *Code) correctVector(block []byte, depth int) (corrected int, ok bool) {
	return c.correctPortable(block, depth)
}
