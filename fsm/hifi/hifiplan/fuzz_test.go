package hifiplan

import (
	"slices"
	"testing"
	"time"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/hifitc"
)

// FuzzHIFIMachine checks the verified properties on long runs, with every failure at once.
func FuzzHIFIMachine(f *testing.F) {
	// Short seeds keep the search quick: go to a mode, disturb it, and try for primary.
	const route = byte(hifi.ZeroWBS) + 2 // one kind between is unknown
	for k := range route {
		for u := byte(hifi.ICU); u <= byte(hifi.HRSH); u += 2 {
			f.Add([]byte{route, byte(hifi.Standby2), k, u + 8*(k&1^1), k, u, byte(hifi.LOOn), 0, 0, 0}, k)
			f.Add([]byte{route, u % 6, k, u + 8, byte(hifi.LOOn), 0, route, k}, k)
		}
	}
	f.Add([]byte{route, byte(hifi.Standby2), byte(hifi.OutOfLimit), byte(hifi.HRSH) + 8, byte(hifi.LOOn), 0}, byte(0))
	for c := range hifitc.Opcodes {
		f.Add([]byte{route, byte(c), byte(hifi.Command), byte(c), route, byte(hifi.Primary), byte(hifi.Command), byte(c)}, byte(c))
	}
	f.Fuzz(func(t *testing.T, script []byte, bits byte) {
		c := hifi.Config{RequireConfigured: bits&1 != 0, RestartKeepsNotices: bits&2 != 0, LateRefusal: bits&4 != 0}
		s, rules := hifi.New(c), slices.Concat(rules(c), copyRules(), []property{powerOnRule(), fcuRule()})
		for script = script[:min(len(script), 120)]; len(script) >= 2; script = script[2:] {
			kind, v := hifi.EventKind(script[0]%(route+1)), script[1]
			events := []hifi.Event{{
				Kind: kind, Op: hifitc.Opcode(v & 63), Unit: hifi.Unit(v & 7), On: v&8 != 0, Part: v % 17,
				Ack: pus.Ack(script[0] >> 4), Duration: time.Duration(int8(v)),
			}}
			if byte(kind) == route {
				events, _ = s.AppendRoute(nil, hifi.Mode(v%6))
			}
			for step := range fsm.Replay(hifi.Step, s, events) {
				for _, rule := range rules {
					if plantest.Breaks(rule, step) {
						t.Fatalf("%+v in %+v breaks %q", step.Event, step.From, rule.Name)
					}
				}
				if s = step.To; (step.Outcome.Reason == "") != (step.Outcome.Result == fsm.Accepted) {
					t.Fatalf("%+v: %v", step.Event, step.Outcome)
				}
			}
		}
	})
}
