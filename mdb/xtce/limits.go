package xtce

// The limits, which docs/xtce.md states. Package mdb has more of its own.
const (
	maxSize    = 256 << 20 // bytes in all files
	maxFiles   = 1 << 12
	maxParts   = 1 << 23 // elements and attributes in all files
	maxDepth   = 128     // of elements
	maxAttrs   = 64      // of one element
	maxName    = 1024    // bytes in a name, a reference or the path of a space system
	maxNesting = 64      // of types, bases and included containers or files
	maxBits    = 1 << 27 // in a size
	maxPower   = 255     // in a polynomial

	// Work is elements and attributes read, counted again at each use. Its
	// limit grows with the files, so that a small file is refused quickly.
	baseWork    = 1 << 20
	workPerPart = 32
	maxWork     = 1 << 26
	typeWork    = 32 // for the memory that a type takes

	tooLong = "a name or path has more than 1024 bytes"
)
