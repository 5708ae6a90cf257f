package lat

import (
	"strconv"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/internal/text"
)

// Function is a function code, which picks a command within an APID.
type Function uint16

// MaxFunction is the highest function code.
const MaxFunction Function = 1<<15 - 1

// An Opcode names a command: its APID in the high half and its function code in the low.
type Opcode uint32

// The commands that this package knows. Those with a payload have a [Message]
// of the same name. The codes of ARR Abort, Physics Resume and the diagnostic
// commands are not public; [MakeOpcode] makes them.
const (
	OpAttitude  Opcode = 0x701_0001
	OpAncillary Opcode = 0x701_0002
	OpTimeTone  Opcode = 0x701_0003

	OpBoot Opcode = 0x640_0003 // to the boot code: start the operating system; its payload is not known

	OpARRResponse Opcode = 0x661_0000
	OpSafeMode    Opcode = 0x662_0001
	OpToOStart    Opcode = 0x663_0000
	OpToOAbort    Opcode = 0x663_0001
	OpHoldEnter   Opcode = 0x663_0002 // assumed, from the gap in the published codes
	OpHoldExit    Opcode = 0x663_0003
	OpMainFeedOn  Opcode = 0x663_0004
	OpLoadShed    Opcode = 0x663_0005
	OpPowerOn     Opcode = 0x663_0006
	OpPowerOff    Opcode = 0x663_0007
	OpSAAEnter    Opcode = 0x663_0008
	OpSAAExit     Opcode = 0x663_0009
	OpNoOp        Opcode = 0x663_0012

	OpPhysicsStart     Opcode = 0x674_0001
	OpPhysicsStop      Opcode = 0x674_0003
	OpCalibrationStart Opcode = 0x67c_0001
	OpCalibrationAbort Opcode = 0x67c_0002
)

type entry struct {
	op             Opcode
	name, mnemonic string
	dataLen        int
	layout         []spec
}

var catalogue = [...]entry{
	{OpAttitude, "attitude", "", attitudeLen, attitudeLayout},
	{OpAncillary, "ancillary", "", ancillaryLen, ancillaryLayout},
	{OpTimeTone, "time-tone", "", timeToneLen, timeToneLayout},
	{OpBoot, "boot", "", anyLen, nil},
	{OpARRResponse, "arr-response", "LLIMARRRESPONSE", 8, numbers("transaction", "accept")},
	{OpSafeMode, "safe-mode", "LLIMSAFEMODE", 0, nil},
	{OpToOStart, "too-start", "LLIMTOOSTART", 4, numbers("seconds")},
	{OpToOAbort, "too-abort", "LLIMTOOABORT", 0, nil},
	{OpHoldEnter, "hold-enter", "", 0, nil},
	{OpHoldExit, "hold-exit", "LLIMHOLDEXIT", 0, nil},
	{OpMainFeedOn, "main-feed-on", "LLIMMAINFEEDON", 4, mainFeedLayout},
	{OpLoadShed, "load-shed", "LLIMLOADSHED", 0, nil},
	{OpPowerOn, "power-on", "LLIMPOWERON", powerLen, nil},
	{OpPowerOff, "power-off", "LLIMPOWEROFF", powerLen, nil},
	{OpSAAEnter, "saa-enter", "LLIMSAAENTER", 0, nil},
	{OpSAAExit, "saa-exit", "LLIMSAAEXIT", 0, nil},
	{OpNoOp, "no-op", "LIMNOOP", 0, nil},
	{OpPhysicsStart, "physics-start", "LPASTART", 28, numbers("latc_file", "ignore_file", "run_id", "database_id", "mode_id", "consign", "cpu_mask")},
	{OpPhysicsStop, "physics-stop", "LPASTOP", 0, nil},
	{OpCalibrationStart, "calibration-start", "LCICALIBRATE", 16, numbers("latc_file", "lci_file", "ignore_file", "run_id")},
	{OpCalibrationAbort, "calibration-abort", "LCIABORT", 0, nil},
}

// MakeOpcode joins an APID and a function code.
func MakeOpcode(apid ccsds.APID, f Function) Opcode { return Opcode(apid)<<16 | Opcode(f) }

// LookupOpcode returns the opcode with a name such as "too-start", or a
// mnemonic of the LAT's catalogue such as "LLIMTOOSTART", in any case.
func LookupOpcode(name string) (Opcode, bool) {
	for i := range catalogue {
		if e := &catalogue[i]; name != "" && (text.SameName(name, e.name) || text.SameName(name, e.mnemonic)) {
			return e.op, true
		}
	}
	return 0, false
}

// Opcodes yields the opcodes that this package knows.
func Opcodes(yield func(Opcode) bool) {
	for i := range catalogue {
		if !yield(catalogue[i].op) {
			return
		}
	}
}

// APID returns the application process that the command goes to.
func (op Opcode) APID() ccsds.APID { return ccsds.APID(op >> 16) }

// Function returns the function code.
func (op Opcode) Function() Function { return Function(op) }

// DataLen returns the size of the payload, if this package knows it.
func (op Opcode) DataLen() (int, bool) {
	if e := op.entry(); e != nil && e.dataLen != anyLen {
		return e.dataLen, true
	}
	return 0, false
}

// String gives the command's name or else its numbers, as in "0x666:1".
func (op Opcode) String() string {
	if e := op.entry(); e != nil {
		return e.name
	}
	return hex(uint64(op.APID())) + ":" + strconv.Itoa(int(op.Function()))
}

func (op Opcode) entry() *entry {
	for i := range catalogue {
		if catalogue[i].op == op {
			return &catalogue[i]
		}
	}
	return nil
}
