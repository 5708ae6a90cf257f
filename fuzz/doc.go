// Package fuzz holds the fuzz targets that need only the public API, with their
// seeds. A target that looks inside a package sits in that package.
//
// "go test ./..." replays the seeds, and scripts/fuzz searches for more.
package fuzz
