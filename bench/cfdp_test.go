package bench

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"testing"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

// A cfdpFile is a file in memory, of a fixed size.
type cfdpFile []byte

func (f cfdpFile) ReadAt(b []byte, at int64) (int, error)  { return copy(b, f[at:]), nil }
func (f cfdpFile) WriteAt(b []byte, at int64) (int, error) { return copy(f[at:], b), nil }

// A cfdpWire parses each PDU and gives it straight to the other end.
type cfdpWire struct{ to *cfdp.Transfer }

func (w cfdpWire) Write(b []byte) (int, error) {
	p, n, err := pdu.Parse(b)
	if err != nil {
		return 0, err
	}
	return n, w.to.Receive(p)
}

func cfdpSource(size int) cfdpFile {
	b := make([]byte, size)
	rand.NewChaCha8([32]byte{}).Read(b)
	return b
}

// BenchmarkCFDPTransfer moves a file in class 2 with 1 KiB segments and CRC-32,
// both ends included, beside one copy and one CRC-32 of the file. It reports
// memory, which is to be the same at every size.
func BenchmarkCFDPTransfer(b *testing.B) {
	for _, size := range []int{1 << 20, 16 << 20, 128 << 20} {
		from, to := cfdpSource(size), make(cfdpFile, size)
		copy(to, from) // so that neither side pays for fresh pages
		b.Run(fmt.Sprintf("%dMiB/tmtc", size>>20), func(b *testing.B) {
			var answers bytes.Buffer
			receiver := &cfdp.Transfer{Link: &answers, File: to}
			sender := &cfdp.Transfer{Link: cfdpWire{receiver}, File: from}
			file := pdu.Metadata{ChecksumType: pdu.CRC32, Size: uint64(size), DestName: []byte("file")}
			clear(to)
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for b.Loop() {
				sender.Reset()
				receiver.Reset()
				err := sender.Put(pdu.Header{Source: 1, Dest: 2, Seq: 3}, file)
				for err == nil && sender.HasData() {
					err = sender.SendData()
				}
				for err == nil && answers.Len() > 0 {
					p, n, _ := pdu.Parse(answers.Bytes())
					answers.Next(n)
					err = sender.Receive(p)
				}
				if r, _ := sender.State().Result(); err != nil || !r.Delivered() {
					b.Fatal(r, err)
				}
			}
			if !bytes.Equal(from, to) {
				b.Fatal("the copy differs")
			}
		})
		b.Run(fmt.Sprintf("%dMiB/copy+crc32", size>>20), func(b *testing.B) {
			b.SetBytes(int64(size))
			for b.Loop() {
				copy(to, from)
				crc32.ChecksumIEEE(to)
			}
		})
	}
}

// BenchmarkCFDPListen scans a recording of one file and works out its three
// checksums, beside one CRC-32 of the recording.
func BenchmarkCFDPListen(b *testing.B) {
	const size = 1 << 20
	var recording bytes.Buffer
	sender := cfdp.Transfer{Link: &recording, File: cfdpSource(size)}
	err := sender.Put(pdu.Header{Unacknowledged: true}, pdu.Metadata{Size: size, DestName: []byte("file")})
	for err == nil && sender.HasData() {
		err = sender.SendData()
	}
	b.Run("tmtc", func(b *testing.B) {
		var verdict pdu.Verdict
		s, l := pdu.NewScanner(nil), pdu.Listener{Close: func(d *pdu.Delivery) { verdict = d.Verdict }}
		b.SetBytes(size)
		for b.Loop() {
			s.ResetBytes(recording.Bytes())
			for p := range s.All {
				l.Add(p)
			}
			l.Flush()
		}
		if verdict != pdu.Verified {
			b.Fatal(verdict, err)
		}
	})
	b.Run("crc32", func(b *testing.B) {
		b.SetBytes(size)
		for b.Loop() {
			crc32.ChecksumIEEE(recording.Bytes())
		}
	})
}
