//go:build !purego && (amd64 || arm64)

package conv

//go:noescape
func measureVector(src *raw, zero byte) (sum, known int)

//go:noescape
func scaleVector(dst *[segmentLen]int8, src *raw, zero byte, gain int) (sum int)

//go:noescape
func measureFloatsVector(src *floats) (exponents, known int)

//go:noescape
func scaleFloatsVector(dst *raw, src *floats, unit int)

//go:noescape
func spreadVector(branches *[maxSteps]branch, m *marks, symbols *int8, s *spreader)
