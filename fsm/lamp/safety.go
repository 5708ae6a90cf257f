package lamp

import (
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// safety is the monitor of section 4.6.
type safety struct {
	failing lamptm.SafetySet // by each check's latest verdict, masked or not
	seen    lamptm.SafetySet // since the last housekeeping packet
	last    lamptm.Safety
	left    uint16 // seconds of the time-out

	mcpRun, stripRun, anodeRun uint8 // bad samples in a row
}

func (f *safety) judge(check lamptm.Safety, fails bool) {
	f.failing &^= check.Set()
	if fails {
		f.failing |= check.Set()
		f.seen |= check.Set()
	}
}

// checkHV makes the three checks of table 13.
func (m *machine) checkHV() {
	a, b, f := m.sensors.Supplies[0], m.sensors.Supplies[1], &m.safety
	mcp, anode, strip := max(a.MCP, b.MCP), max(a.Anode, b.Anode), int(a.Strip)+int(b.Strip)
	r := &m.report.recent
	r.maxMCP, r.maxStrip = max(r.maxMCP, mcp), max(r.maxStrip, uint8(min(strip, 255)))

	set := m.outputs().HV.SetPoint
	regulated := set > m.param(lampcmd.ParamHVLowSafety)
	off := int(mcp) - int(set)*int(m.param(lampcmd.ParamDACToADC))/240
	badMCP := set > m.param(lampcmd.ParamHVMaxSet) || regulated && max(off, -off) > int(m.param(lampcmd.ParamMCPTolerance))
	badStrip := strip > int(m.param(lampcmd.ParamMaxStrip))
	badAnode := anode > m.param(lampcmd.ParamMaxAnode) || regulated && anode < m.param(lampcmd.ParamMinAnode)

	f.judge(lamptm.SafetyHV, persists(&f.mcpRun, badMCP, m.param(lampcmd.ParamMCPFailCount)))
	f.judge(lamptm.SafetyStrip, persists(&f.stripRun, badStrip, m.param(lampcmd.ParamStripFailCount)))
	f.judge(lamptm.SafetyAnode, persists(&f.anodeRun, badAnode, m.param(lampcmd.ParamAnodeFailCount)))
}

// checkCycles fails only during the acquisition, or no later one could start.
func (m *machine) checkCycles() {
	m.safety.judge(lamptm.SafetyCycle, m.mode.Acquiring() && m.lts.cycles > m.param(lampcmd.ParamLTSMaxCycles))
}

// checkSlowly makes the checks of each second, and counts down the time-out.
func (m *machine) checkSlowly() {
	r := &m.report
	r.countRate = uint16(min(m.sensors.CountRate, 0xffff))
	r.events = (r.events + m.sensors.CountRate) & maxEvents
	m.safety.judge(lamptm.SafetyBright, r.countRate > m.params.Get(lampcmd.ParamMaxCountRate))

	hot := false
	for i, t := range m.sensors.Temperatures {
		hot = hot || t > m.param(lampcmd.ParamMaxMirror1Temp+lampcmd.Param(i)) && m.param(lampcmd.ParamTempMask)>>i&1 == 0
	}
	m.safety.judge(lamptm.SafetyTemperature, hot)

	if m.safety.left > 0 {
		m.safety.left--
	}
}

func (s *State) mask() lamptm.SafetySet { return lamptm.SafetySet(s.param(lampcmd.ParamSafetyMask)) }

func (s *State) overridden() bool { return s.mask()&lamptm.SafetyOverride != 0 }

// held reports whether the instrument may not leave SAFE.
func (s *State) held() bool {
	return s.mode == lampcmd.Safe && !s.overridden() && (s.safety.left > 0 || s.safety.failing&^s.mask() != 0)
}

// enforceSafety is the algorithm of section 4.6.2.
func (m *machine) enforceSafety() {
	unmasked := m.safety.failing &^ m.mask()
	if unmasked == 0 {
		return
	}
	for check := lamptm.SafetyBright; check <= lamptm.SafetyTemperature; check++ {
		if unmasked.Has(check) {
			m.safety.last = check
		}
	}
	m.safety.left = m.params.Get(lampcmd.ParamSafetyTimeout)
	if !m.overridden() {
		m.enter(lampcmd.Safe)
		if m.acq.phase == stopping {
			m.stopAcquisition() // without waiting for the pulse
		}
	}
}
