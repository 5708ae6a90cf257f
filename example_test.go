//go:build !wasm

package tmtc_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"slices"
	"time"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/itf"
)

// downlink returns a packet with a CRC.
func downlink(count ccsds.Count) []byte {
	b, err := ccsds.Config{CRC: true}.Append(nil, ccsds.Header{APID: 100, Count: count}, []byte("data"))
	if err != nil {
		log.Fatal(err)
	}
	return b
}

// A scanner reads a TCP stream directly, wherever the segments are cut.
func Example_tcp() {
	station, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	defer station.Close()
	go func() {
		conn, err := station.Accept()
		if err != nil {
			log.Fatal(err)
		}
		defer conn.Close()
		for piece := range slices.Chunk(slices.Concat(downlink(1), downlink(2)), 5) {
			conn.Write(piece)
		}
	}()

	conn, err := net.Dial("tcp", station.Addr().String())
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	s := ccsds.NewScanner(conn, ccsds.Config{CRC: true})
	for p, err := range s.All {
		if err != nil {
			fmt.Println(s.Fault())
			continue
		}
		fmt.Printf("APID %v, count %v: %s\n", p.APID(), p.Count(), p.Data())
	}
	// Output:
	// APID 100, count 1: data
	// APID 100, count 2: data
}

// Each datagram is a stream of its own, walked in place, so that damage in one
// cannot reach the next.
func Example_udp() {
	ground, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	defer ground.Close()
	ground.SetDeadline(time.Now().Add(time.Minute))
	ground.WriteTo(slices.Concat(downlink(1), downlink(2)[:9]), ground.LocalAddr())
	ground.WriteTo(downlink(3), ground.LocalAddr())

	s, buf := ccsds.NewScanner(nil, ccsds.Config{CRC: true}), make([]byte, 1<<16)
	for range 2 {
		n, _, err := ground.ReadFrom(buf)
		if err != nil {
			log.Fatal(err)
		}
		s.ResetBytes(buf[:n])
		for p, err := range s.All {
			if err != nil {
				fmt.Println(s.Fault())
				continue
			}
			fmt.Println("count", p.Count())
		}
	}
	// Output:
	// count 1
	// offset 12 (9 bytes): ccsds: packet is cut short of its length: got 9, want 12
	// count 3
}

// serialPort reads like a UART with a time-out: a few bytes, or none.
type serialPort struct {
	line  []byte
	reads int
}

func (p *serialPort) Read(b []byte) (int, error) {
	if len(p.line) == 0 {
		return 0, io.EOF
	}
	p.reads++
	n := copy(b[:min(p.reads%4, len(b))], p.line)
	p.line = p.line[n:]
	return n, nil
}

// A program that polls a serial port keeps its own loop, and feeds the scanner
// whatever has come.
func Example_serial() {
	line, _ := itf.TimeMessage{Time: itf.Time{Seconds: 1000}}.AppendFrame([]byte("noise"))
	port := &serialPort{line: line}

	s, buf := itf.NewScanner(nil), make([]byte, 64)
	for open := true; open; {
		n, err := port.Read(buf)
		s.Feed(buf[:n])
		if open = err == nil; !open {
			s.End()
		}
		for frame, err := range s.All {
			switch {
			case errors.Is(err, tmtc.ErrSync):
				fmt.Println(s.Fault().Len, "bytes of noise")
			case err != nil:
				fmt.Println(s.Fault())
			default:
				fmt.Println(frame.Type(), "frame at", s.Offset())
			}
		}
	}
	// Output:
	// 5 bytes of noise
	// time frame at 5
}
