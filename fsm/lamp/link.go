package lamp

import (
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

const maxFrameLen = itf.HeaderLen + lampcmd.MaxLen

// A link is the receiver of the two command channels (section 4.3.3).
type link struct {
	frame      [maxFrameLen]byte
	fill, need uint8 // bytes in frame, and how many there must be before it is judged again

	active   lamptm.Pair // the selected channel, if any
	disabled lamptm.Pair // by too many errors
	errors   [2]uint8    // in a row, by channel

	pulses lamptm.Pair // sides that have seen a pulse in this second
	synced bool        // the selected side had the last pulse
}

func sideOf(ch lampcmd.Channel) lamptm.Pair {
	if ch == lampcmd.Primary {
		return lamptm.Primary
	}
	return lamptm.Redundant
}

func (l *link) channel() lampcmd.Channel {
	if l.active == lamptm.Redundant {
		return lampcmd.Redundant
	}
	return lampcmd.Primary
}

// deaf returns the channels that are not listened to at all. It is never both.
func (s *State) deaf() lamptm.Pair {
	switch s.param(lampcmd.ParamChannelDisable) {
	case 1, 3:
		return lamptm.Primary
	case 2:
		return lamptm.Redundant
	}
	return s.link.disabled
}

// arrive feeds the receiver the bytes of an event, so that there is one way in.
func (m *machine) arrive(ev *Event) fsm.Outcome {
	if ev.Channel > lampcmd.Redundant {
		return fsm.Reject("there is no such channel")
	}
	var buf [maxFrameLen]byte
	var wire []byte
	var err error
	switch ev.Kind {
	case Command:
		wire, err = ev.Command.AppendFrame(buf[:0])
	case TimeMessage:
		wire, err = ev.Time.AppendFrame(buf[:0])
	default:
		wire = append(buf[:0], ev.Byte)
	}
	if err != nil {
		return fsm.Reject("the command cannot be encoded")
	}
	var out fsm.Outcome
	interrupted := m.link.fill > 0 && len(wire) > 1
	for _, b := range wire {
		if !m.running() {
			break
		}
		if o := m.receive(ev.Channel, b); o.Result > out.Result {
			out = o
		}
	}
	if interrupted && out.Result == fsm.Accepted {
		return fsm.Warn("the bytes went into a frame that had not ended")
	}
	return out
}

func (m *machine) receive(ch lampcmd.Channel, b byte) fsm.Outcome {
	l, side := &m.link, sideOf(ch)
	if l.active&m.deaf() != 0 {
		m.release()
	}
	switch {
	case side == m.deaf():
		return fsm.Ignore("the channel is disabled")
	case l.active != 0 && l.active != side:
		return fsm.Ignore("the other channel is selected")
	}
	l.active, m.timers[retentionTimer] = side, m.config.retention()
	if l.fill == 0 {
		m.timers[frameTimer] = m.config.frameTimeout()
	}
	l.frame[l.fill] = b
	if l.fill++; l.fill < l.need {
		return fsm.Outcome{}
	}

	f, n, err := itf.Parse(l.frame[:l.fill])
	if err == itf.ErrCut && l.fill == 4 && itf.Type(b) == itf.TypeTelemetry {
		err = itf.ErrType // good on the link, but not in this direction
	}
	switch err {
	case itf.ErrCut:
		if l.fill >= itf.HeaderLen {
			l.need = uint8(n)
		}
		return fsm.Outcome{}
	case nil:
		m.endFrame()
		l.errors[ch] = 0
		if f.Type() == itf.TypeTime {
			return m.timeMessage(f.Data())
		}
		return m.message(f.Data())
	}
	inSync := err == itf.ErrSync2 || err == itf.ErrSync3
	first := l.frame[0]
	out := m.linkError(codeOf(err))
	if inSync && b == first {
		m.receive(ch, b) // the byte that spoils one sync word may start the next
	}
	return out
}

func (m *machine) endFrame() { m.link.fill, m.link.need, m.timers[frameTimer] = 0, 0, 0 }

// linkError drops the frame. No command was received, so none counts as rejected.
func (m *machine) linkError(code lampcmd.ErrorCode) fsm.Outcome {
	l, ch := &m.link, m.link.channel()
	m.endFrame()
	if limit := m.param(lampcmd.ParamChannelMaxErrors); limit > 0 {
		if l.errors[ch] < limit {
			l.errors[ch]++
		} else {
			l.errors[ch] = 0
			if m.config.DisableNoisyChannel && m.deaf() == 0 {
				l.disabled = l.active
			}
			m.release()
		}
	}
	return m.refuse(0, code.On(ch))
}

// release makes the receiver listen on both channels.
func (m *machine) release() {
	m.endFrame()
	m.link.active, m.link.synced, m.timers[retentionTimer] = 0, false, 0
}

// retentionOver lets go of a silent channel, unless its pulse or a frame holds it.
func (m *machine) retentionOver() {
	if m.link.synced || m.link.fill > 0 {
		m.timers[retentionTimer] = m.config.retention()
		return
	}
	m.release()
}

// second lets go of a channel whose pulse has stopped (table 6).
func (l *link) second() {
	synced := l.pulses&l.active != 0
	if l.synced && !synced && l.fill == 0 {
		l.active = 0
	}
	l.synced, l.pulses = synced, 0
}

func (l *link) receiver() lamptm.Receiver {
	switch {
	case l.active == 0:
		return lamptm.ReceiverFirstEither
	case l.fill > 0:
		return lamptm.ReceiverNextPrimary + lamptm.Receiver(l.channel())
	}
	return lamptm.ReceiverFirstPrimary + lamptm.Receiver(l.channel())
}
