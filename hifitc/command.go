package hifitc

import (
	"strings"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Command is a telecommand of HIFI. Its value is this package's own and is
// not sent. Zero stands for a command that has no name here.
type Command uint8

// The commands. Those without a service in their comment are TC(8,4).
const (
	LoadPRAM       Command = iota + 1 // TC(6,2) to program memory
	LoadMemory                        // TC(6,2) to any other memory
	DumpMemory                        // TC(6,5)
	CheckMemory                       // TC(6,9), which the manual also calls HIFI_mem_check
	ConnectionTest                    // TC(17,1)

	ForceBoot     // start the software in the EEPROM
	LoadBoot      // start the software that was uploaded in rescue mode
	JumpToBoot    // go back to rescue mode
	ResumeLoading // leave rescue mode again
	Reset         // restart the software
	EEPROMWrite   // write the uploaded software to the EEPROM
	CopyMemory    // copy program memory in either direction
	CopyMemToHigh // CopyMemory with direction 1
	CopyMemToLow  // CopyMemory with direction 2, which ends in a reset
	CheckPMMemory // compare program memory with a CRC, on board

	SetOBSID
	NotifyPDUStatus
	GotoSafe // which the manual calls HIFI_SAVE
	HousekeepingOn
	HousekeepingOff
	NonPeriodicHKFCU
	NonPeriodicHKLCU
	LimitCheckingOn
	LimitCheckingOff

	ConfigureFCUPower
	ConfigureFCU
	ConfigHRSH
	ConfigHRSHAttLO
	ConfigHRSHBlocks
	ConfigHRSV
	ConfigHRSVAttLO
	ConfigHRSVBlocks
	TuneHRS
	ConfigureWBSH
	ConfigureWBSV
	LCUNominal // the manual's "set to nominal"
	ConfigureLCUBand
	ConfigureLCUCh1a
	ConfigureLCUCh5a
	HLSwitchOn
	HLHeater
	LCUSingle
	MeasureLCUIV

	FCUParameterScan
	ConfigSpectroscopy
	SpectrTotalPower
	SpectrSlowChop
	SimulateScience
	SingleCmd

	numCommands
)

var commandNames = [numCommands]string{
	LoadPRAM:           "HIFI_load_PRAM",
	LoadMemory:         "HIFI_load_memory",
	DumpMemory:         "HIFI_dump_memory",
	CheckMemory:        "HIFI_check_memory",
	ConnectionTest:     "HIFI_connection_test",
	ForceBoot:          "HIFI_force_boot",
	LoadBoot:           "HIFI_load_boot",
	JumpToBoot:         "HIFI_jump_to_boot",
	ResumeLoading:      "HIFI_resume_loading",
	Reset:              "HIFI_reset",
	EEPROMWrite:        "HIFI_eeprom_write",
	CopyMemory:         "HIFI_copy_memory",
	CopyMemToHigh:      "HIFI_copy_mem_to_high",
	CopyMemToLow:       "HIFI_copy_mem_to_low",
	CheckPMMemory:      "HIFI_check_PM_memory",
	SetOBSID:           "HIFI_Set_OBS_ID",
	NotifyPDUStatus:    "HIFI_notify_PDU_status",
	GotoSafe:           "HIFI_goto_safe",
	HousekeepingOn:     "HIFI_Housekeeping_on",
	HousekeepingOff:    "HIFI_Housekeeping_off",
	NonPeriodicHKFCU:   "HIFI_non_periodic_hk_FCU",
	NonPeriodicHKLCU:   "HIFI_non_periodic_hk_LCU",
	LimitCheckingOn:    "HIFI_Limit_checking_on",
	LimitCheckingOff:   "HIFI_Limit_checking_off",
	ConfigureFCUPower:  "HIFI_Configure_FCU_power",
	ConfigureFCU:       "HIFI_Configure_FCU",
	ConfigHRSH:         "HIFI_Config_HRS_H",
	ConfigHRSHAttLO:    "HIFI_Config_HRS_H_att_lo",
	ConfigHRSHBlocks:   "HIFI_Config_HRS_H_blocks",
	ConfigHRSV:         "HIFI_Config_HRS_V",
	ConfigHRSVAttLO:    "HIFI_Config_HRS_V_att_lo",
	ConfigHRSVBlocks:   "HIFI_Config_HRS_V_blocks",
	TuneHRS:            "HIFI_Tune_HRS",
	ConfigureWBSH:      "HIFI_Configure_WBS_H",
	ConfigureWBSV:      "HIFI_Configure_WBS_V",
	LCUNominal:         "HIFI_LCU_nominal",
	ConfigureLCUBand:   "HIFI_Configure_LCU_band",
	ConfigureLCUCh1a:   "HIFI_Configure_LCU_ch1a",
	ConfigureLCUCh5a:   "HIFI_Configure_LCU_ch5a",
	HLSwitchOn:         "HIFI_HL_switchon",
	HLHeater:           "HIFI_HL_heater",
	LCUSingle:          "HIFI_LCU_Single",
	MeasureLCUIV:       "HIFI_measure_LCU_IV",
	FCUParameterScan:   "HIFI_FCU_parameter_scan",
	ConfigSpectroscopy: "HIFI_config_spectroscopy",
	SpectrTotalPower:   "HIFI_Spectr_total_power",
	SpectrSlowChop:     "HIFI_Spectr_slow_chop",
	SimulateScience:    "HIFI_simulate_science",
	SingleCmd:          "HIFI_Single_cmd",
}

// otherNames are further spellings in the manual.
var otherNames = [numCommands]string{
	CheckMemory:     "HIFI_mem_check",
	GotoSafe:        "HIFI_SAVE",
	ConfigHRSHAttLO: "HIFI_Config_HRS_H_att_and_LO",
	ConfigHRSVAttLO: "HIFI_Config_HRS_V_att_and_LO",
}

// String returns the command's name, as the manual spells it where it has one.
func (c Command) String() string { return enum.Name(commandNames[:], "command", c) }

// Commands yields every command.
func Commands(yield func(Command) bool) {
	for c := LoadPRAM; c < numCommands && yield(c); c++ {
	}
}

// LookupCommand finds a command by name. Case, hyphens, underscores and the
// prefix HIFI make no difference, so "force-boot" is HIFI_force_boot.
func LookupCommand(name string) (Command, bool) {
	for c := range Commands {
		for _, known := range [...]string{commandNames[c], otherNames[c]} {
			if known != "" && (sameName(name, known) || sameName(name, strings.TrimPrefix(known, "HIFI_"))) {
				return c, true
			}
		}
	}
	return 0, false
}

// sameName compares names but for ASCII case and the marks between words.
func sameName(a, b string) bool {
	if a == b {
		return true
	}
	for {
		a, b = trimMarks(a), trimMarks(b)
		if a == "" || b == "" {
			return a == b
		}
		if lower(a[0]) != lower(b[0]) {
			return false
		}
		a, b = a[1:], b[1:]
	}
}

func trimMarks(s string) string {
	for s != "" && (s[0] == '_' || s[0] == '-' || s[0] == ' ') {
		s = s[1:]
	}
	return s
}

func lower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		c += 'a' - 'A'
	}
	return c
}

// Service returns the command's PUS service and subtype, or zeros if c is no command.
func (c Command) Service() (service, subtype uint8) {
	switch {
	case c == LoadPRAM, c == LoadMemory:
		return 6, 2
	case c == DumpMemory:
		return 6, 5
	case c == CheckMemory:
		return 6, 9
	case c == ConnectionTest:
		return 17, 1
	case c.isFunction():
		return 8, 4
	}
	return 0, 0
}

func (c Command) valid() bool      { return c != 0 && c < numCommands }
func (c Command) isFunction() bool { return c >= ForceBoot && c < numCommands }
