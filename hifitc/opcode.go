package hifitc

import (
	"strings"

	"github.com/tmtc/tmtc/internal/enum"
)

// An Opcode names a telecommand of HIFI. Its value is this package's own and is
// not sent. Zero stands for a command that has no name here.
type Opcode uint8

// The commands. Those without a service in their comment are TC(8,4).
const (
	OpLoadPRAM       Opcode = iota + 1 // TC(6,2) to program memory
	OpLoadMemory                       // TC(6,2) to any other memory
	OpDumpMemory                       // TC(6,5)
	OpCheckMemory                      // TC(6,9), which the manual also calls HIFI_mem_check
	OpConnectionTest                   // TC(17,1)

	OpForceBoot     // start the software in the EEPROM
	OpLoadBoot      // start the software that was uploaded in rescue mode
	OpJumpToBoot    // go back to rescue mode
	OpResumeLoading // leave rescue mode again
	OpReset         // restart the software
	OpEEPROMWrite   // write the uploaded software to the EEPROM
	OpCopyMemory    // copy program memory in either direction
	OpCopyMemToHigh // OpCopyMemory with direction 1
	OpCopyMemToLow  // OpCopyMemory with direction 2, which ends in a reset
	OpCheckPMMemory // compare program memory with a CRC, on board

	OpSetOBSID
	OpNotifyPDUStatus
	OpGotoSafe // which the manual calls HIFI_SAVE
	OpHousekeepingOn
	OpHousekeepingOff
	OpNonPeriodicHKFCU
	OpNonPeriodicHKLCU
	OpLimitCheckingOn
	OpLimitCheckingOff

	OpConfigureFCUPower
	OpConfigureFCU
	OpConfigHRSH
	OpConfigHRSHAttLO
	OpConfigHRSHBlocks
	OpConfigHRSV
	OpConfigHRSVAttLO
	OpConfigHRSVBlocks
	OpTuneHRS
	OpConfigureWBSH
	OpConfigureWBSV
	OpLCUNominal // the manual's "set to nominal"
	OpConfigureLCUBand
	OpConfigureLCUCh1a
	OpConfigureLCUCh5a
	OpHLSwitchOn
	OpHLHeater
	OpLCUSingle
	OpMeasureLCUIV

	OpFCUParameterScan
	OpConfigSpectroscopy
	OpSpectrTotalPower
	OpSpectrSlowChop
	OpSimulateScience
	OpSingleCmd

	// The manual asks for these steps without naming their commands.
	OpLCUStandby // deactivate the local oscillator
	OpHRSHFTO    // the start-up procedure of HRS-H, taken to be one command
	OpHRSVFTO    // the same for HRS-V

	numCommands
)

var commandNames = [numCommands]string{
	OpLoadPRAM:           "HIFI_load_PRAM",
	OpLoadMemory:         "HIFI_load_memory",
	OpDumpMemory:         "HIFI_dump_memory",
	OpCheckMemory:        "HIFI_check_memory",
	OpConnectionTest:     "HIFI_connection_test",
	OpForceBoot:          "HIFI_force_boot",
	OpLoadBoot:           "HIFI_load_boot",
	OpJumpToBoot:         "HIFI_jump_to_boot",
	OpResumeLoading:      "HIFI_resume_loading",
	OpReset:              "HIFI_reset",
	OpEEPROMWrite:        "HIFI_eeprom_write",
	OpCopyMemory:         "HIFI_copy_memory",
	OpCopyMemToHigh:      "HIFI_copy_mem_to_high",
	OpCopyMemToLow:       "HIFI_copy_mem_to_low",
	OpCheckPMMemory:      "HIFI_check_PM_memory",
	OpSetOBSID:           "HIFI_Set_OBS_ID",
	OpNotifyPDUStatus:    "HIFI_notify_PDU_status",
	OpGotoSafe:           "HIFI_goto_safe",
	OpHousekeepingOn:     "HIFI_Housekeeping_on",
	OpHousekeepingOff:    "HIFI_Housekeeping_off",
	OpNonPeriodicHKFCU:   "HIFI_non_periodic_hk_FCU",
	OpNonPeriodicHKLCU:   "HIFI_non_periodic_hk_LCU",
	OpLimitCheckingOn:    "HIFI_Limit_checking_on",
	OpLimitCheckingOff:   "HIFI_Limit_checking_off",
	OpConfigureFCUPower:  "HIFI_Configure_FCU_power",
	OpConfigureFCU:       "HIFI_Configure_FCU",
	OpConfigHRSH:         "HIFI_Config_HRS_H",
	OpConfigHRSHAttLO:    "HIFI_Config_HRS_H_att_lo",
	OpConfigHRSHBlocks:   "HIFI_Config_HRS_H_blocks",
	OpConfigHRSV:         "HIFI_Config_HRS_V",
	OpConfigHRSVAttLO:    "HIFI_Config_HRS_V_att_lo",
	OpConfigHRSVBlocks:   "HIFI_Config_HRS_V_blocks",
	OpTuneHRS:            "HIFI_Tune_HRS",
	OpConfigureWBSH:      "HIFI_Configure_WBS_H",
	OpConfigureWBSV:      "HIFI_Configure_WBS_V",
	OpLCUNominal:         "HIFI_LCU_nominal",
	OpConfigureLCUBand:   "HIFI_Configure_LCU_band",
	OpConfigureLCUCh1a:   "HIFI_Configure_LCU_ch1a",
	OpConfigureLCUCh5a:   "HIFI_Configure_LCU_ch5a",
	OpHLSwitchOn:         "HIFI_HL_switchon",
	OpHLHeater:           "HIFI_HL_heater",
	OpLCUSingle:          "HIFI_LCU_Single",
	OpMeasureLCUIV:       "HIFI_measure_LCU_IV",
	OpFCUParameterScan:   "HIFI_FCU_parameter_scan",
	OpConfigSpectroscopy: "HIFI_config_spectroscopy",
	OpSpectrTotalPower:   "HIFI_Spectr_total_power",
	OpSpectrSlowChop:     "HIFI_Spectr_slow_chop",
	OpSimulateScience:    "HIFI_simulate_science",
	OpSingleCmd:          "HIFI_Single_cmd",
	OpLCUStandby:         "HIFI_LCU_standby",
	OpHRSHFTO:            "HIFI_HRS_H_FTO",
	OpHRSVFTO:            "HIFI_HRS_V_FTO",
}

// otherNames are further spellings in the manual.
var otherNames = [numCommands]string{
	OpCheckMemory:     "HIFI_mem_check",
	OpGotoSafe:        "HIFI_SAVE",
	OpConfigHRSHAttLO: "HIFI_Config_HRS_H_att_and_LO",
	OpConfigHRSVAttLO: "HIFI_Config_HRS_V_att_and_LO",
}

// String returns the command's name, as the manual spells it where it has one.
func (c Opcode) String() string { return enum.Name(commandNames[:], "opcode", c) }

// Opcodes yields every command.
func Opcodes(yield func(Opcode) bool) {
	for c := OpLoadPRAM; c < numCommands && yield(c); c++ {
	}
}

// LookupOpcode finds a command by name. Case, hyphens, underscores and the
// prefix HIFI make no difference, so "force-boot" is HIFI_force_boot.
func LookupOpcode(name string) (Opcode, bool) {
	for c := range Opcodes {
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
func (c Opcode) Service() (service, subtype uint8) {
	switch {
	case c == OpLoadPRAM, c == OpLoadMemory:
		return 6, 2
	case c == OpDumpMemory:
		return 6, 5
	case c == OpCheckMemory:
		return 6, 9
	case c == OpConnectionTest:
		return 17, 1
	case c.isFunction():
		return 8, 4
	}
	return 0, 0
}

func (c Opcode) valid() bool      { return c != 0 && c < numCommands }
func (c Opcode) isFunction() bool { return c >= OpForceBoot && c < numCommands }
