//go:build !purego

package crc

import "golang.org/x/sys/cpu"

func update(crc uint16, b []byte) uint16 {
	if len(b) >= blockLen && cpu.ARM64.HasPMULL {
		return updatePMULL(crc, b)
	}
	return updatePortable(crc, b)
}

//go:noescape
func updatePMULL(crc uint16, b []byte) uint16
