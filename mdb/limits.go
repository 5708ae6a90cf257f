package mdb

// The limits, which docs/databases.md states.
const (
	maxNesting = 64      // of types, groups, included containers, conditions and inheritance
	maxTerms   = 256     // of a polynomial or formula
	maxNodes   = 1 << 21 // parameters in use, with each member of an aggregate counted
	maxSteps   = 1 << 21 // of work on one packet or command
	maxBits    = 1 << 27 // in an input, a command or a size: 16 MiB
)
