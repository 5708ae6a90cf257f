// Package link says what HIFI's telecommands mean to its machine, so that plans and
// the simulator read the same bytes the same way.
//
// The real layouts are not available to us. A parameter means something by the name
// that the command table gives it; docs/hifi-simulator.md lists the names.
package link

import (
	"strings"

	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/text"
)

// A Role is what a parameter means.
type Role uint8

// The roles.
const (
	None       Role = iota
	Status          // of a notice: its unit is on, if not 0
	Laser           // of a WBS: on, if not 0
	Zero            // of a WBS: the zero switch is on, if not 0
	Attenuator      // of a spectrometer: all ones is its maximum
	Band            // of the FCU: 0 takes the bias off
	Partition       // of HIFI_force_boot
	BuildingBlock
	Observation
	Destination
	Length
	Start
	End
	CRC

	numRoles
)

// A Field is a parameter that is not fixed.
type Field struct {
	hifitc.Param
	Role Role
	Unit hifi.Unit // of a Status
}

// Max returns the highest value that f holds.
func (f Field) Max() uint64 { return 1<<f.Bits - 1 }

// A Link is a command table with the roles of its parameters.
type Link struct {
	hifitc.Config
	fields [][]Field // by opcode
}

// New returns the link of c.
func New(c hifitc.Config) *Link {
	l := &Link{Config: c, fields: [][]Field{nil}}
	for op := range hifitc.Opcodes {
		var fields []Field
		_, params, _ := c.Table.Lookup(op, nil)
		for _, p := range params {
			if !p.Fixed {
				fields = append(fields, fieldOf(op, p))
			}
		}
		l.fields = append(l.fields, fields)
	}
	return l
}

// Fields returns the parameters of op, or none if the table lacks it.
func (l *Link) Fields(op hifitc.Opcode) []Field { return l.fields[op] }

// bare drops what makes no difference to a name.
func bare(name string) string { return strings.ReplaceAll(text.Fold(name), "-", "") }

func fieldOf(op hifitc.Opcode, p hifitc.Param) Field {
	name := bare(p.Name)
	for u := hifi.FCU; u <= hifi.HRSH && op == hifitc.OpNotifyPDUStatus; u++ {
		if unit := bare(u.String()); name == unit || name == "hif"+unit+"s" { // the manual has HIF_FCU_S
			return Field{p, Status, u}
		}
	}
	wbs := op == hifitc.OpConfigureWBSH || op == hifitc.OpConfigureWBSV
	f := Field{Param: p}
	switch {
	case wbs && name == "laser":
		f.Role = Laser
	case wbs && name == "zero":
		f.Role = Zero
	case spectrometer(op) != 0 && strings.HasPrefix(name, "att"):
		f.Role = Attenuator
	case op == hifitc.OpConfigureFCU && name == "band":
		f.Role = Band
	case op == hifitc.OpForceBoot && name == "partition":
		f.Role = Partition
	case name == "bbid":
		f.Role = BuildingBlock
	case name == "obsid":
		f.Role = Observation
	case hifitc.OpCopyMemory <= op && op <= hifitc.OpCheckPMMemory: // a table must use these names
		f.Role = map[string]Role{"destination": Destination, "length": Length, "start": Start, "end": End, "crc": CRC}[name]
	}
	return f
}

// spectrometer returns the unit whose attenuators op sets, or zero.
func spectrometer(op hifitc.Opcode) hifi.Unit {
	switch op {
	case hifitc.OpConfigureWBSH:
		return hifi.WBSH
	case hifitc.OpConfigureWBSV:
		return hifi.WBSV
	case hifitc.OpConfigHRSHAttLO:
		return hifi.HRSH
	case hifitc.OpConfigHRSVAttLO:
		return hifi.HRSV
	}
	return 0
}
