package lyraplan

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tmtc/tmtc/fsm/lyra"
	"github.com/tmtc/tmtc/fsm/lyra/internal/box"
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

// params returns p with the changes that a asks for. What a leaves out follows
// what it gives: the covers follow the units, and one kind of end or light takes
// the place of the other.
func params(a *args.Args, p lyra.Params) lyra.Params {
	p = p.WithUnits(args.GetOr(a, "units", parseUnits, p.Units))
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
	keepGiven(a, "uv_leds", &p.UVLEDs, "visible_leds", &p.VisibleLEDs)
	keepGiven(a, "duration", &p.Duration, "end", &p.End)
	return p
}

// storedParams returns the parameters of a sub-mode in s, or for one that is not
// defined there, nominal's defaults.
func storedParams(s lyra.State, m lyra.Mode) lyra.Params {
	p, ok := s.Params(m)
	if !ok {
		p, _ = lyra.State{}.Params(lyra.Nominal)
	}
	return p
}

// keepGiven takes two parameters that exclude each other. If both are set, it
// clears one that the line did not give.
func keepGiven[X, Y comparable](a *args.Args, xKey string, x *X, yKey string, y *Y) {
	var (
		noX X
		noY Y
	)
	switch {
	case *x == noX || *y == noY:
	case !a.Has(yKey):
		*y = noY
	case !a.Has(xKey):
		*x = noX
	}
}

// readCommand reads the keys of an atomic command.
func readCommand(a *args.Args, op lyrawire.Opcode) lyrawire.Command {
	c := lyrawire.Command{Op: op}
	for _, key := range op.Keys() {
		args.Get(a, key, func(value string) (string, error) { return value, c.Set(key, value) })
	}
	return c
}

// A parser holds what the meaning of a line depends on.
type parser struct {
	layout    *lyrawire.Layout // for words, if there is one
	clock     clockKind        // as the plan has set it
	commanded *box.Settings    // so far
	replaying bool             // a command waits until the manager is free
}

// readWord reads a 48-bit word as the one command that it holds.
func (p *parser) readWord(a *args.Args) lyrawire.Command {
	return args.Get(a, "value", func(s string) (c lyrawire.Command, err error) {
		w, err := args.ParseUint(s, 48)
		switch {
		case err != nil:
			return c, err
		case p.layout == nil:
			return c, errors.New("means nothing without a layout, since the commands' bits are not public")
		}
		held, err := meaning(*p.layout, lyrawire.Word(w), p.commanded)
		switch {
		case len(held) != 1:
			return c, fmt.Errorf("holds %d of the layout's commands, and the manager takes one at a time", len(held))
		case err != nil:
			return c, errors.New("has bits that are in none of its commands")
		}
		return held[0], nil
	})
}

// tasks are the commands that can be scheduled.
func (p *parser) tasks() (list []command) {
	add := func(name string, read func(a *args.Args) lyra.Event) {
		list = append(list, command{Name: name, Action: func(a *args.Args) func(*rig) {
			ev := p.scheduled(a, read(a))
			return func(r *rig) { p.send(r, ev) }
		}})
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
		ev = p.scheduled(a, ev)
		return func(r *rig) {
			if overrides {
				ev.Params = params(a, storedParams(r.State().State, ev.Mode))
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
	for op := lyrawire.OpVFCPower; op <= lyrawire.OpLoopHK; op++ {
		add(op.String(), func(a *args.Args) lyra.Event { return lyra.Event{Kind: lyra.Atomic, Command: readCommand(a, op)} })
	}
	add("word", func(a *args.Args) lyra.Event { return lyra.Event{Kind: lyra.Atomic, Command: p.readWord(a)} })
	return list
}

func enter(m lyra.Mode) lyra.Event { return lyra.Event{Kind: lyra.Enter, Mode: m} }

func (p *parser) commands() []command {
	list := p.tasks()
	for k := lyra.ScheduleDelete; k <= lyra.SetHKCalibration; k++ {
		if k == lyra.SetClock {
			list = append(list, command{Name: k.String(), Action: p.setClock})
			continue
		}
		list = append(list, command{Name: k.String(), Event: func(a *args.Args) lyra.Event { return event(k, a) }})
	}
	return append(list, command{Name: replayLine, Doc: "the lines that follow are a recording of the box's command line", Action: p.replay})
}

// event reads the keys of an event that cannot be scheduled.
func event(kind lyra.EventKind, a *args.Args) lyra.Event {
	ev := lyra.Event{Kind: kind}
	switch kind {
	case lyra.ScheduleDelete:
		ev.Slot.ID = uint16(a.Uint("id", 16))
	case lyra.AddMode, lyra.ReplaceMode:
		ev.Mode = submode(a)
		ev.Params = params(a, storedParams(lyra.State{}, ev.Mode))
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
	case lyra.SetAnalysis, lyra.SetHKCalibration:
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
