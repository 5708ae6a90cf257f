package lamp

import (
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// lts is the logic of the lunar terminator sensors (section 4.4.6.2).
type lts struct {
	dark              bool
	darkRun, lightRun uint8 // requests in a row, up to the delay
	cycles            uint8 // changes to light in this acquisition
}

var ltsParams = [2]struct{ offset, gain, dark, light lampcmd.Param }{
	{lampcmd.ParamLTSAOffset, lampcmd.ParamLTSAGain, lampcmd.ParamLTSADark, lampcmd.ParamLTSALight},
	{lampcmd.ParamLTSBOffset, lampcmd.ParamLTSBGain, lampcmd.ParamLTSBDark, lampcmd.ParamLTSBLight},
}

func (m *machine) sampleLTS() {
	r := &m.report
	var low, high uint8 // indices into the truth tables of table 11
	for i, p := range &ltsParams {
		raw := m.sensors.LTS[i]
		v := uint8(min((raw-min(raw, m.params.Get(p.offset)))>>m.param(p.gain), 255))
		s := &r.lts[i]
		s.Raw, s.Low, s.High = raw, v < m.param(p.dark), v > m.param(p.light)
		low |= bit(s.Low) << i
		high |= bit(s.High) << i
		if int(r.recent.samples) < len(s.Samples) {
			r.recent.lts[i][r.recent.samples] = v
		}
	}
	if int(r.recent.samples) < len(r.recent.hacks) {
		r.recent.hacks[r.recent.samples] = uint8(m.hackCounter())
		r.recent.samples++
	}

	wantDark := m.param(lampcmd.ParamLTSDarkMode)>>low&1 != 0
	wantLight := m.param(lampcmd.ParamLTSLightMode)>>high&1 != 0
	dark := persists(&m.lts.darkRun, wantDark, m.param(lampcmd.ParamLTSDarkDelay))
	light := persists(&m.lts.lightRun, wantLight, m.param(lampcmd.ParamLTSLightDelay))
	r.request, r.delayed = request(wantDark, wantLight), request(dark, light)
	if r.delayed != lamptm.RequestNone && m.lts.dark == light {
		m.crossTerminator(!light)
	}
}

func request(dark, light bool) lamptm.LTSRequest {
	switch {
	case light:
		return lamptm.RequestLight
	case dark:
		return lamptm.RequestDark
	}
	return lamptm.RequestNone
}

// crossTerminator acts on a change of the dark signal. The high voltage follows
// the signal itself, in limitHV.
func (m *machine) crossTerminator(dark bool) {
	m.lts.dark = dark
	door := m.flag(lampcmd.ParamDoorAuto)
	if !dark && m.mode.Acquiring() && m.lts.cycles < 255 && (door || m.flag(lampcmd.ParamHVAuto)) {
		m.lts.cycles++
	}
	switch {
	case !door:
	case !dark:
		m.driveDoor(DoorClosing, 0)
	case m.mode != lampcmd.Safe || m.config.DarkOpensDoorInSafe:
		m.driveDoor(DoorOpening, 0)
	}
}

// persists counts a run of samples in which a condition holds, and reports
// whether it has reached limit.
func persists(run *uint8, holds bool, limit uint8) bool {
	switch {
	case !holds:
		*run = 0
	case *run < limit:
		*run++
	}
	return holds && *run >= limit
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}
