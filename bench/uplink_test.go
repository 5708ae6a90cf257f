package bench

import (
	"hash/crc32"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/uplink"
)

var (
	uplinkFrames = uplink.Config{SegmentHeader: true, FECF: true}
	uplinkCLTUs  = uplink.Config{SegmentHeader: true, FECF: true, CLTU: true, Randomized: true, IdleLen: 8}
)

func BenchmarkUplinkSendFrames(b *testing.B)    { uplinkBench(b, uplinkFrames, true) }
func BenchmarkUplinkSendCLTUs(b *testing.B)     { uplinkBench(b, uplinkCLTUs, true) }
func BenchmarkUplinkReceiveFrames(b *testing.B) { uplinkBench(b, uplinkFrames, false) }
func BenchmarkUplinkReceiveCLTUs(b *testing.B)  { uplinkBench(b, uplinkCLTUs, false) }

// uplinkBench sends or receives 64 packets that take three frames each.
func uplinkBench(b *testing.B, c uplink.Config, sending bool) {
	s, err := uplink.NewSender(c)
	if err != nil {
		b.Fatal(err)
	}
	packet, _ := ccsds.Append(nil, ccsds.Header{APID: 100}, make([]byte, 2500))
	var stream []byte
	send := func() {
		stream = stream[:0]
		for range 64 {
			s.Add(packet)
			for unit := range s.All {
				stream = append(stream, unit...)
			}
		}
	}
	send()
	r := uplink.NewReceiver(nil, c)
	b.Run("tmtc", func(b *testing.B) {
		b.SetBytes(int64(len(stream)))
		b.ReportAllocs()
		for b.Loop() {
			if sending {
				send()
				continue
			}
			r.ResetBytes(stream)
			for _, err := range r.Packets {
				if err != nil {
					b.Fatal(err)
				}
			}
			r.Finish()
		}
	})
	b.Run("crc32", func(b *testing.B) {
		b.SetBytes(int64(len(stream)))
		for b.Loop() {
			linkSink += crc32.ChecksumIEEE(stream)
		}
	})
}
