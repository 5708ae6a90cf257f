//go:build !purego

package crc

import "golang.org/x/sys/cpu"

var (
	hasCLMUL = cpu.X86.HasPCLMULQDQ && cpu.X86.HasSSSE3
	hasPairs = hasCLMUL && cpu.X86.HasAVX2 && extendedFeatures()&vpclmulqdq != 0
	hasWide  = hasCLMUL && cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VPCLMULQDQ
)

// extendedFeatures returns ECX of CPUID leaf 7, which a processor with AVX2 has.
// Package cpu reports VPCLMULQDQ only together with AVX-512.
func extendedFeatures() uint32

const vpclmulqdq = 1 << 10

// wideLen is the length from which 256-bit and 512-bit registers pay.
const wideLen = 64

func update(crc uint16, b []byte) uint16 {
	switch {
	case len(b) >= wideLen && hasWide:
		return updateWide(crc, b)
	case len(b) >= wideLen && hasPairs:
		return updatePairs(crc, b)
	case len(b) >= blockLen && hasCLMUL:
		return updateCLMUL(crc, b)
	}
	return updatePortable(crc, b)
}

//go:noescape
func updateCLMUL(crc uint16, b []byte) uint16

//go:noescape
func updatePairs(crc uint16, b []byte) uint16

//go:noescape
func updateWide(crc uint16, b []byte) uint16
