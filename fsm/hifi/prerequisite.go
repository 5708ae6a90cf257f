package hifi

import "github.com/tmtc/tmtc/hifitc"

const (
	noLaser     = "only the wide-band spectrometers have lasers"
	noOperation = "no operation is possible in intermediate mode"
)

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
	case m == Intermediate && (c == hifitc.OpHLSwitchOn || c == hifitc.OpFCUParameterScan || c == hifitc.OpMeasureLCUIV):
		return noOperation // section 8.2.2
	}
	return ""
}

// refusal gives the reason not to carry out c, which carries ev, or "".
func (s *State) refusal(c hifitc.Opcode, ev Event) string {
	if reason := s.Mode().refusal(c); reason != "" {
		return reason
	}
	switch {
	case c == hifitc.OpNotifyPDUStatus && !notifiable.has(ev.Unit):
		return "a notice must be about the FCU or a subsystem"
	case ev.Kind == Laser && !wbs.has(ev.Unit):
		return noLaser
	case ev.Kind == FTO && !hrs.has(ev.Unit):
		return "only the high-resolution spectrometers have an FTO"
	case ev.Kind == Attenuate && !spectrometers.has(ev.Unit):
		return "only the spectrometers have attenuators"
	case ev.Kind == ZeroWBS && !wbs.has(ev.Unit):
		return "only the wide-band spectrometers have a zero switch"
	case c == hifitc.OpTuneHRS && s.powered&hrs == 0:
		return noOperation
	case c == hifitc.OpTuneHRS:
		return s.unready(s.powered&hrs, false) // one that is off is left out (section 11.1.1.9)
	}
	u := target(c)
	if u == 0 {
		return ""
	}
	// Limits never stand in the way of switching something off, or of finding out what is wrong.
	harmless := c == hifitc.OpLCUStandby || ev.Kind == Laser && !ev.On || ev.Kind.leavesPrimary() ||
		c == hifitc.OpNonPeriodicHKFCU || c == hifitc.OpNonPeriodicHKLCU
	if reason := s.unready(1<<u, harmless); reason != "" || c != hifitc.OpHLSwitchOn {
		return reason
	}
	return s.unmet()
}

// unready tells why the units of a command cannot take it (sections 11.1.1.2 to 11.1.1.5), or returns "".
func (s *State) unready(set units, ignoreLimits bool) string {
	switch {
	case !s.powered.all(set):
		return "the command's unit is off"
	case !s.noticed.all(set):
		return "the ICU has no notice that the command's unit is on"
	case s.outOfLimit&set != 0 && !ignoreLimits:
		return "a monitor parameter of the command's unit is out of limits"
	}
	return ""
}

// unmet names a prerequisite of primary mode that does not hold, if there is one.
func (s *State) unmet() string {
	switch {
	case !s.powered.all(subsystems):
		return "primary mode needs every unit powered"
	case !s.noticed.all(subsystems):
		return "primary mode needs the ICU to know that every subsystem is on"
	case s.lasers != wbs:
		return "primary mode needs both lasers on"
	case s.outOfLimit != 0:
		return "primary mode needs every unit's monitor parameters within limits"
	case s.config.RequireConfigured && !s.configured.all(notifiable):
		return "primary mode needs every unit configured"
	}
	return ""
}
