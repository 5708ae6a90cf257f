package cop1

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/internal/testkit"
)

// The traces come from the FOP and FARM of dariol83/ccsds, but for a few that it gets
// wrong. The file's key "about" tells how they were made.
type traces struct {
	FOP       []struct{ Steps []fopStep }
	ModelOnly []struct{ Steps []fopStep } `json:"fop_model_only"`
	FARM      []struct {
		W, VR uint8
		Steps []farmStep
	}
}

type fopStep struct {
	In, Name, Type, Hex, Event string
	ID                         Handle
	Value                      int
	Accept                     bool
	State, SS                  FOPMode
	VS, NNR, Timer             uint8
	Count                      *int
	Out                        []string
}

type farmStep struct {
	In, Frame, Event, CLCW string
	Buffer, Accepted       bool
	State                  FARMMode
}

var traceLink = frame.TCConfig{FECF: true}

func readTraces(t *testing.T) (all traces) {
	packed, err := os.ReadFile("testdata/traces.json.gz")
	if err != nil {
		t.Fatal(err)
	}
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		err = json.NewDecoder(r).Decode(&all)
	}
	if err != nil || len(all.FOP) != 65 || len(all.ModelOnly) != 3 || len(all.FARM) != 5 {
		t.Fatal("the traces are incomplete:", err)
	}
	return all
}

var traceDirectives = map[string]EventKind{
	"init_ad_without_clcw": Initiate, "init_ad_with_clcw": InitiateCheck, "init_ad_with_unlock": InitiateUnlock,
	"init_ad_with_set_v_r": InitiateSetVR, "terminate": Terminate, "resume": Resume, "set_v_s": SetVS,
	"set_fop_sliding_window": SetWindow, "set_t1_initial": SetT1, "set_transmission_limit": SetLimit,
	"set_timeout_type": SetTimeoutType,
}

func (st fopStep) event(t *testing.T, s FOP) Event {
	ev := Event{Handle: st.ID}
	switch st.In {
	case "directive":
		ev.Kind = traceDirectives[st.Name]
		ev.Value, ev.Timeout, ev.Duration = uint8(st.Value), TimeoutType(st.Value), time.Duration(st.Value)*time.Millisecond
	case "ad":
		ev.Kind = RequestAD
	case "bd":
		ev.Kind = RequestBD
	case "timer":
		ev.Duration, _ = s.Deadline()
	case "lower":
		ev.Kind, ev.Frame.Type = Refused, map[string]frame.TCType{"ad": frame.AD, "bc": frame.BC, "bd": frame.BD}[st.Type]
		if st.Accept {
			ev.Kind = Taken
		}
	case "clcw":
		ev.Kind = ReceiveCLCW
		if err := ev.CLCW.UnmarshalBinary(testkit.Hex(t, st.Hex)); err != nil {
			t.Fatal(err)
		}
	default:
		t.Fatalf("unknown input %q", st.In)
	}
	return ev
}

// traced writes effects as the traces do. They have no word for Abort or Superseded.
func traced(t *testing.T, effects []Effect) (out []string) {
	for _, f := range effects {
		switch f.Kind {
		case Abort, Superseded:
		case Accept, Reject, Confirm, Negative:
			what := "directive"
			if f.Request < Initiate {
				what = f.Request.String()
			}
			out = append(out, fmt.Sprint(f.Kind, " ", what, " ", f.Handle))
		case Send:
			data := []byte{byte(f.Handle >> 8), byte(f.Handle)}
			if f.Frame.Type == frame.BC {
				data, _ = f.Frame.Control.AppendBinary(nil)
			}
			b, err := traceLink.Append(nil, frame.TCHeader{Type: f.Frame.Type, SCID: 42, VCID: 1, Sequence: f.Frame.Sequence}, data)
			if err != nil {
				t.Fatal(err)
			}
			out = append(out, fmt.Sprintf("send %x", b))
		default:
			if f.Reason == AlertNNR {
				out = append(out, "alert nn_r")
			} else {
				out = append(out, f.String())
			}
		}
	}
	return out
}

func TestFOPTraces(t *testing.T) {
	all := readTraces(t)
	for i, trace := range append(all.FOP, all.ModelOnly...) {
		s := NewFOP(FOPConfig{VCID: 1})
		for j, st := range trace.Steps {
			var effects []Effect
			s, effects, _ = StepFOP(s, st.event(t, s), nil)
			_, timing := s.Deadline()
			const s6 = 6
			if s.Mode() != st.State%s6 || s.Suspended() != st.SS || s.VS() != st.VS || s.NNR() != st.NNR || timing != (st.Timer == 1) ||
				st.Count != nil && s.Transmissions() != *st.Count || !slices.Equal(traced(t, effects), st.Out) {
				t.Fatalf("trace %d, step %d: got %v, count %d, timer %t, %v; want %+v", i, j, s, s.Transmissions(), timing, effects, st)
			}
		}
	}
}

func TestFARMTraces(t *testing.T) {
	for i, trace := range readTraces(t).FARM {
		s := NewFARM(FARMConfig{VCID: 1, Window: trace.W, VR: trace.VR})
		for j, st := range trace.Steps {
			ev := Event{Kind: Release}
			if st.In != "release" {
				f, _, err := traceLink.Parse(testkit.Hex(t, st.Frame))
				if err != nil {
					t.Fatal(err)
				}
				ev = Event{Kind: ReceiveFrame, Frame: FrameOf(f, Handle(j)), Full: !st.Buffer}
			}
			var want, got []Effect
			if st.Accepted {
				want = []Effect{{Kind: Deliver, Handle: Handle(j), Frame: ev.Frame}}
			}
			s, got, _ = StepFARM(s, ev, nil)
			_, report, _ := StepFARM(s, Event{Kind: Poll}, nil)
			word, err := report[0].CLCW.AppendBinary(nil)
			if err != nil || s.Mode()+1 != st.State || !slices.Equal(got, want) || hex.EncodeToString(word) != st.CLCW {
				t.Fatalf("trace %d, step %d: got %v, %v, CLCW %x, %v; want %+v", i, j, s, got, word, err, st)
			}
		}
	}
}
