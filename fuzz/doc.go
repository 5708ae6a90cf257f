// Package fuzz holds a fuzz target for every parser, scanner, text reader and
// machine, with the seeds. It has no API.
//
// "go test ./fuzz" replays the seeds, and scripts/fuzz searches for more.
package fuzz
