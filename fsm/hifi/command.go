package hifi

import (
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/fsm"
	"github.com/tmtc/tmtc/hifitc"
)

// Telecommand returns the command that carries ev, which for LOOn is the last of
// its procedure. It returns false for what is not sent to HIFI: the passing of time,
// a failure, or a switching of power, which is the spacecraft's.
func (ev Event) Telecommand() (hifitc.Opcode, bool) {
	if !ev.Kind.isTelecommand() {
		return 0, false
	}
	return ev.command(), true
}

func (ev Event) command() hifitc.Opcode {
	switch ev.Kind {
	case FTO:
		if ev.Unit == HRSV {
			return hifitc.OpHRSVFTO
		}
		return hifitc.OpHRSHFTO
	case Notify:
		return hifitc.OpNotifyPDUStatus
	case Laser, Attenuate, ZeroWBS:
		switch ev.Unit {
		case HRSV:
			return hifitc.OpConfigHRSVAttLO
		case HRSH:
			return hifitc.OpConfigHRSHAttLO
		case WBSV:
			return hifitc.OpConfigureWBSV
		}
		return hifitc.OpConfigureWBSH
	case RemoveBias:
		return hifitc.OpConfigureFCU
	case LOOn:
		return hifitc.OpHLSwitchOn
	case LOOff:
		return hifitc.OpLCUStandby
	}
	return ev.Op
}

// target returns the unit that c configures or works, or zero.
func target(c hifitc.Opcode) Unit {
	switch c {
	case hifitc.OpConfigureFCUPower, hifitc.OpConfigureFCU, hifitc.OpNonPeriodicHKFCU, hifitc.OpFCUParameterScan:
		return FCU
	case hifitc.OpLCUNominal, hifitc.OpLCUStandby, hifitc.OpConfigureLCUBand, hifitc.OpConfigureLCUCh1a, hifitc.OpConfigureLCUCh5a,
		hifitc.OpHLSwitchOn, hifitc.OpHLHeater, hifitc.OpLCUSingle, hifitc.OpMeasureLCUIV, hifitc.OpNonPeriodicHKLCU:
		return LCU
	case hifitc.OpConfigureWBSV:
		return WBSV
	case hifitc.OpConfigureWBSH:
		return WBSH
	case hifitc.OpConfigHRSV, hifitc.OpConfigHRSVAttLO, hifitc.OpConfigHRSVBlocks, hifitc.OpHRSVFTO:
		return HRSV
	case hifitc.OpConfigHRSH, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSHBlocks, hifitc.OpHRSHFTO:
		return HRSH
	}
	return 0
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
	if ev.Kind.leavesPrimary() {
		s.park(target(c))
		return dst, fsm.Outcome{}
	}
	return dst, s.execute(c, ev)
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
		if k == hifitc.TuneReport && !s.powered.has(e.Unit) {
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
		s.booted, s.checked = false, false
		s.restart()
	case hifitc.OpLoadPRAM, hifitc.OpCopyMemToHigh:
		if s.checked = false; c == hifitc.OpCopyMemToHigh && ev.Partial {
			out = fsm.Warn("the copy does not fit in high memory, clear of the running software")
		}
	case hifitc.OpCheckMemory, hifitc.OpCheckPMMemory:
		if s.booted && (c == hifitc.OpCheckPMMemory || ev.Memory == hifitc.PRAM) {
			s.checked = !ev.Partial
		}
	case hifitc.OpReset, hifitc.OpCopyMemToLow:
		if c == hifitc.OpCopyMemToLow && !s.checked {
			out = fsm.Warn("the copy in high memory should be checked before it overwrites the running software")
		} else if c == hifitc.OpCopyMemToLow && ev.Partial {
			out = fsm.Warn("the copy leaves out words that were loaded, or does not fit in high memory")
		} else if s.lo {
			out = fsm.Warn("the ICU restarts with the local oscillator active")
		}
		s.restart()
	case hifitc.OpNotifyPDUStatus:
		s.noticed.put(ev.Unit, ev.On)
	case hifitc.OpGotoSafe:
		s.lcuStandby()
		s.park(FCU)
	case hifitc.OpConfigureFCUPower:
		s.boardsOff, s.sectionsOff = 0, 0
	case hifitc.OpConfigureFCU:
		s.configured.put(u, true)
		s.parked.put(u, false)
	case hifitc.OpConfigureWBSH, hifitc.OpConfigureWBSV:
		s.configured.put(u, !ev.Partial)
		s.parked.put(u, ev.Partial)
		if ev.Kind == Laser {
			if s.primary && !ev.On {
				out = fsm.Warn("the local oscillator should be deactivated before a laser is switched off")
			}
			s.lasers.put(u, ev.On)
		}
	case hifitc.OpLCUNominal, hifitc.OpConfigHRSHAttLO, hifitc.OpConfigHRSVAttLO:
		s.prepared.put(u, true)
		s.parked.put(u, false)
	case hifitc.OpLCUStandby:
		s.lcuStandby()
	case hifitc.OpHRSHFTO, hifitc.OpHRSVFTO:
		s.tested.put(u, true)
	case hifitc.OpSpectrTotalPower, hifitc.OpSpectrSlowChop:
		if s.parked != 0 {
			out = fsm.Warn("a unit still has no bias, its zero on or its attenuators at their maximum: configure it again")
		}
	case hifitc.OpConfigureLCUBand, hifitc.OpConfigureLCUCh1a, hifitc.OpConfigureLCUCh5a:
		out = s.finish(u, "the LCU should be set to nominal before a band is configured")
	case hifitc.OpConfigHRSHBlocks, hifitc.OpConfigHRSVBlocks:
		out = s.finish(u, "the attenuators and oscillators should be set before the blocks")
	case hifitc.OpConfigHRSH, hifitc.OpConfigHRSV:
		s.configure(u)
	case hifitc.OpHLSwitchOn:
		if s.lo = true; ev.Kind == LOOn {
			s.configure(u)
		} else if !s.configured.has(u) {
			out = fsm.Warn("the LCU should be set to nominal and given a band before it is switched on")
		}
	case hifitc.OpTuneHRS:
		// Tuning leaves the spectrometers in their widest mode, so the blocks are due again.
		s.configured &^= hrs
	}
	return out
}

// configure takes every step of a configuration at once.
func (s *State) configure(u Unit) {
	s.prepared.put(u, true)
	s.configured.put(u, true)
	s.parked.put(u, false)
}

// park leaves a unit unfit to observe.
func (s *State) park(u Unit) {
	s.unconfigure(u)
	s.parked.put(u, true)
}

func (s *State) unconfigure(u Unit) {
	s.prepared.put(u, false)
	s.configured.put(u, false)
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
	s.unconfigure(LCU)
}

func (s *State) restart() {
	if !s.config.RestartKeepsNotices {
		s.noticed = 0
	}
}
