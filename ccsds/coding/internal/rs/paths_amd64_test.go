//go:build !purego

package rs

func init() { paths["avx2"], paths["gfni"] = avx2, gfni }
