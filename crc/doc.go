// Package crc computes the checksums of spacecraft links: the 16-bit CRC of
// CCSDS and ECSS, the ISO checksum, XOR, byte sums and LAMP's xor-rotate.
//
// No function allocates, except [New], or keeps the slice that it is given.
// On amd64 and arm64 the CRC uses carry-less multiplication where the
// processor has it. The build tag purego leaves out all assembly.
package crc
