package lamp

import (
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

// heat is the control of the decontamination heaters (section 4.4.8).
type heat struct {
	setPoints [2]uint8 // mirror, grating; 0 is off and 255 always on
	wanted    [2]bool  // the last verdicts
	phase     uint8    // seconds into the period
}

var heaterParams = [2]struct{ sensor, primary, redundant lampcmd.Param }{
	{lampcmd.ParamMirrorSensor, lampcmd.ParamMirrorHeater1, lampcmd.ParamMirrorHeater2},
	{lampcmd.ParamGratingSensor, lampcmd.ParamGratingHeater1, lampcmd.ParamGratingHeater2},
}

// controlHeaters judges each pair once a period, half a period apart.
func (m *machine) controlHeaters() {
	h, period := &m.heat, m.config.heaterSeconds()
	m.report.tasks.Heater++
	h.phase = (h.phase + 1) % period
	for i, set := range h.setPoints {
		if h.phase == uint8(i)*(period/2) {
			h.wanted[i] = set == 255 || m.sensors.Temperatures[2*i+int(m.param(heaterParams[i].sensor))] < set
		}
	}
}

// limitHeaters derives the outputs. Turning off does not wait for the period.
func (m *machine) limitHeaters() {
	var on [2]lamptm.Pair
	for i, set := range m.heat.setPoints {
		if m.heat.wanted[i] = m.heat.wanted[i] && set != 0; m.heat.wanted[i] {
			on[i] = m.pair(heaterParams[i].primary, heaterParams[i].redundant)
		}
	}
	m.out.Heaters = Heaters{Mirror: on[0], Grating: on[1]}
}
