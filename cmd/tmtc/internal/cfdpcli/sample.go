package cfdpcli

import (
	"slices"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/cfdp"
)

// Sample is both directions of a class 2 transfer that loses its first segment.
func (r *reader) Sample() (sample []byte, err error) {
	file := []byte("Hello from orbit.\n")
	size, checksum := uint64(len(file)), cfdp.CRC32
	if r.listener.ForceChecksum {
		checksum = r.listener.Checksum
	}
	for i, p := range []interface {
		Append([]byte, cfdp.Header) ([]byte, error)
	}{
		cfdp.Metadata{ChecksumType: checksum, Size: size, SourceName: []byte("/log/hello.txt"), DestName: []byte("hello.txt")},
		cfdp.FileData{Offset: 8, Data: file[8:]},
		cfdp.NAK{Scope: cfdp.Range{End: size}, Requests: []cfdp.Range{{End: 8}}},
		cfdp.FileData{Data: file[:8]},
		cfdp.EOF{Checksum: checksum.Update(0, 0, file), Size: size},
		cfdp.Acknowledge(cfdp.KindEOF, cfdp.NoError, cfdp.StatusActive),
		cfdp.Finished{FileStatus: cfdp.FileKept},
		cfdp.Acknowledge(cfdp.KindFinished, cfdp.NoError, cfdp.StatusActive),
	} {
		b, err := p.Append(nil, cfdp.Header{Source: 1, Seq: 7, Dest: 2, CRC: true})
		if err == nil && r.inPackets {
			data := slices.Concat(make([]byte, r.offset-packetHeader), b)
			b, err = r.packets.Config.Append(nil, ccsds.Header{APID: 100, Count: ccsds.Count(i)}, data)
		}
		if err != nil {
			return nil, err
		}
		sample = r.packets.WithPrefix(sample, b)
	}
	return sample, nil
}
