//go:build !purego

package rs

func init() { paths["neon"] = neon }
