package lampplan

import (
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

type command = bind.Command[world, lamp.Event, lamp.Effect]

func (b *bench) commands() (list []command) {
	for op := range lampcmd.Opcodes {
		list = append(list, telecommand(op.String(), op.Summary()))
	}
	list = append(list,
		telecommand("LAPARAMLD", "the same as LAPARAMSLD"),
		telecommand("LASELFTEST", "the same as LASELFTST"),
		command{Name: "time", Doc: "a time message", Action: timeMessage},
		command{Name: "params", Doc: "confirmed LAPARAMSETs that turn one parameter set into another; fields by name change the second", Action: b.params},
		command{Name: "patch", Doc: "confirmed memory loads from Motorola S-records", Action: b.patch},
		command{Name: "bytes", Doc: "raw bytes arrive", Action: rawBytes},
		command{Name: "pulse", Doc: "one pulse of the spacecraft's clock", Event: pulse},
		command{Name: "sense", Doc: "force readings; auto frees one", Action: b.sense},
		command{Name: "corrupt", Doc: "invert a byte of memory", Action: b.corrupt},
	)
	for _, e := range []struct {
		kind lamp.EventKind
		doc  string
	}{
		{lamp.PowerOn, "apply power"}, {lamp.PowerOff, "remove power"},
		{lamp.Reset, "pulse the reset line"}, {lamp.Hang, "the software stops until the watchdog resets it"},
	} {
		list = append(list, command{Name: e.kind.String(), Doc: e.doc,
			Event: func(*args.Args) lamp.Event { return lamp.Event{Kind: e.kind} }})
	}
	return list
}

func channel(a *args.Args) lampcmd.Channel {
	return lampcmd.Channel(a.ChoiceOr("channel", enum.Names(lampcmd.Redundant), int(lampcmd.Primary)))
}

func telecommand(mnemonic, doc string) command {
	return command{Name: mnemonic, Doc: doc, Event: func(a *args.Args) lamp.Event {
		ch := channel(a)
		c, _ := readCommand(mnemonic, a) // any error stays in a, for the runner
		return lamp.Event{Kind: lamp.Command, Command: c, Channel: ch}
	}}
}

func timeMessage(a *args.Args) func(*rig) {
	nextSecond := !a.Has("seconds")
	ev := lamp.Event{Kind: lamp.TimeMessage, Time: readTime(a, uint32(a.UintOr("seconds", 32, 0))), Channel: channel(a)}
	return func(r *rig) {
		if nextSecond {
			ev.Time.Time.Seconds = r.State().hk.Time.Seconds + 1
		}
		r.Send(ev)
	}
}

func (b *bench) params(a *args.Args) func(*rig) {
	ch := channel(a)
	var list []lampcmd.Command
	from, to, err := readParams(b.files, a)
	if err == nil {
		list, err = lampcmd.AppendParamChanges(nil, &from, &to)
	}
	blame(a, "from", err)
	return sendAll(list, ch)
}

func (b *bench) patch(a *args.Args) func(*rig) {
	ch := channel(a)
	var list []lampcmd.Command
	p, err := readPatch(b.files, a)
	if err == nil {
		list, err = p.AppendCommands(nil)
	}
	blame(a, "file", err)
	return sendAll(list, ch)
}

// blame hands the runner an error that did not come from the arguments themselves.
func blame(a *args.Args, key string, err error) {
	if err != nil && a.Err() == nil {
		a.Fail(key, "gives no commands: "+text.Escape(err.Error()))
	}
}

func sendAll(list []lampcmd.Command, ch lampcmd.Channel) func(*rig) {
	return func(r *rig) {
		for _, c := range list {
			r.Send(lamp.Event{Kind: lamp.Command, Command: c, Channel: ch})
		}
	}
}

func rawBytes(a *args.Args) func(*rig) {
	data, ch := a.Bytes("data"), channel(a)
	return func(r *rig) {
		if len(data) > 0 {
			transmit(r, ch, func([]byte) ([]byte, error) { return data, nil })
		}
		for _, b := range data {
			r.Send(lamp.Event{Kind: lamp.Receive, Channel: ch, Byte: b})
		}
	}
}

func pulse(a *args.Args) lamp.Event {
	sides := enum.Names(lamptm.Primary | lamptm.Redundant)
	sides[0] = "" // a pulse comes on at least one side
	return lamp.Event{Kind: lamp.Pulse, Sides: lamptm.Pair(a.ChoiceOr("side", sides, int(lamptm.Primary)))}
}

// pageLen is the size of the PROM and of each EEPROM page.
const pageLen = 32 << 10

func (b *bench) corrupt(a *args.Args) func(*rig) {
	names := enum.Names(lampcmd.MemoryCode)[lampcmd.MemoryData:]
	names[len(names)-1] = "prom" // what MemoryCode is to the hardware
	memory := lampcmd.MemoryData + lampcmd.MemoryType(a.Choice("memory", names))
	address := a.Uint("address", 16)
	if (memory.EEPROM() || memory == lampcmd.MemoryCode) && address >= pageLen {
		a.Fail("address", "is outside the 32 KiB page")
	}
	return func(*rig) { b.Memory(memory)[address] ^= 0xff }
}
