//go:build purego || !(amd64 || arm64)

package conv

func bestPath() path { return portable }

// No decoder here has a path that calls these.

const noVectors = "conv: no vector path in this build"

func measureVector(*raw, byte) (sum, known int)                            { panic(noVectors) }
func scaleVector(*[segmentLen]int8, *raw, byte, int) int                   { panic(noVectors) }
func measureFloatsVector(*floats) (exponents, known int)                   { panic(noVectors) }
func scaleFloatsVector(*raw, *floats, int)                                 { panic(noVectors) }
func spreadVector(*[maxSteps]branch, *marks, *int8, *spreader)             { panic(noVectors) }
func forwardVector(path, *scores, *origins, *branch, int) (gain, best int) { panic(noVectors) }
