package lampplan

import (
	"maps"
	"strconv"

	"github.com/tmtc/tmtc/fsm/lamp"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/enum"
	"github.com/tmtc/tmtc/internal/text"
	"github.com/tmtc/tmtc/lamptm"
)

// A reading is one of the sensors' values, as a key of the sense line.
type reading struct {
	name  string
	bits  int
	names []string           // if its values have names
	unit  *lamptm.Conversion // if they stand for a quantity
	get   func(*lamp.Sensors) uint32
	set   func(*lamp.Sensors, uint32)
}

func number[T ~uint8 | ~uint16 | ~uint32](name string, bits int, field func(*lamp.Sensors) *T) reading {
	return reading{
		name: name, bits: bits,
		get: func(s *lamp.Sensors) uint32 { return uint32(*field(s)) },
		set: func(s *lamp.Sensors, v uint32) { *field(s) = T(v) },
	}
}

func analog(name string, c lamptm.Conversion, field func(*lamp.Sensors) *uint8) reading {
	r := number(name, 8, field)
	r.unit = &c
	return r
}

func pair(name string, field func(*lamp.Sensors) *lamptm.Pair) reading {
	return named(number(name, 2, field), enum.Names(both))
}

// actuatorPower names the buses that are on, where the sensors hold those that are off.
var actuatorPower = reading{
	name: "actuator_power", names: enum.Names(both),
	get: func(s *lamp.Sensors) uint32 { return uint32(both &^ s.ActuatorBusOff) },
	set: func(s *lamp.Sensors, v uint32) { s.ActuatorBusOff = both &^ lamptm.Pair(v) },
}

func named(r reading, names []string) reading {
	r.names = names
	return r
}

func truth(name string, field func(*lamp.Sensors) *bool) reading {
	return reading{
		name: name, names: []string{"false", "true"},
		get: func(s *lamp.Sensors) uint32 {
			if *field(s) {
				return 1
			}
			return 0
		},
		set: func(s *lamp.Sensors, v uint32) { *field(s) = v != 0 },
	}
}

var readings = func() []reading {
	list := []reading{
		number("count_rate", 32, func(s *lamp.Sensors) *uint32 { return &s.CountRate }),
		number("lts_a", 14, func(s *lamp.Sensors) *uint16 { return &s.LTS[0] }),
		number("lts_b", 14, func(s *lamp.Sensors) *uint16 { return &s.LTS[1] }),
	}
	for i, n := range [...]string{"1", "2"} {
		list = append(list,
			analog("mcp"+n, lamptm.MCPVoltage, func(s *lamp.Sensors) *uint8 { return &s.Supplies[i].MCP }),
			analog("anode"+n, lamptm.AnodeVoltage, func(s *lamp.Sensors) *uint8 { return &s.Supplies[i].Anode }),
			analog("strip"+n, lamptm.StripCurrent, func(s *lamp.Sensors) *uint8 { return &s.Supplies[i].Strip }))
	}
	for i, n := range [...]string{"mirror1", "mirror2", "grating1", "grating2", "electronics", "detector"} {
		list = append(list, analog(n+"_temp", lamptm.Temperature, func(s *lamp.Sensors) *uint8 { return &s.Temperatures[i] }))
	}
	return append(list,
		named(number("door", 2, func(s *lamp.Sensors) *lamptm.ApertureDoor { return &s.ApertureDoor }), enum.Names(lamptm.ApertureBetween)),
		pair("power", func(s *lamp.Sensors) *lamptm.Pair { return &s.Power }),
		actuatorPower,
		pair("hv_plug", func(s *lamp.Sensors) *lamptm.Pair { return &s.HVPlug }),
		pair("actuator_plug", func(s *lamp.Sensors) *lamptm.Pair { return &s.ActuatorPlug }),
		truth("wpa_switch", func(s *lamp.Sensors) *bool { return &s.WPASwitch }),
		truth("stim_stuck", func(s *lamp.Sensors) *bool { return &s.StimStuck }))
}()

// auto is the value that frees a reading.
const auto = -1

func (r *reading) parse(s string) (int64, error) {
	switch {
	case text.SameName(s, "auto"):
		return auto, nil
	case r.names != nil:
		i, err := args.ParseChoice(s, r.names)
		return int64(i), err
	case r.unit != nil:
		counts, err := parseLevel(*r.unit, s)
		return int64(counts), err
	}
	v, err := args.ParseUint(s, r.bits)
	return int64(v), err
}

// sense forces readings, which stay so until they are freed.
func (b *bench) sense(a *args.Args) func(*rig) {
	freeAll := a.BoolOr("healthy", false)
	var freed []int
	forced := map[int]uint32{}
	for i := range readings {
		r := &readings[i]
		if !a.Has(r.name) {
			continue
		}
		if v := args.Get(a, r.name, r.parse); v == auto {
			freed = append(freed, i)
		} else {
			forced[i] = uint32(v)
		}
	}
	return func(r *rig) {
		if freeAll {
			clear(b.forced)
		}
		for _, i := range freed {
			delete(b.forced, i)
		}
		maps.Copy(b.forced, forced)
		b.poll(r)
	}
}

func (b *bench) force(s *lamp.Sensors) {
	for i, v := range b.forced {
		readings[i].set(s, v)
	}
}

// senseLine returns the line that gives s to a machine whose hardware is at rest.
func senseLine(s, healthy lamp.Sensors) string {
	line := "sense healthy=true"
	for _, r := range readings {
		switch v := r.get(&s); {
		case v == r.get(&healthy):
		case r.names != nil:
			line += " " + r.name + "=" + r.names[v]
		default:
			line += " " + r.name + "=" + strconv.FormatUint(uint64(v), 10)
		}
	}
	return line
}
