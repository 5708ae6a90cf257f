package lampcmd

import (
	"strconv"
	"strings"
)

// An Opcode says which telecommand a message holds.
type Opcode uint16

// The 25 telecommands of table 29.
const (
	OpNoOp             Opcode = 0x6601 + iota // LANOOP
	OpEnterSafe                               // LASAFEMODE
	OpEnterCheckout                           // LACHKOUTMODE
	OpConfirm                                 // LACRITCONF: Confirms
	OpStartHistogram                          // LASTARTHISTGRM: Door, Mode
	OpStartPixelList                          // LASTARTPIXELLST: Door, Mode
	OpSetParam                                // LAPARAMSET: Index, Value
	OpStoreParams                             // LAPARAMSWRIT
	OpLoadParams                              // LAPARAMSLD: Source
	OpStimOn                                  // LAACTPIXSTIM
	OpStimOff                                 // LADEACTPIXSTIM
	OpSetDiscriminator                        // LADISCSET: Level
	OpCloseDoor                               // LAAPDORCLS
	OpHVOff                                   // LAHVPSDEACT
	OpOpenDoor                                // LAAPDOROPN
	OpHVOn                                    // LAHVPSACT: Level
	OpControlHeater                           // LAHTRCTRL: Heater, Level
	OpActuate                                 // LAWPASMAACT: Actuator
	OpSelfTest                                // LASELFTST: Tests
	OpStartProgram                            // LAPRGSTRT: Memory, Address
	OpRequestPowerOff                         // LAREQTURNOFF: Request
	OpResetStatus                             // LARSTTCSTAT
	OpCheckMemory                             // LAMEMCHK: Address, Length, Memory
	OpLoadMemory                              // LAMEMLD: Address, Length, Memory, Data
	OpDumpMemory                              // LAMEMDMP: Address, Length, Memory
)

type rules uint8

const (
	critical     rules = 1 << iota // runs only when confirmed
	checkoutOnly                   // "disabled in SAFE"
)

type entry struct {
	mnemonic string
	alias    string // the manual's other spelling
	size     uint8  // of the shortest message, in bytes
	rules    rules
	summary  string
	args     []Arg
}

// table is the one description of the commands, in order of op-code.
var table = [...]entry{
	{"LANOOP", "", 8, 0, "do nothing", nil},
	{"LASAFEMODE", "", 8, 0, "enter SAFE", nil},
	{"LACHKOUTMODE", "", 8, 0, "enter CHECKOUT", nil},
	{"LACRITCONF", "", 12, 0, "confirm the critical command that waits",
		[]Arg{{"opcode", fieldConfirms, 4, 2}}},
	{"LASTARTHISTGRM", "", 12, critical, "start a histogram acquisition", startArgs},
	{"LASTARTPIXELLST", "", 12, critical, "start a pixel list acquisition", startArgs},
	{"LAPARAMSET", "", 12, critical, "set one byte of the parameter file",
		[]Arg{{"parameter_index", fieldIndex, 4, 1}, {"parameter_value", fieldValue, 5, 1}}},
	{"LAPARAMSWRIT", "", 8, critical, "store the parameter file in EEPROM", nil},
	{"LAPARAMSLD", "LAPARAMLD", 12, 0, "load the parameter file",
		[]Arg{{"table_source", fieldSource, 4, 1}}},
	{"LAACTPIXSTIM", "", 8, 0, "turn the pixel stimulator on", nil},
	{"LADEACTPIXSTIM", "", 8, 0, "turn the pixel stimulator off", nil},
	{"LADISCSET", "", 12, 0, "set the discriminator",
		[]Arg{{"disc_level", fieldLevel, 4, 1}}},
	{"LAAPDORCLS", "", 8, 0, "close the aperture door", nil},
	{"LAHVPSDEACT", "", 8, 0, "turn the high voltage off", nil},
	{"LAAPDOROPN", "", 8, critical | checkoutOnly, "open the aperture door", nil},
	{"LAHVPSACT", "", 12, critical | checkoutOnly, "ramp the high voltage to a level",
		[]Arg{{"hv_level", fieldLevel, 4, 1}}},
	{"LAHTRCTRL", "", 12, checkoutOnly, "set a heater's set point",
		[]Arg{{"heater", fieldHeater, 4, 1}, {"setpoint", fieldLevel, 5, 1}}},
	{"LAWPASMAACT", "", 12, critical | checkoutOnly, "fire an actuator, or stop them all",
		[]Arg{{"actuator", fieldActuator, 4, 1}}},
	{"LASELFTST", "LASELFTEST", 12, checkoutOnly, "run self-tests",
		[]Arg{{"test_mask", fieldTests, 4, 1}}},
	{"LAPRGSTRT", "", 12, critical | checkoutOnly, "start code at an address",
		[]Arg{{"code_memory", fieldMemory, 4, 1}, {"start_address", fieldAddress, 6, 2}}},
	{"LAREQTURNOFF", "", 12, critical | checkoutOnly, "set or clear the request for power off",
		[]Arg{{"request", fieldRequest, 4, 1}}},
	{"LARSTTCSTAT", "", 8, checkoutOnly, "clear the last failure and listen on both channels", nil},
	{"LAMEMCHK", "", 16, checkoutOnly, "work out the checksum of a block of memory", blockArgs},
	{"LAMEMLD", "", 20, critical | checkoutOnly, "write up to 128 bytes of memory", blockArgs},
	{"LAMEMDMP", "", 20, checkoutOnly, "dump a block of memory",
		[]Arg{{"start_address", fieldAddress, 4, 4}, {"length", fieldLength, 8, 4}, {"memory_type", fieldMemory, 12, 1}}},
}

var (
	startArgs = []Arg{{"apdoor_position", fieldDoor, 4, 1}, {"mode_select", fieldMode, 5, 1}}
	blockArgs = []Arg{{"start_address", fieldAddress, 4, 4}, {"length", fieldLength, 8, 2}, {"memory_type", fieldMemory, 10, 1}}
	noEntry   entry
)

func (op Opcode) entry() *entry {
	if i := uint(op - OpNoOp); i < uint(len(table)) {
		return &table[i]
	}
	return &noEntry
}

// Opcodes yields the 25 op-codes in order.
func Opcodes(yield func(Opcode) bool) {
	for op := OpNoOp; op.Known() && yield(op); op++ {
	}
}

// LookupOpcode finds a command by its mnemonic, in either case. It knows both
// spellings of the two that the manual spells in two ways.
func LookupOpcode(mnemonic string) (Opcode, bool) {
	for op := range Opcodes {
		e := op.entry()
		if strings.EqualFold(mnemonic, e.mnemonic) || e.alias != "" && strings.EqualFold(mnemonic, e.alias) {
			return op, true
		}
	}
	return 0, false
}

// Known reports whether op is one of the 25.
func (op Opcode) Known() bool { return op.entry().size != 0 }

// String returns the mnemonic.
func (op Opcode) String() string {
	if op.Known() {
		return op.entry().mnemonic
	}
	return "opcode(0x" + strconv.FormatUint(uint64(op), 16) + ")"
}

// Summary says in a few words what the command does.
func (op Opcode) Summary() string { return op.entry().summary }

// Len returns the size of the command's message in bytes, or 0 if op is
// unknown. For LAMEMLD, whose size varies, it is the least.
func (op Opcode) Len() int { return int(op.entry().size) }

// Critical reports whether the command runs only after a confirmation.
func (op Opcode) Critical() bool { return op.entry().rules&critical != 0 }

// AllowedIn reports whether the instrument takes the command in state s.
// A command that the manual disables in SAFE is taken to need CHECKOUT.
func (op Opcode) AllowedIn(s State) bool {
	if op.entry().rules&checkoutOnly != 0 {
		return s.Canonical() == Checkout
	}
	return op.Known() && s.Canonical() != Off
}

// Args yields the command's numeric arguments in the order they are sent.
// The data of LAMEMLD is not among them.
func (op Opcode) Args(yield func(Arg) bool) {
	for _, a := range op.entry().args {
		if !yield(a) {
			return
		}
	}
}
