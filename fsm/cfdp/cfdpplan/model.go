package cfdpplan

import (
	"slices"
	"strings"

	pdu "github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/fsm/cfdp"
	"github.com/tmtc/tmtc/fsm/internal/bind"
)

type model = bind.Model[world, event, effect]

// A scope is what one model offers beside the link and the timers.
type scope struct {
	files           []cfdp.Message
	damage          bool
	cancel, suspend bool
	untilFault      bool // the link dies at the first cancelling PDU, which saves most states
}

func class2(size uint64) cfdp.Message { return cfdp.Message{Size: size, ChecksumType: pdu.CRC32} }

func class1(size uint64, closure bool) cfdp.Message {
	m := class2(size)
	m.Unacknowledged, m.Closure = true, closure
	return m
}

// unchecked takes the checksum away, which would otherwise hide a wrong count of the gaps.
func unchecked(m cfdp.Message) cfdp.Message {
	m.ChecksumType = pdu.Null
	return m
}

func models() []model {
	const link = "Any PDU that was sent may arrive at any time, any number of times or never, and each end's next timer may expire at any time. "
	one := func(name, about string, s scope, rules ...[]property) model {
		m := model{Name: name, Scope: link + about, Events: s.events, Properties: common()}
		for _, r := range rules {
			m.Properties = append(m.Properties, r...)
		}
		return m
	}
	return []model{
		one("class 2", "A file of 2 segments.", scope{files: []cfdp.Message{class2(2)}}, acknowledging(), repairing()),
		one("gaps", "A class 2 file of 3 segments with the null checksum, which can have two gaps. Nothing arrives once either end has sent a cancelling PDU.",
			scope{files: []cfdp.Message{unchecked(class2(3))}, untilFault: true}, acknowledging(), repairing()),
		one("class 1", "Files of 0 and 3 segments, with and without closure. A segment may arrive changed, and either end may cancel.",
			scope{files: []cfdp.Message{class1(0, true), class1(3, true), class1(3, false)}, damage: true, cancel: true}, checking()),
		one("unchecked", "A class 1 file of 3 segments with closure and the null checksum.",
			scope{files: []cfdp.Message{unchecked(class1(3, true))}}),
		one("damage", "Class 2 files of 0 and 1 segment. The segment may arrive changed, and either end may cancel.",
			scope{files: []cfdp.Message{class2(0), class2(1)}, damage: true, cancel: true}, acknowledging(), checking()),
		one("suspension", "A class 2 file of 1 segment. Either end may suspend and resume.",
			scope{files: []cfdp.Message{class2(1)}, suspend: true}, acknowledging(), suspending()),
	}
}

func (sc scope) events(w world, dst []event) []event {
	if w.ends[sender].Phase() == cfdp.Idle {
		for _, m := range sc.files {
			dst = append(dst, event{action: direct, inner: cfdp.Event{Kind: cfdp.Put, PDU: m}})
		}
		return dst
	}
	if w.ends[sender].HasData() {
		dst = append(dst, ready)
	}
	arriving := w.link.packets[:w.link.n]
	if sc.untilFault && slices.ContainsFunc(arriving, func(p packet) bool { return p.condition != pdu.NoError }) {
		arriving = nil
	}
	for _, p := range arriving {
		dst = append(dst, event{action: deliver, pdu: p.name})
		if sc.damage && p.kind == pdu.KindFileData && !w.damaged {
			dst = append(dst, event{action: damage, pdu: p.name})
		}
	}
	for s := range receiver + 1 {
		end := &w.ends[s]
		if _, runs := end.Deadline(); runs {
			dst = append(dst, event{action: expire, side: s})
		}
		ask := func(k cfdp.EventKind) { dst = append(dst, event{action: direct, side: s, inner: cfdp.Event{Kind: k}}) }
		if !open(end) {
			continue
		}
		if sc.cancel {
			ask(cfdp.Cancel)
		}
		if end.Suspended() {
			ask(cfdp.Resume)
		} else if sc.suspend {
			ask(cfdp.Suspend)
		}
	}
	return dst
}

// diagram draws the phases of a class 2 sender and receiver. The filestore answers
// at once here, so summing and keeping do not show.
func diagram() bind.Diagram[world, event, effect] {
	return bind.Diagram[world, event, effect]{
		Model: model{Events: scope{files: []cfdp.Message{class2(1)}}.events},
		Node: func(w world) string {
			return w.ends[sender].Phase().String() + " / " + w.ends[receiver].Phase().String()
		},
		Label: func(t *transition) string {
			if t.Event.action == deliver {
				return t.Event.pdu.word()
			}
			word, _, _ := strings.Cut(line(t.Event), " ")
			return word
		},
	}
}
