package hifiplan

import (
	"slices"

	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/hifitc"
)

// A parameter is one of a command's.
type parameter struct {
	op   hifitc.Opcode
	name string
}

// settings has the values that a plan has last sent. A line such as "laser" is about
// one parameter, and must not reset the others that share its packet.
type settings map[parameter]uint64

// note takes in a command that was carried out. The steps on leaving primary mode,
// no bias and all attenuators at their maximum, are no settings to come back to.
func (s settings) note(fields []link.Field, r *link.Reading) {
	for a := range r.Args {
		i := slices.IndexFunc(fields, func(f link.Field) bool { return f.Name == a.Name })
		if i < 0 {
			continue
		}
		switch role := fields[i].Role; {
		case role == link.None, role == link.BuildingBlock, role == link.Band && a.Value != 0, role == link.Attenuator && !r.Attenuated():
			if p := (parameter{r.Op, a.Name}); a.Value == plainValue(role) {
				delete(s, p) // it may be a default, which must go on being shown as one
			} else {
				s[p] = a.Value
			}
		}
	}
}

// plainValue returns the default of a setting.
func plainValue(role link.Role) uint64 {
	if role == link.Band {
		return 1
	}
	return 0
}
