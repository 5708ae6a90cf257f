//go:build !wasm

package cop1_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"slices"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm/cop1"
)

const scid, vcid = 42, 1

var tc = frame.TCConfig{FECF: true}

// A thousand commands cross loopback UDP as TC frames, and CLCWs come back. A fifth
// of each is lost. The two ends take turns and time is simulated, so every run is alike.
func Example_udp() {
	g := ground{fop: cop1.NewFOP(cop1.FOPConfig{VCID: vcid, Window: 8, Limit: 20, T1: 3 * time.Second})}
	for i := range 1000 {
		g.commands = append(g.commands, fmt.Sprint("command ", i))
	}
	sc := spacecraft{farm: cop1.NewFARM(cop1.FARMConfig{VCID: vcid, Window: 16, VR: 99})}
	link := lossyLink{ground: listen(), space: listen(), dice: rand.NewPCG(1, 2)}
	defer link.ground.Close()
	defer link.space.Close()

	g.step(cop1.Event{Kind: cop1.InitiateSetVR, Value: 0})
	for second := 0; g.confirmed < len(g.commands) && second < 10_000; second++ {
		for g.request(); len(g.outbox) > 0; g.request() {
			f := g.outbox[0]
			g.outbox = g.outbox[1:]
			if b, ok := link.cross(link.ground, link.space, g.encode(f)); ok {
				sc.receive(b)
			}
			g.step(cop1.Event{Kind: cop1.Taken, Frame: f})
		}
		if b, ok := link.cross(link.space, link.ground, must(sc.farm.CLCW().AppendBinary(nil))); ok {
			ev := cop1.Event{Kind: cop1.ReceiveCLCW}
			if ev.CLCW.UnmarshalBinary(b) == nil {
				g.step(ev)
			}
		}
		g.step(cop1.Event{Kind: cop1.Elapse, Duration: time.Second})
	}
	fmt.Println("lost", link.lost, "of", link.tried, "datagrams")
	fmt.Println("confirmed:", g.confirmed)
	fmt.Println("each received once, in order:", slices.Equal(sc.received, g.commands))
	// Output:
	// lost 629 of 3038 datagrams
	// confirmed: 1000
	// each received once, in order: true
}

// A ground keeps the commands. A command's handle is its index.
type ground struct {
	fop             cop1.FOP
	commands        []string
	next, confirmed int
	outbox          []cop1.Frame
	effects         []cop1.Effect
}

// request offers the next command, if the FOP has room for it.
func (g *ground) request() {
	if g.next < len(g.commands) && g.fop.Mode() == cop1.Active && !g.fop.Waiting() {
		g.step(cop1.Event{Kind: cop1.RequestAD, Handle: cop1.Handle(g.next)})
		g.next++
	}
}

func (g *ground) step(ev cop1.Event) {
	g.fop, g.effects, _ = cop1.StepFOP(g.fop, ev, g.effects[:0])
	for _, f := range g.effects {
		switch {
		case f.Kind == cop1.Send:
			g.outbox = append(g.outbox, f.Frame)
		case f.Kind == cop1.Confirm && f.Request == cop1.RequestAD:
			g.confirmed++
		case f.Kind == cop1.Reject, f.Kind == cop1.Negative, f.Kind == cop1.Alert:
			fmt.Println(f)
		}
	}
}

func (g *ground) encode(f cop1.Frame) []byte {
	h := frame.TCHeader{Type: f.Type, SCID: scid, VCID: vcid, Sequence: f.Sequence}
	if f.Type == frame.BC {
		return must(tc.Append(nil, h, must(f.Control.AppendBinary(nil))))
	}
	return must(tc.Append(nil, h, []byte(g.commands[f.Handle])))
}

type spacecraft struct {
	farm     cop1.FARM
	received []string
	effects  []cop1.Effect
}

func (sc *spacecraft) receive(b []byte) {
	f, _, err := tc.Parse(b)
	if err != nil || f.Header().SCID != scid || f.Header().VCID != vcid {
		return
	}
	ev := cop1.Event{Kind: cop1.ReceiveFrame, Frame: cop1.FrameOf(f, 0)}
	sc.farm, sc.effects, _ = cop1.StepFARM(sc.farm, ev, sc.effects[:0])
	for _, e := range sc.effects {
		if e.Kind == cop1.Deliver {
			sc.received = append(sc.received, string(f.Data()))
		}
	}
}

type lossyLink struct {
	ground, space *net.UDPConn
	dice          rand.Source
	tried, lost   int
	buf           [frame.TCMaxLen]byte
}

func listen() *net.UDPConn {
	return must(net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
}

// cross loses b, or sends it from one socket and returns what the other receives.
func (l *lossyLink) cross(from, to *net.UDPConn, b []byte) ([]byte, bool) {
	if l.tried++; l.dice.Uint64()%5 == 0 {
		l.lost++
		return nil, false
	}
	must(from.WriteTo(b, to.LocalAddr()))
	to.SetReadDeadline(time.Now().Add(time.Minute))
	for {
		n, sender, err := to.ReadFrom(l.buf[:])
		if err != nil {
			log.Panic(err)
		}
		if sender.String() == from.LocalAddr().String() {
			return l.buf[:n], true
		}
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return v
}
