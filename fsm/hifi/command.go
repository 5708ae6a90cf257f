package hifi

import (
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/hifitc"
)

const noLaser = "only the wide-band spectrometers have lasers"

// Takes reports whether the software that runs in mode m takes c at all. The
// command may still lack a prerequisite, such as power for its unit.
func (m Mode) Takes(c hifitc.Opcode) bool { return m.refusal(c) == "" }

func (m Mode) refusal(c hifitc.Opcode) string {
	service, _ := c.Service()
	boots := c == hifitc.OpForceBoot || c == hifitc.OpLoadBoot || c == hifitc.OpResumeLoading
	switch {
	case service == 0:
		return "unknown command"
	case m == Off || m > Primary:
		return "the ICU is off"
	case m == Rescue && !boots && service != 6:
		return "rescue mode takes only memory and boot commands"
	case m != Rescue && boots:
		return "only rescue mode takes boot commands"
	case m != Intermediate && c == hifitc.OpJumpToBoot:
		return "rescue mode is entered only from intermediate mode"
	case m != Primary && (c == hifitc.OpSpectrTotalPower || c == hifitc.OpSpectrSlowChop):
		return "only primary mode collects science data"
	}
	return ""
}

// command returns the telecommand that carries ev.
func (ev Event) command() hifitc.Opcode {
	switch ev.Kind {
	case Notify:
		return hifitc.OpNotifyPDUStatus
	case Laser:
		if ev.Unit == WBSV {
			return hifitc.OpConfigureWBSV
		}
		return hifitc.OpConfigureWBSH
	case LOOn:
		return hifitc.OpHLSwitchOn
	case LOOff:
		// The manual names no command for it. It is answered like its opposite.
		return hifitc.OpLCUNominal
	}
	return ev.Op
}

// target returns the unit that c configures or works, or zero.
func target(c hifitc.Opcode) Unit {
	switch c {
	case hifitc.OpConfigureFCUPower, hifitc.OpConfigureFCU, hifitc.OpNonPeriodicHKFCU, hifitc.OpFCUParameterScan:
		return FCU
	case hifitc.OpLCUNominal, hifitc.OpConfigureLCUBand, hifitc.OpConfigureLCUCh1a, hifitc.OpConfigureLCUCh5a,
		hifitc.OpHLSwitchOn, hifitc.OpHLHeater, hifitc.OpLCUSingle, hifitc.OpMeasureLCUIV, hifitc.OpNonPeriodicHKLCU:
		return LCU
	case hifitc.OpConfigureWBSV:
		return WBSV
	case hifitc.OpConfigureWBSH:
		return WBSH
	case hifitc.OpConfigHRSV, hifitc.OpConfigHRSVAttLO, hifitc.OpConfigHRSVBlocks:
		return HRSV
	case hifitc.OpConfigHRSH, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSHBlocks:
		return HRSH
	}
	return 0
}

// refusal gives the reason not to carry out c, which carries ev, or "".
func (s *State) refusal(c hifitc.Opcode, ev Event) string {
	if reason := s.Mode().refusal(c); reason != "" {
		return reason
	}
	// Limits never stand in the way of switching something off, or of finding out what is wrong.
	harmless := ev.Kind == LOOff || ev.Kind == Laser && !ev.On || c == hifitc.OpNonPeriodicHKFCU || c == hifitc.OpNonPeriodicHKLCU
	switch u := target(c); {
	case c == hifitc.OpNotifyPDUStatus && !notifiable.has(ev.Unit):
		return "a notice must be about the FCU or a subsystem"
	case ev.Kind == Laser && !wbs.has(ev.Unit):
		return noLaser
	case u == 0:
	case !s.powered.has(u):
		return "the command's unit is off"
	case !s.noticed.has(u):
		return "the ICU has no notice that the command's unit is on"
	case s.outOfLimit.has(u) && !harmless:
		return "a monitor parameter of the command's unit is out of limits"
	case c == hifitc.OpHLSwitchOn:
		return s.unmet()
	}
	return ""
}

func (s *State) telecommand(ev Event, dst []Effect) ([]Effect, fsm.Outcome) {
	c := ev.command()
	// The boot software sends no service 1 reports.
	if !s.booted {
		ev.Ack = 0
	}
	if reason := s.refusal(c, ev); reason != "" {
		if s.booted {
			dst = s.refuse(ev.Ack, dst)
		}
		return dst, fsm.Reject(reason)
	}
	dst = s.answer(c, ev.Ack, dst)
	out := s.execute(c, ev)
	return dst, out
}

func (s *State) refuse(ack pus.Ack, dst []Effect) []Effect {
	if !s.config.LateRefusal {
		return append(dst, send(hifitc.AcceptanceFailed))
	}
	if ack&pus.AckAcceptance != 0 {
		dst = append(dst, send(hifitc.Accepted))
	}
	return append(dst, send(hifitc.CompletionFailed))
}

// answer appends the reports of c, and before the last of them what the ICU does unbidden.
func (s *State) answer(c hifitc.Opcode, ack pus.Ack, dst []Effect) []Effect {
	var buf [8]hifitc.Kind
	tuned := [...]Unit{HRSH, HRSV}
	next := tuned[:]
	for _, k := range c.AppendResponses(buf[:0], ack&^pus.AckCompletion) {
		e := send(k)
		if k == hifitc.TuneReport {
			e.Unit, next = next[0], next[1:]
		}
		// A spectrometer that is off is left out of a tuning.
		if k == hifitc.TuneReport && !s.powered.has(e.Unit) || k == hifitc.Science && s.powered&(1<<HRSH|1<<HRSV) == 0 {
			continue
		}
		dst = append(dst, e)
	}
	if c == hifitc.OpGotoSafe {
		if s.powered.has(LCU) {
			dst = append(dst, Effect{Kind: LCUStandby, Unit: LCU})
		}
		dst = append(dst, Effect{Kind: FCUBandZero, Unit: FCU})
	}
	if ack&pus.AckCompletion != 0 {
		dst = append(dst, send(hifitc.Completed))
	}
	return dst
}

// execute carries out a command that has met its prerequisites.
func (s *State) execute(c hifitc.Opcode, ev Event) (out fsm.Outcome) {
	u := target(c)
	switch c {
	case hifitc.OpForceBoot, hifitc.OpLoadBoot, hifitc.OpResumeLoading:
		s.booted = true
	case hifitc.OpJumpToBoot:
		if s.powered&subsystems != 0 {
			out = fsm.Warn("rescue mode leaves the subsystems that are on unattended")
		}
		s.booted = false
		s.restart()
	case hifitc.OpReset, hifitc.OpCopyMemToLow:
		if s.lo {
			out = fsm.Warn("the ICU restarts with the local oscillator active")
		}
		s.restart()
	case hifitc.OpNotifyPDUStatus:
		s.noticed.put(ev.Unit, ev.On)
	case hifitc.OpGotoSafe:
		s.lcuStandby()
		s.configured.put(FCU, false)
	case hifitc.OpConfigureFCUPower:
		s.boardsOff, s.sectionsOff = 0, 0
	case hifitc.OpConfigureFCU:
		s.configured.put(u, true)
	case hifitc.OpConfigureWBSH, hifitc.OpConfigureWBSV:
		s.configured.put(u, true)
		if ev.Kind == Laser {
			if s.primary && !ev.On {
				out = fsm.Warn("the local oscillator should be deactivated before a laser is switched off")
			}
			s.lasers.put(u, ev.On)
		}
	case hifitc.OpLCUNominal, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSVAttLO:
		if ev.Kind == LOOff {
			s.lcuStandby()
		} else {
			s.prepared.put(u, true)
		}
	case hifitc.OpConfigureLCUBand, hifitc.OpConfigureLCUCh1a, hifitc.OpConfigureLCUCh5a:
		out = s.finish(u, "the LCU should be set to nominal before a band is configured")
	case hifitc.OpConfigHRSHBlocks, hifitc.OpConfigHRSVBlocks:
		out = s.finish(u, "the attenuators and oscillators should be set before the blocks")
	case hifitc.OpConfigHRSH, hifitc.OpConfigHRSV, hifitc.OpHLSwitchOn:
		s.prepared.put(u, true)
		s.configured.put(u, true)
		s.lo = s.lo || c == hifitc.OpHLSwitchOn
	case hifitc.OpTuneHRS:
		// Tuning leaves the spectrometers in their widest mode, so the blocks are due again.
		s.configured &^= 1<<HRSH | 1<<HRSV
	}
	return out
}

// finish takes the second step of a configuration that has two.
func (s *State) finish(u Unit, tooEarly string) fsm.Outcome {
	if !s.prepared.has(u) {
		return fsm.Warn(tooEarly)
	}
	s.configured.put(u, true)
	return fsm.Outcome{}
}

func (s *State) lcuStandby() {
	s.lo = false
	s.prepared.put(LCU, false)
	s.configured.put(LCU, false)
}

func (s *State) restart() {
	if !s.config.RestartKeepsNotices {
		s.noticed = 0
	}
}
