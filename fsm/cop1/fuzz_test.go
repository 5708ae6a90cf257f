package cop1

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm"
)

var frameTypes = [...]frame.TCType{frame.AD, frame.BC, frame.BD}

// eventFrom turns three bytes into an event. Most are likely ones, so that the FOP
// gets far between alerts.
func eventFrom(b []byte, s FOP, h Handle) Event {
	ev := Event{Handle: h, Value: b[1], Timeout: TimeoutType(b[1] % 3), Duration: time.Duration(b[1]%16) * time.Second}
	switch op := b[0] % 64; {
	case op <= uint8(Poll):
		ev.Kind, ev.Frame.Type = EventKind(op), frameTypes[b[2]%3]
		ev.CLCW = frame.CLCW{COP: 1, Report: s.NNR() + b[1]%8 - 1, Lockout: b[2]&7 == 0, Wait: b[2]&8 != 0, Retransmit: b[2]&16 != 0}
		if ev.Kind == SetLimit || ev.Kind == SetWindow && b[2] < 200 {
			ev.Value %= 5
		}
	case op < 34:
		ev.Kind = RequestAD
	case op < 46:
		ev.Kind, ev.Frame.Type = Taken, frameTypes[b[2]%4/3]
	case op < 50:
		ev.Kind = Elapse
	case op < 54:
		ev.Kind, ev.Value = SetLimit, 1+b[1]%4
	default:
		ev.Kind, ev.CLCW = ReceiveCLCW, frame.CLCW{COP: 1, Report: s.NNR() + uint8(int(b[1])%(int(s.VS()-s.NNR())+1))}
		ev.CLCW.Retransmit = b[2]&3 != 0 && ev.CLCW.Report != s.VS()
		ev.CLCW.Wait = ev.CLCW.Retransmit && b[2]&4 != 0 || b[2] > 240
	}
	return ev
}

// compare steps the FOP beside the reference, and notes the cells that it meets.
func compare(t *testing.T, script []byte, cells map[[2]int]bool) {
	s := NewFOP(FOPConfig{Window: 4})
	r := reference{FOPConfig: s.Config(), state: 6, cells: cells}
	for i := 0; i+3 <= len(script); i += 3 {
		ev := eventFrom(script[i:], s, Handle(i))
		next, got, out := StepFOP(s, ev, nil)
		want := r.step(ev)
		timer, _ := next.Deadline()
		if !slices.Equal(got, want) || int(next.Mode()) != r.state%6 || int(next.Suspended()) != r.ss || next.VS() != r.vs ||
			next.NNR() != r.nnr || next.Transmissions() != r.count || timer != r.timer || next.Config() != r.FOPConfig {
			t.Fatalf("%v in %v: got %v, %v; want %+v", ev, s, next, got, r)
		}
		if out.Result >= fsm.Ignored && next != s || (out.Result == fsm.Accepted) != (out.Reason == "") {
			t.Fatalf("%v in %v: %v, and led to %v", ev, s, out, next)
		}
		if ev.Kind == Elapse {
			half, parts, _ := StepFOP(s, Event{Duration: ev.Duration / 3}, nil)
			half, parts, _ = StepFOP(half, Event{Duration: ev.Duration - ev.Duration/3}, parts)
			if half != next || !slices.Equal(parts, got) {
				t.Fatalf("%v in %v differs from two waits", ev, s)
			}
		}
		s = next
	}
}

func script(seed uint64, n int) []byte {
	rng, b := rand.New(rand.NewPCG(seed, 0)), make([]byte, 3*n)
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

func TestEveryCell(t *testing.T) {
	if testing.Short() {
		compare(t, script(1, 5000), map[[2]int]bool{})
		return
	}
	cells := map[[2]int]bool{}
	compare(t, script(1, 200_000), cells)
	// Chance seldom gives E101 in S3: two frames, Wait, a limit of 1, and one acknowledged.
	compare(t, []byte{byte(Initiate), 0, 0, 30, 0, 0, 40, 0, 0, 30, 0, 0, 60, 0, 5, 50, 0, 0, 60, 1, 5}, cells)
	for event, row := range table {
		for i, cell := range row {
			impossible := event == 1 && (i == 1 || i == 2) // in S2 and S3, N(R) = V(S) is always new
			if cell != "" && !impossible && !cells[[2]int{event, i + 1}] {
				t.Errorf("E%d never came in S%d", event, i+1)
			}
		}
	}
}

func FuzzFOP(f *testing.F) {
	f.Add(script(2, 100))
	f.Fuzz(func(t *testing.T, script []byte) { compare(t, script, map[[2]int]bool{}) })
}

// FuzzFARM gives a FARM with any settings any events. It may deliver only the AD
// frame that it last asked for, and only a BC frame may otherwise move that number.
func FuzzFARM(f *testing.F) {
	f.Add(uint8(10), uint16(0), uint16(0), []byte{0, 0, 0, 0, 1, 4, 1, 0, 0, 0, 200, 0, 0, 0, 3, 0, 1, 0, 0, 0x82, 3, 2, 0, 0})
	f.Add(uint8(0), uint16(256), uint16(0), script(3, 100))
	f.Fuzz(func(t *testing.T, window uint8, positive, negative uint16, script []byte) {
		s := NewFARM(FARMConfig{Window: window, Positive: positive, Negative: negative})
		for b := script; len(b) >= 3; b = b[3:] {
			ev := Event{Kind: ReceiveFrame + EventKind(b[0]%4), Full: b[2]&4 != 0, Frame: Frame{
				Type: frame.TCType(b[2] % 4), Sequence: b[1], Control: frame.Control{Op: frame.ControlOp(b[1]), VR: b[0]},
			}}
			next, effects, out := StepFARM(s, ev, nil)
			word, want := next.CLCW(), s.VR()
			if len(effects) == 1 && effects[0].Kind == Deliver && ev.Frame.Type != frame.BD {
				if want++; ev.Frame.Type != frame.AD || ev.Frame.Sequence != s.VR() || ev.Full || s.Mode() != Open {
					t.Fatalf("%v in %v was delivered", ev, s)
				}
			} else if ev.Kind == ReceiveFrame && ev.Frame.Type == frame.BC && ev.Frame.Control.Op == frame.SetVR && out.Result == fsm.Accepted {
				want = ev.Frame.Control.VR
			}
			if _, err := word.AppendBinary(nil); err != nil || word.Report != want || word.Wait && !word.Retransmit || len(effects) > 1 {
				t.Fatalf("%v in %v: %+v, %v, %v", ev, s, word, effects, err)
			}
			s = next
		}
	})
}
