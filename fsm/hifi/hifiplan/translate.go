package hifiplan

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/hifi/internal/link"
	"github.com/tmtc/tmtc/fsm/internal/bind"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/args"
	"github.com/tmtc/tmtc/internal/errs"
)

var (
	errNotOnePacket = errs.New(tmtc.ErrLength, "hifiplan: bytes follow the packet")
	errNoLine       = errs.New(tmtc.ErrUnknown, "hifiplan: no line of a plan gives this telecommand")
	errUnnamed      = errs.New(tmtc.ErrUnknown, "hifiplan: the command table does not name this command, so a run rejects it")
	errNoUnits      = errs.New(tmtc.ErrUnknown, "hifiplan: the command table names no unit in the notice, so a run rejects it")
)

// NewTranslator returns the [plan.Translator] of one recording of HIFI's packets.
// Its lines compile to the same bytes under the same c and commands. It passes over
// telemetry and the packets of other units.
//
// A recording does not hold what the spacecraft did, so the plan gets lines for it
// that give no bytes and are marked as assumed: HIFI is in the mode start, and each
// subsystem is switched as its notice says. If start is [hifi.Off], the mode is
// rescue if the first command is for the boot software, and otherwise intermediate.
func NewTranslator(c hifi.Config, commands hifitc.Config, start hifi.Mode) plan.Translator {
	t := &translator{sender: newSender(commands), state: hifi.New(c), start: min(start, hifi.Primary), counts: bind.Counts{}}
	return t.translate
}

// A translator follows the state of the plan that it writes, on which defaults depend.
type translator struct {
	*sender
	state  hifi.State
	start  hifi.Mode
	counts bind.Counts
}

func (t *translator) translate(packet []byte) (plan.Statement, error) {
	if p, _, err := ccsds.Parse(packet); err != nil || p.Type() != ccsds.Telecommand || p.APID() != hifitc.CommandAPID {
		return plan.Statement{}, err
	}
	tc, n, err := t.link.ParseCommand(packet)
	if err != nil {
		return plan.Statement{}, err
	} else if n != len(packet) {
		return plan.Statement{}, errNotOnePacket
	}
	var lines []string
	state := t.state
	if state.Mode() == hifi.Off {
		state = link.Reach(state, cmp.Or(t.start, link.FirstMode(tc)))
		lines = append(lines, "assume mode="+state.Mode().String()+bind.Assumed)
	}
	reading := t.link.Read(tc)
	events := reading.AppendEvents(nil, state, &t.loads)
	text := t.line(state, events[0], tc)
	if text == "" {
		return plan.Statement{}, errNoLine
	}
	lines = append(lines, text)
	t.counts.Use(int(tc.Header.Source), int(tc.Header.Count), hifitc.MaxCount+1)
	var result fsm.Result
	if t.state, result = after(state, events); result <= fsm.Warned {
		t.note(state, &reading)
		for _, ev := range events {
			if power, ok := link.Switching(state, ev); ok {
				t.state, _ = after(t.state, []hifi.Event{power})
				lines = append(lines, line(power)+bind.Assumed)
			}
		}
	}
	if tc.Op == 0 {
		err = errUnnamed
	} else if _, named := reading.Value(link.Status); tc.Op == hifitc.OpNotifyPDUStatus && !named {
		err = errNoUnits
	}
	return plan.Statement{Text: strings.Join(lines, "\n")}, err
}

// line returns the plainest line that gives the bytes of tc, which means ev, or "".
func (t *translator) line(state hifi.State, ev hifi.Event, tc hifitc.Command) string {
	var header string
	if h := tc.Header; h.Source != 0 {
		header += fmt.Sprint(" source=", h.Source)
	}
	if h := tc.Header; int(h.Count) != t.counts[int(h.Source)] {
		header += fmt.Sprint(" count=", h.Count)
	}
	gives := func(kind hifi.Event, text string) bool {
		a := args.Parse(strings.Fields(text)[1:])
		o := t.read(kind, a)
		h := hifitc.Header{Source: o.source, Count: uint16(t.counts[int(o.source)]), Ack: o.ev.Ack}
		if o.counted {
			h.Count = o.count
		}
		again, err := t.packet(state, o, h)
		return a.Err() == nil && err == nil && bytes.Equal(again, tc.Packet.Bytes())
	}
	// What reads or writes memory always says where.
	memory := tc.Range.Count > 0 || hifitc.OpCopyMemory <= tc.Op && tc.Op <= hifitc.OpCheckPMMemory
	if text := line(ev) + header; tc.Op != 0 && !memory && gives(hifi.Event{Kind: ev.Kind, Op: ev.Op}, text) {
		return text
	}
	if tc.Header.Ack != DefaultAck {
		header += " ack=" + tc.Header.Ack.String()
	}
	if text := word(tc.Op) + keysIn(tc) + header; tc.Op != 0 && gives(hifi.Event{Kind: hifi.Command, Op: tc.Op}, text) {
		return text
	}
	text := fmt.Sprintf("%s function=%d activity=%d sid=%d", functionWord, tc.Function.ID, tc.Function.Activity, tc.Function.SID)
	if len(tc.Data) > 0 {
		text += fmt.Sprintf(" data=%x", tc.Data)
	}
	if text += header; gives(hifi.Event{Kind: hifi.Command}, text) {
		return text
	}
	return ""
}

// keysIn returns the encoder's keys of a named command, each after a space.
func keysIn(tc hifitc.Command) (keys string) {
	switch r := tc.Range; tc.Op {
	case hifitc.OpLoadPRAM:
		return fmt.Sprintf(" start=%#x data=%x", r.Address, tc.Data)
	case hifitc.OpLoadMemory:
		return fmt.Sprintf(" memory=%s start=%#x data=%x", memoryWord(r.Memory), r.Address, tc.Data)
	case hifitc.OpDumpMemory, hifitc.OpCheckMemory:
		return fmt.Sprintf(" memory=%s start=%#x words=%d", memoryWord(r.Memory), r.Address, r.Count)
	}
	for a := range tc.Args {
		if a.Value < 1<<8 {
			keys += fmt.Sprintf(" %s=%d", a.Name, a.Value)
		} else {
			keys += fmt.Sprintf(" %s=%#x", a.Name, a.Value)
		}
	}
	return keys
}

func memoryWord(m hifitc.Memory) string {
	if _, named := hifitc.LookupMemory(m.String()); named {
		return m.String()
	}
	return fmt.Sprint(uint8(m))
}
