package mdb

// The limits, which docs/databases.md states.
const (
	maxNesting   = 64      // of types, groups, included containers, conditions and inheritance
	maxTerms     = 256     // of a polynomial or formula
	maxCondition = 1 << 12 // comparisons in one condition
	maxMembers   = 1 << 19 // of all the parameters that are aggregates
	maxListing   = 1 << 24 // entries and arguments visited to list the arguments of all commands
	maxSteps     = 1 << 21 // of work on one packet or command
	maxLookups   = 1 << 14 // of work on one engineering value or alarm
	maxBits      = 1 << 27 // in an input, a command or a size: 16 MiB
)

// Past these, a layout is read entry by entry: more slowly, but just the same.
const (
	maxUnrolled = 1 << 12 // fields that one entry adds to a run
	maxCells    = 1 << 20 // fields of all runs, beyond one for each entry
)
