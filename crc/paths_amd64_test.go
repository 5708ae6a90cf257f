//go:build !purego

package crc

func init() {
	paths = append(paths,
		path{"pclmulqdq", updateCLMUL, blockLen, !hasCLMUL},
		path{"vpclmulqdq-256", updatePairs, blockLen, !hasPairs},
		path{"vpclmulqdq-512", updateWide, blockLen, !hasWide})
}
