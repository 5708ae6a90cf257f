//go:build purego || !(amd64 || arm64)

package crc

func update(crc uint16, b []byte) uint16 { return updatePortable(crc, b) }
