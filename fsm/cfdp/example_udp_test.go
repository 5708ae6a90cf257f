//go:build !wasm

package cfdp_test

import (
	"bytes"
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"os"
	"time"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
)

// A lossyLink sends four datagrams out of five.
type lossyLink struct {
	conn *net.UDPConn
	to   net.Addr
	dice *rand.Rand
}

func (l lossyLink) Write(b []byte) (int, error) {
	if l.dice.IntN(5) == 0 {
		return len(b), nil
	}
	return l.conn.WriteTo(b, l.to)
}

// serve runs one end of a transfer until stop says so, or its socket is closed.
func serve(t *cfdp.Transfer, conn *net.UDPConn, stop func() bool) {
	buf := make([]byte, 2048)
	for last := time.Now(); !stop(); {
		wait, running := t.State().Deadline()
		if t.HasData() {
			check(t.SendData())
			wait = 50 * time.Microsecond // the pace of the link
		} else if !running {
			wait = time.Hour
		}
		conn.SetReadDeadline(time.Now().Add(wait))
		n, err := conn.Read(buf)
		if err != nil && !os.IsTimeout(err) {
			return
		}
		// A stall of this program counts for no more than it meant to wait, so
		// that the other end is not blamed for it.
		now := time.Now()
		check(t.Elapse(min(now.Sub(last), wait)))
		last = now
		if p, _, err := pdu.Parse(buf[:max(n, 0)]); err == nil {
			check(t.Receive(p))
		}
	}
}

func check(err error) {
	if err != nil {
		log.Print(err)
	}
}

// Two ends move a file over loopback UDP, which loses 20 % of the PDUs each way.
func ExampleTransfer_udp() {
	listen := func() *net.UDPConn {
		conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			log.Fatal(err)
		}
		return conn
	}
	craft, ground := listen(), listen()
	defer craft.Close()
	stored, err := os.CreateTemp("", "cfdp")
	if err != nil {
		log.Fatal(err)
	}
	defer os.Remove(stored.Name())
	defer stored.Close()

	image := bytes.Repeat([]byte("a picture of the Moon "), 1000)
	c := cfdp.Config{ACKTimeout: 50 * time.Millisecond, NAKTimeout: 50 * time.Millisecond, ACKLimit: 255, NAKLimit: 255, Inactivity: 30 * time.Second}
	sender := &cfdp.Transfer{Config: c, Link: lossyLink{craft, ground.LocalAddr(), rand.New(rand.NewPCG(1, 2))}, File: bytes.NewReader(image)}
	receiver := &cfdp.Transfer{Config: c, Link: lossyLink{ground, craft.LocalAddr(), rand.New(rand.NewPCG(3, 4))}, File: stored}
	receiver.Keep = func(m pdu.Metadata) error {
		fmt.Printf("received %q, %d bytes\n", m.DestName, m.Size)
		return nil
	}

	stopped := make(chan struct{})
	go func() {
		serve(receiver, ground, func() bool { return false })
		close(stopped)
	}()
	check(sender.Put(
		pdu.Header{Source: 1, Seq: 1, Dest: 2},
		pdu.Metadata{ChecksumType: pdu.CRC32, Size: uint64(len(image)), DestName: []byte("moon.img")},
	))
	serve(sender, craft, func() bool { return sender.State().Phase() == cfdp.Done })
	ground.Close()
	<-stopped

	result, _ := sender.State().Result()
	copied, err := os.ReadFile(stored.Name())
	fmt.Println(result, bytes.Equal(copied, image), err)
	// Output:
	// received "moon.img", 22000 bytes
	// delivered true <nil>
}
