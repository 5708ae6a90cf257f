package cop1plan

import (
	"errors"
	"fmt"
	"time"

	"github.com/tmtc/tmtc/ccsds/frame"
	"github.com/tmtc/tmtc/fsm/cop1"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
)

type command = bind.Command[world, event, cop1.Effect]

var (
	typeNames    = []string{frame.AD: "ad", frame.BD: "bd", frame.BC: "bc"}
	frameNames   = []string{"ad", "bd", "unlock", "set-vr"}
	timeoutNames = enum.Names(cop1.TimeoutSuspend)

	// valueKeys name the Value of each directive that has one.
	valueKeys = map[cop1.EventKind]string{cop1.InitiateSetVR: "vr", cop1.SetVS: "vs", cop1.SetWindow: "window", cop1.SetLimit: "limit"}
)

var eventDocs = [...]string{
	cop1.RequestAD:      "asks for count frames that are sent until they are acknowledged",
	cop1.RequestBD:      "asks for a frame that is sent once, past the sequence check",
	cop1.Initiate:       "starts the service without a check",
	cop1.InitiateCheck:  "starts it when a CLCW agrees",
	cop1.InitiateUnlock: "starts it after an Unlock",
	cop1.InitiateSetVR:  "starts it after a Set V(R)",
	cop1.Terminate:      "stops it",
	cop1.Resume:         "goes on after a suspension",
	cop1.ReceiveCLCW:    "gives the FOP a CLCW of the plan's own",
	cop1.BadCLCW:        "gives it a malformed one",
	cop1.Taken:          "the lower layer takes a frame",
	cop1.Refused:        "the lower layer refuses a frame",
	cop1.ResetLower:     "the lower layer is ready again",
	cop1.ReceiveFrame:   "gives the FARM a frame of the plan's own",
	cop1.Release:        "the FARM has room again",
}

var actDocs = [...]string{
	carry:   "the oldest frame on the link reaches the FARM",
	drop:    "the oldest frame on the link is lost",
	report:  "the FARM's CLCW reaches the FOP",
	delay:   "the link keeps the FARM's CLCW for later",
	late:    "the kept CLCW reaches the FOP, and is still kept",
	fill:    "the FARM has no room until release",
	lose:    "the link will lose this many of the next frames and CLCWs",
	newFOP:  "replaces the FOP by a new one with these settings",
	newFARM: "replaces the FARM by a new one with these settings",
}

func commands() []command {
	list := []command{{Name: cop1.RequestAD.String(), Doc: eventDocs[cop1.RequestAD], Action: requests}}
	for k := cop1.RequestBD; k <= cop1.Release; k++ {
		list = append(list, command{Name: k.String(), Doc: eventDocs[k], Event: func(a *args.Args) event { return readEvent(k, a) }})
	}
	for act := carry; act <= newFARM; act++ {
		list = append(list, command{Name: actNames[act], Doc: actDocs[act], Event: func(a *args.Args) event { return readAct(act, a) }})
	}
	return list
}

func requests(a *args.Args) func(*rig) {
	count := positive(a, "count")
	return func(r *rig) {
		for range max(count, 1) {
			r.Send(plain(cop1.RequestAD))
		}
	}
}

// positive reads a byte for which 0 stands for the default, and so cannot be given.
func positive(a *args.Args, key string) uint8 {
	return uint8(args.GetOr(a, key, aboveZero(func(s string) (uint64, error) { return args.ParseUint(s, 8) }), 0))
}

var errZero = errors.New("is not above zero")

func aboveZero[T uint64 | time.Duration](parse func(string) (T, error)) func(string) (T, error) {
	return func(s string) (T, error) {
		v, err := parse(s)
		if err == nil && v == 0 {
			err = errZero
		}
		return v, err
	}
}

func readEvent(k cop1.EventKind, a *args.Args) event {
	ev := plain(k)
	if key, ok := valueKeys[k]; ok {
		ev.Value = uint8(a.Uint(key, 8))
	}
	switch k {
	case cop1.SetT1:
		ev.Duration = a.Duration("t1")
	case cop1.SetTimeoutType:
		ev.Timeout = cop1.TimeoutType(a.Choice("timeout", timeoutNames))
	case cop1.ReceiveCLCW:
		ev.CLCW = frame.CLCW{
			COP: 1, Report: uint8(a.Uint("nr", 8)), VCID: readVCID(a),
			Lockout: a.BoolOr("lockout", false), Wait: a.BoolOr("wait", false), Retransmit: a.BoolOr("retransmit", false),
		}
	case cop1.Taken, cop1.Refused:
		ev.Frame.Type = frame.TCType(a.Choice("type", typeNames))
	case cop1.ReceiveFrame:
		ev.Frame = readFrame(a)
	}
	return ev
}

func readVCID(a *args.Args) frame.VCID { return frame.VCID(a.UintOr("vcid", 6, 0)) }

func readFrame(a *args.Args) cop1.Frame {
	name := frameNames[a.Choice("type", frameNames)]
	number := func(key string, needed bool) uint8 {
		if needed {
			return uint8(a.Uint(key, 8))
		}
		if a.UintOr(key, 8, 0); a.Has(key) {
			a.Fail(key, "does not go with type="+name)
		}
		return 0
	}
	f := cop1.Frame{Type: frame.BC, Sequence: number("ns", name == "ad"), Control: frame.Control{VR: number("vr", name == "set-vr")}}
	switch name {
	case "ad":
		f.Type = frame.AD
	case "bd":
		f.Type = frame.BD
	case "set-vr":
		f.Control.Op = frame.SetVR
	}
	return f
}

func readAct(act act, a *args.Args) event {
	ev := event{act: act}
	switch act {
	case lose:
		ev.frames, ev.clcws = uint32(a.UintOr("frames", 32, 0)), uint32(a.UintOr("clcws", 32, 0))
	case newFOP:
		ev.fop = cop1.FOPConfig{
			Window: positive(a, "window"), Limit: positive(a, "limit"), T1: args.GetOr(a, "t1", aboveZero(args.ParseDuration), 0),
			Timeout:      cop1.TimeoutType(a.ChoiceOr("timeout", timeoutNames, 0)),
			RestartTimer: a.BoolOr("restart_timer", false), VCID: readVCID(a),
		}
	case newFARM:
		ev.farm = cop1.FARMConfig{
			Window: positive(a, "window"), VR: uint8(a.UintOr("vr", 8, 0)),
			Start:    cop1.FARMMode(a.ChoiceOr("start", enum.Names(cop1.Lockout), 0)),
			Positive: uint16(a.UintOr("positive", 9, 0)), Negative: uint16(a.UintOr("negative", 8, 0)), VCID: readVCID(a),
		}
		if err := ev.farm.Check(); err != nil {
			a.Refuse(err)
		}
	}
	return ev
}

// line writes the events of the models and of the healthy link.
func line(ev event) string {
	switch k := ev.Kind; {
	case ev.act != direct:
		return actNames[ev.act]
	case k == cop1.Elapse:
		return bind.Wait(ev.Duration)
	case k == cop1.Taken || k == cop1.Refused:
		return fmt.Sprintf("%v type=%s", k, typeNames[ev.Frame.Type])
	case valueKeys[k] != "":
		return fmt.Sprintf("%v %s=%d", k, valueKeys[k], ev.Value)
	}
	return ev.Kind.String()
}
