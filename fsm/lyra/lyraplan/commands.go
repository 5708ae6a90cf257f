package lyraplan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/lyrawire"
)

// storeFIFO is the queue that keeps data for the ground.
const storeFIFO = 2

func enumArg[T enum.Named](a *args.Args, key string, last T) T {
	return T(a.Choice(key, enum.Names(last)))
}

// submode reads the name of an acquisition.
func submode(a *args.Args) lyra.Mode {
	return lyra.Nominal + lyra.Mode(a.Choice("submode", enum.Names(lyra.Custom4)[lyra.Nominal:]))
}

func warning(a *args.Args) lyra.Warning {
	return lyra.X1 + lyra.Warning(a.Choice("name", enum.Names(lyra.Y2)[1:]))
}

// channel reads a name, or n or HKn.
func channel(a *args.Args) lyrawire.Channel {
	return args.Get(a, "channel", func(s string) (lyrawire.Channel, error) {
		if n, err := args.ParseUint(strings.TrimPrefix(strings.ToLower(s), "hk"), 8); err == nil {
			return lyrawire.Channel(n), nil
		}
		i, err := args.ParseChoice(s, enum.Names(lyrawire.MaxChannel)[1:])
		return lyrawire.Channel(i + 1), err
	})
}

// Values that stand for an impossible one, so that it is the machine that
// refuses it and says why.
const (
	noSuchUnit        = 8 // the last that fits in a Units
	noSuchIntegration = lyrawire.Every10s + 1
)

func parseUnits(s string) (u lyra.Units, err error) {
	if strings.EqualFold(s, "none") {
		return 0, nil
	}
	for word := range strings.SplitSeq(s, ",") {
		n, err := args.ParseUint(word, 8)
		if err != nil {
			return 0, errors.New("is not none, or unit numbers with commas")
		}
		if n < 1 || n > noSuchUnit {
			n = noSuchUnit
		}
		u |= only(uint8(n))
	}
	return u, nil
}

func parseSigned(s string) (time.Duration, error) {
	if rest, ok := strings.CutPrefix(s, "-"); ok {
		d, err := args.ParseDuration(rest)
		return -d, err
	}
	return args.ParseDuration(s)
}

// params returns p with the changes that a asks for.
func params(a *args.Args, p lyra.Params) lyra.Params {
	p.Units = args.GetOr(a, "units", parseUnits, p.Units)
	p.VFCs = args.GetOr(a, "vfcs", parseUnits, p.VFCs)
	p.Covers = args.GetOr(a, "covers", parseUnits, p.Covers)
	p.UVLEDs = args.GetOr(a, "uv_leds", parseUnits, p.UVLEDs)
	p.VisibleLEDs = a.BoolOr("visible_leds", p.VisibleLEDs)
	var ok bool
	if p.Integration, ok = lyrawire.IntegrationOf(a.DurationOr("integration", p.Integration.Duration())); !ok {
		p.Integration = noSuchIntegration
	}
	p.Pointing = lyra.Pointing(a.ChoiceOr("pointing", enum.Names(lyra.ConstantAngle), int(p.Pointing)))
	p.End = lyra.Warning(a.ChoiceOr("end", enum.Names(lyra.Y2), int(p.End)))
	p.Duration = a.DurationOr("duration", p.Duration)
	p.Calibration = a.DurationOr("calibration", p.Calibration)
	return p
}

// examples returns one command of each op.
func examples() []lyrawire.Command {
	return slices.CompactFunc(slices.Collect(lyrawire.Commands), func(a, b lyrawire.Command) bool { return a.Op == b.Op })
}

// readCommand reads the keys of the command that like, one of examples, stands for.
func readCommand(a *args.Args, like lyrawire.Command) lyrawire.Command {
	words := strings.Fields(like.String())
	for i, word := range words[1:] {
		var v any
		key, value, _ := strings.Cut(word, "=")
		switch {
		case key == "heater":
			v = enumArg(a, key, lyrawire.HeaterCD)
		case key == "time":
			v = a.Duration(key)
		case value == "false":
			v = a.Bool(key)
		default:
			v = a.Uint(key, 8)
		}
		words[i+1] = fmt.Sprint(key+"=", v)
	}
	c, _ := lyrawire.ParseCommand(strings.Join(words, " ")) // each value has been read once already
	return c
}

// scheduled puts ev in the schedule, if a says when.
func scheduled(a *args.Args, ev lyra.Event) lyra.Event {
	slot := lyra.Slot{At: a.DurationOr("in", 0) + a.DurationOr("at", 0), Absolute: a.Has("at"), ID: uint16(a.UintOr("id", 16, 0))}
	replace := a.BoolOr("replace", false)
	switch {
	case a.Has("in") && a.Has("at"):
		a.Fail("at", "cannot be given with in=")
	case !a.Has("in") && !a.Has("at"):
		for _, key := range []string{"id", "replace"} {
			if a.Has(key) {
				a.Fail(key, "needs in= or at=")
			}
		}
		return ev
	}
	ev.Task, ev.Slot = ev.Kind, slot
	ev.Kind = lyra.ScheduleAdd
	if replace {
		ev.Kind = lyra.ScheduleReplace
	}
	return ev
}

// tasks are the commands that can be scheduled.
func tasks() (list []command) {
	add := func(name string, read func(a *args.Args) lyra.Event) {
		list = append(list, command{Name: name, Event: func(a *args.Args) lyra.Event { return scheduled(a, read(a)) }})
	}
	for _, ev := range []lyra.Event{
		enter(lyra.StandBy), enter(lyra.Night), enter(lyra.Survival), enter(lyra.Off), {Kind: lyra.ReloadASIC}, {Kind: lyra.CheckStore},
	} {
		add(line(ev), func(*args.Args) lyra.Event { return ev })
	}
	list = append(list, command{Name: "acquire", Action: func(a *args.Args) func(*rig) {
		ev := enter(submode(a))
		params(a, lyra.Params{})   // to check the keys now
		paramKeys := a.Known()[1:] // all but submode
		overrides := slices.ContainsFunc(paramKeys, a.Has)
		ev = scheduled(a, ev)
		return func(r *rig) {
			if stored, _ := r.State().Params(ev.Mode); overrides {
				ev.Params = params(a, stored)
			}
			r.Send(ev)
		}
	}})
	add("bake-out", func(a *args.Args) lyra.Event {
		return lyra.Event{Kind: lyra.Enter, Mode: lyra.BakeOut, Params: lyra.Params{
			Units: args.Get(a, "units", parseUnits), Heater: enumArg(a, "heater", lyrawire.HeaterCD), Duration: a.Duration("duration")}}
	})
	add(lyra.SetLine.String(), func(a *args.Args) lyra.Event {
		return lyra.Event{Kind: lyra.SetLine, Line: enumArg(a, "line", lyra.UVLine), On: a.Bool("on")}
	})
	for _, c := range examples() {
		add(c.Op.String(), func(a *args.Args) lyra.Event { return lyra.Event{Kind: lyra.Atomic, Command: readCommand(a, c)} })
	}
	return list
}

func enter(m lyra.Mode) lyra.Event { return lyra.Event{Kind: lyra.Enter, Mode: m} }

func commands() []command {
	list := tasks()
	for k := lyra.ScheduleDelete; k <= lyra.Poll; k++ {
		list = append(list, command{Name: k.String(), Event: func(a *args.Args) lyra.Event { return event(k, a) }})
	}
	return list
}

// event reads the keys of an event that cannot be scheduled.
func event(kind lyra.EventKind, a *args.Args) lyra.Event {
	ev := lyra.Event{Kind: kind}
	switch kind {
	case lyra.ScheduleDelete:
		ev.Slot.ID = uint16(a.Uint("id", 16))
	case lyra.AddMode, lyra.ReplaceMode:
		ev.Mode = submode(a)
		base, ok := lyra.State{}.Params(ev.Mode)
		if !ok {
			base, _ = lyra.State{}.Params(lyra.Nominal)
		}
		ev.Params = params(a, base)
	case lyra.DeleteMode:
		ev.Mode = submode(a)
	case lyra.AssignWarning:
		ev.Warning = warning(a)
		ev.Mode = lyra.Mode(a.Choice("mode", append([]string{"none"}, enum.Names(lyra.Custom4)[1:]...)))
	case lyra.OffsetWarning:
		ev.Warning, ev.Duration = warning(a), args.Get(a, "offset", parseSigned)
	case lyra.SetLimit:
		ev.Channel = channel(a)
		ev.Limit = lyrawire.Limit{Low: a.Float("low"), High: a.Float("high"), Reaction: lyrawire.Reaction(
			a.ChoiceOr("reaction", enum.Names(lyrawire.OffIfHigh), int(ev.Channel.Limit().Reaction)))}
	case lyra.SetAnalysis:
		ev.On = a.Bool("on")
	case lyra.SetHKCheck:
		ev.Channel, ev.On = channel(a), a.Bool("on")
	case lyra.SetStatusTable, lyra.StatusReport:
		ev.Status = lyrawire.Status(a.Uint("bits", 16))
	case lyra.SetReportPeriod:
		ev.Subject, ev.Duration = enumArg(a, "subject", lyra.StatusData), a.Duration("period")
	case lyra.SetLDM:
		ev.LDM = lyra.LDM{Compress: a.BoolOr("compress", false), Rearrange: a.BoolOr("rearrange", false), KeepOneIn: uint16(a.UintOr("keep_one_in", 16, 1))}
	case lyra.SetVersion:
		ev.Version = uint32(a.Uint("version", 32))
	case lyra.SetClock:
		ev.Duration = a.Duration("time")
	case lyra.Warn:
		ev.Warning = warning(a)
	case lyra.Sunrise, lyra.Sunset:
		ev.Duration = a.Duration("in")
	case lyra.ManoeuvreBegin, lyra.ManoeuvreEnd:
		ev.Value = a.FloatOr("angle", 0)
	case lyra.Forecast:
		ev.Free, ev.Duration = a.Int("free", 64), a.Duration("contact")
	case lyra.Level:
		ev.Percent, ev.FIFO = uint8(a.Uint("percent", 8)), uint8(a.UintOr("number", 8, storeFIFO))
	case lyra.LineReport:
		ev.Line, ev.On = enumArg(a, "line", lyra.UVLine), a.Bool("on")
	case lyra.Housekeeping:
		ev.Channel, ev.Value = channel(a), a.Float("value")
	case lyra.Poll:
		ev.On = a.Bool("data")
	}
	return ev
}
