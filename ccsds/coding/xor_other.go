//go:build !amd64 || purego

package coding

import "crypto/subtle"

func xorBytes(dst, x, y []byte) int { return subtle.XORBytes(dst, x, y) }
