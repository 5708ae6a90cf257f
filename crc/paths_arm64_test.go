//go:build !purego

package crc

import "golang.org/x/sys/cpu"

func init() { paths = append(paths, path{"pmull", updatePMULL, blockLen, !cpu.ARM64.HasPMULL}) }
