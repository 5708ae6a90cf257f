// Package features is generated from a database of our own that uses most of
// XTCE. It shows what generated code looks like, and is what the fuzz targets run.
package features

//go:generate go run github.com/tmtc/tmtc/cmd/tmtc db gen -o features.go ../../../xtce/testdata/features.xml
