package crc

func update(crc uint16, b []byte) uint16 { return updateTables(crc, b) }
