package hifiplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/hifitc"
)

type model = bind.Model[hifi.State, hifi.Event, hifi.Effect]

func models(c hifi.Config) []model { return []model{operations(c), failures(c), procedures(c)} }

func operations(c hifi.Config) model {
	commands, which := leanTelecommands(c)
	events := slices.Concat(lasersAndOscillator(), switching(), commands)
	return model{
		Name:       "operations",
		Scope:      "From off: every notice and switching of power, a hot laser, and " + which + ".",
		Events:     always(events),
		Properties: append(rules(c), powerOnRule(), powerHazard()),
	}
}

func failures(c hifi.Config) model {
	commands, which := leanTelecommands(c)
	events := slices.Concat(lasersAndOscillator(), switchingTheICU(), commands, []hifi.Event{{Kind: hifi.SilentBoard}, {Kind: hifi.HeaterCurrent}})
	return model{
		Name: "failures",
		Scope: "From stand-by I, with no notices and only the ICU switched: every failure, with one board, one heater and " +
			"one unit out of limits at a time, and " + which + ".",
		Setup: []string{"route mode=standby1"},
		Events: func(s hifi.State, dst []hifi.Event) []hifi.Event {
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				if s.OutOfLimit(u) {
					return append(append(dst, events...), hifi.Event{Kind: hifi.OutOfLimit, Unit: u})
				}
			}
			for u := hifi.FCU; u <= hifi.HRSH; u++ {
				dst = append(dst, hifi.Event{Kind: hifi.OutOfLimit, Unit: u, On: true})
			}
			return append(dst, events...)
		},
		Properties: append(rules(c), fcuRule(), laserHazard()),
	}
}

func procedures(c hifi.Config) model {
	dataCheck := telecommand(hifitc.OpCheckMemory)
	dataCheck.Memory = hifitc.DRAM
	events := slices.Concat(lasersAndOscillator(), switchingTheICU(), telecommandsBut(hifitc.OpHRSVFTO), []hifi.Event{
		dataCheck, {Kind: hifi.RemoveBias, Ack: ack},
		{Kind: hifi.Attenuate, Unit: hifi.HRSH, Ack: ack}, {Kind: hifi.Attenuate, Unit: hifi.WBSH, Ack: ack}, {Kind: hifi.ZeroWBS, Unit: hifi.WBSH, Ack: ack},
	})
	return model{
		Name: "procedures",
		Scope: "From stand-by I, with no notices and only the ICU switched: every telecommand but the FTO of HRS-V, a hot laser, " +
			"and the steps on leaving primary for the FCU and the H spectrometers.",
		Setup:      []string{"route mode=standby1"},
		Events:     always(events),
		Properties: append(append(rules(c), copyRules()...), blindRule()),
	}
}

func always(events []hifi.Event) func(hifi.State, []hifi.Event) []hifi.Event {
	return func(_ hifi.State, dst []hifi.Event) []hifi.Event { return append(dst, events...) }
}

// leanTelecommands leaves out, for the large models, commands that would only
// multiply their states. The model of the procedures has them all.
func leanTelecommands(c hifi.Config) (list []hifi.Event, which string) {
	checks := []hifitc.Opcode{hifitc.OpCheckMemory, hifitc.OpCheckPMMemory, hifitc.OpHRSHFTO, hifitc.OpHRSVFTO}
	if c.RequireConfigured {
		return telecommandsBut(checks...), "every telecommand but the memory checks and the FTOs"
	}
	return telecommandsBut(append(checks, hifitc.OpConfigureFCU, hifitc.OpConfigHRSH, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSV, hifitc.OpConfigHRSVAttLO)...),
		"every telecommand but the memory checks, the FTOs, HIFI_Configure_FCU and those that set an HRS's attenuators"
}

// telecommandsBut also leaves out the notice, which switching has with each of its units.
func telecommandsBut(omitted ...hifitc.Opcode) (list []hifi.Event) {
	for op := range hifitc.Opcodes {
		if op != hifitc.OpNotifyPDUStatus && !slices.Contains(omitted, op) {
			list = append(list, telecommand(op))
		}
	}
	return list
}

func switchingTheICU() []hifi.Event {
	return []hifi.Event{{Kind: hifi.PowerOn, Unit: hifi.ICU}, {Kind: hifi.PowerOff, Unit: hifi.ICU}}
}

const ack = DefaultAck

func telecommand(c hifitc.Opcode) hifi.Event {
	return hifi.Event{Kind: hifi.Command, Op: c, Ack: ack}
}

// lasersAndOscillator returns their events. It starts with the empty wait, on
// which the properties of a state are checked once.
func lasersAndOscillator() []hifi.Event {
	list := []hifi.Event{{}, {Kind: hifi.LOOn, Ack: ack}, {Kind: hifi.LOOff, Ack: ack}}
	for u := hifi.WBSV; u <= hifi.WBSH; u++ {
		list = append(list, hifi.Event{Kind: hifi.LaserTemperature, Unit: u},
			hifi.Event{Kind: hifi.Laser, Unit: u, On: true, Ack: ack}, hifi.Event{Kind: hifi.Laser, Unit: u, Ack: ack})
	}
	return list
}

// switching returns each switching of power, and each notice of one. The ICU takes
// the notices and gets none about itself, and the FCU has no switch of its own.
func switching() (list []hifi.Event) {
	for u := hifi.ICU; u <= hifi.HRSH; u++ {
		if u != hifi.ICU {
			list = append(list, hifi.Event{Kind: hifi.Notify, Unit: u, On: true, Ack: ack}, hifi.Event{Kind: hifi.Notify, Unit: u, Ack: ack})
		}
		if u != hifi.FCU {
			list = append(list, hifi.Event{Kind: hifi.PowerOn, Unit: u}, hifi.Event{Kind: hifi.PowerOff, Unit: u})
		}
	}
	return list
}

// diagram draws the proper transitions and the on-board reaction, with the
// planner doing the configuration that leads up to them.
func diagram() bind.Diagram[hifi.State, hifi.Event, hifi.Effect] {
	others := []hifi.Event{telecommand(hifitc.OpLoadBoot), telecommand(hifitc.OpResumeLoading)}
	events := func(s hifi.State, dst []hifi.Event) []hifi.Event {
		for to := range hifi.Primary + 1 {
			route, _ := s.AppendRoute(nil, to)
			if i := slices.IndexFunc(route, func(ev hifi.Event) bool { return ev.Kind != hifi.Elapse }); i >= 0 {
				dst = append(dst, route[i])
			}
		}
		if s.Mode() == hifi.Primary {
			dst = append(dst, telecommand(hifitc.OpGotoSafe))
		}
		if s.Mode() >= hifi.Standby2 {
			dst = append(dst, hifi.Event{Kind: hifi.LaserTemperature, Unit: hifi.WBSH})
		}
		return append(dst, others...)
	}
	return bind.Diagram[hifi.State, hifi.Event, hifi.Effect]{
		Model: model{Events: events},
		Node:  func(s hifi.State) string { return s.Mode().String() },
	}
}
