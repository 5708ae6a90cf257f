// Package bench measures the library against baselines and peers. It is a
// module of its own, so that the peers stay out of the library's go.mod.
//
// Each benchmark has a sub-benchmark "tmtc" and one for each baseline.
package bench
