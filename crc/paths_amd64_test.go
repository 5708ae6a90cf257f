//go:build !purego

package crc

func init() {
	paths = append(paths,
		path{"pclmulqdq", updateCLMUL, blockLen, !hasCLMUL},
		path{"vpclmulqdq", updateWide, blockLen, !hasWide})
}
