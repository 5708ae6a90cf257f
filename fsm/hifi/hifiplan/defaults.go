package hifiplan

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/hifitc"
)

// The manual's figures for a copy (section 9.4.3).
const (
	highMemory = 0x3ffff
	copyLen    = 0x20000
)

// packet encodes an order in a state, with defaults for the keys that it leaves out.
func (s *sender) packet(state hifi.State, o order, h hifitc.Header) ([]byte, error) {
	op, _ := o.ev.Telecommand()
	name := functionWord
	if op != 0 {
		name = op.String()
	}
	words, _ := s.complete(state, o)
	return Encode(s.linkOf(op).Config, h, name, words...)
}

// complete returns all the encoder's words for an order, and those of them that
// neither the line nor the plan before it gives.
func (s *sender) complete(state hifi.State, o order) (words, defaults []string) {
	op, _ := o.ev.Telecommand()
	keys := map[string]string{}
	maps.Copy(keys, o.keys)
	fill := func(key, value string) {
		if _, given := keys[key]; !given {
			keys[key], defaults = value, append(defaults, key+"="+value)
		}
	}
	switch op {
	case hifitc.OpLoadPRAM, hifitc.OpLoadMemory, hifitc.OpDumpMemory, hifitc.OpCheckMemory:
		s.fillMemory(op, keys, fill)
	case hifitc.OpCopyMemToHigh, hifitc.OpCopyMemToLow: // which HIFI_copy_memory may have become
		maps.DeleteFunc(keys, func(key, _ string) bool {
			return !slices.ContainsFunc(s.linkOf(op).Fields(op), func(f link.Field) bool { return f.Name == key })
		})
	}
	for _, f := range s.linkOf(op).Fields(op) {
		if _, given := keys[f.Name]; given {
			continue
		}
		if v, implied := s.implied(state, o, f); implied {
			keys[f.Name] = number(v)
		} else {
			fill(f.Name, number(s.fallback(f.Role)))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		words = append(words, key+"="+keys[key])
	}
	return words, defaults
}

func number[T uint32 | uint64](v T) string { return strconv.FormatUint(uint64(v), 10) }

// unchecked returns the words to check if a line does not say.
func (s *sender) unchecked() hifitc.Range {
	if r, ok := s.loads.Span(); ok {
		return r
	}
	return hifitc.Range{Address: highMemory, Count: 1}
}

// fillMemory gives the defaults of service 6.
func (s *sender) fillMemory(op hifitc.Opcode, keys map[string]string, fill func(key, value string)) {
	r := hifitc.Range{Count: 1}
	switch op {
	case hifitc.OpLoadPRAM:
		delete(keys, "memory") // of the HIFI_load_memory that it may have been
	case hifitc.OpLoadMemory:
		fill("memory", hifitc.DRAM.String())
	default:
		fill("memory", hifitc.PRAM.String())
	}
	r.Memory, _ = parseMemory(keys["memory"])
	wordLen := int(s.link.WordLen)
	switch r.Memory {
	case hifitc.PRAM:
		r.Address, wordLen = highMemory, 6
		if _, placed := keys["start"]; op == hifitc.OpCheckMemory && !placed {
			r = s.unchecked()
		}
	case hifitc.DRAM, hifitc.BootDRAM:
		wordLen = 4
	}
	fill("start", number(r.Address))
	if op == hifitc.OpLoadPRAM || op == hifitc.OpLoadMemory {
		fill("data", strings.Repeat("00", max(wordLen, 1)))
	} else {
		fill("words", number(min(r.Count, math.MaxUint16)))
	}
}

// implied returns what a parameter that the line leaves out holds, if that follows
// from the line's word or from the plan so far.
func (s *sender) implied(state hifi.State, o order, f link.Field) (uint64, bool) {
	ev := o.ev
	op, _ := ev.Telecommand()
	// A laser that goes off after the steps on leaving primary does not undo them.
	parks := ev.Kind == hifi.ZeroWBS || ev.Kind == hifi.Laser && !ev.On && state.Laser(ev.Unit) && !state.Configured(ev.Unit)
	var on bool
	switch {
	case f.Role == link.Status && f.Unit == ev.Unit, f.Role == link.Laser && ev.Kind == hifi.Laser:
		on = ev.On
	case f.Role == link.Status:
		on = state.Noticed(f.Unit)
	case f.Role == link.Laser:
		on = op == hifitc.OpConfigureWBSH && state.Laser(hifi.WBSH) || op == hifitc.OpConfigureWBSV && state.Laser(hifi.WBSV)
	case f.Role == link.Zero && parks:
		on = true
	case f.Role == link.Attenuator && (parks || ev.Kind == hifi.Attenuate):
		return f.Max(), true
	case f.Role == link.Band && ev.Kind == hifi.RemoveBias:
	default:
		v, sent := s.settings[parameter{op, f.Name}]
		return v, sent && o.keys == nil
	}
	if on {
		return 1, true
	}
	return 0, true
}

// fallback returns the default of a parameter that nothing implies.
func (s *sender) fallback(role link.Role) uint64 {
	switch r := s.unchecked(); role {
	case link.Destination:
		return highMemory
	case link.Length:
		return copyLen
	case link.Start:
		return uint64(r.Address)
	case link.End:
		return uint64(r.Address + r.Count - 1)
	}
	return plainValue(role)
}

// lacking names what the packet of an order needs, and neither the table, the line
// nor a default gives.
func (s *sender) lacking(o order) error {
	op, _ := o.ev.Telecommand()
	need := func(role link.Role, unit hifi.Unit, name string) error {
		if slices.ContainsFunc(s.link.Fields(op), func(f link.Field) bool { return f.Role == role && f.Unit == unit }) {
			return nil
		}
		return fmt.Errorf("the command table must give %v a parameter named %s, which is not fixed", op, name)
	}
	for _, f := range s.link.Fields(op) {
		if _, given := o.keys[f.Name]; f.Role == link.CRC && !given {
			return errors.New("the key crc has no default")
		}
	}
	wbs := o.ev.Unit == hifi.WBSH || o.ev.Unit == hifi.WBSV
	hrs := o.ev.Unit == hifi.HRSH || o.ev.Unit == hifi.HRSV
	switch k := o.ev.Kind; {
	case op == hifitc.OpCopyMemory:
		return errors.New("the key direction has no default")
	case o.ev.Unit == hifi.ICU, (k == hifi.Laser || k == hifi.ZeroWBS) && !wbs, k == hifi.FTO && !hrs, k == hifi.Attenuate && !wbs && !hrs:
		return fmt.Errorf("no telecommand does that to the unit %v", o.ev.Unit)
	case op == hifitc.OpNotifyPDUStatus && o.ev.Unit != 0:
		return need(link.Status, o.ev.Unit, unitKey("", o.ev.Unit))
	case k == hifi.Laser:
		return need(link.Laser, 0, "laser")
	case k == hifi.ZeroWBS:
		return need(link.Zero, 0, "zero")
	case k == hifi.Attenuate:
		return need(link.Attenuator, 0, "att")
	case k == hifi.RemoveBias:
		return need(link.Band, 0, "band")
	}
	return nil
}
