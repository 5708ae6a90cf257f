package mil1553

import "github.com/tmtc/tmtc/internal/enum"

// A ModeCode is the function of a mode command.
type ModeCode uint8

// The assigned mode codes. 9 to 15 and 22 to 31 are reserved.
const (
	DynamicBusControl           ModeCode = 0
	Synchronize                 ModeCode = 1
	TransmitStatus              ModeCode = 2
	InitiateSelfTest            ModeCode = 3
	TransmitterShutdown         ModeCode = 4
	OverrideTransmitterShutdown ModeCode = 5
	InhibitTerminalFlag         ModeCode = 6
	OverrideInhibitTerminalFlag ModeCode = 7
	ResetTerminal               ModeCode = 8
	TransmitVector              ModeCode = 16
	SynchronizeWithData         ModeCode = 17
	TransmitLastCommand         ModeCode = 18
	TransmitBIT                 ModeCode = 19
	SelectedShutdown            ModeCode = 20
	OverrideSelectedShutdown    ModeCode = 21
)

var modeNames = [...]string{
	DynamicBusControl:           "dynamic-bus-control",
	Synchronize:                 "synchronize",
	TransmitStatus:              "transmit-status",
	InitiateSelfTest:            "initiate-self-test",
	TransmitterShutdown:         "transmitter-shutdown",
	OverrideTransmitterShutdown: "override-transmitter-shutdown",
	InhibitTerminalFlag:         "inhibit-terminal-flag",
	OverrideInhibitTerminalFlag: "override-inhibit-terminal-flag",
	ResetTerminal:               "reset-terminal",
	TransmitVector:              "transmit-vector",
	SynchronizeWithData:         "synchronize-with-data",
	TransmitLastCommand:         "transmit-last-command",
	TransmitBIT:                 "transmit-bit",
	SelectedShutdown:            "selected-shutdown",
	OverrideSelectedShutdown:    "override-selected-shutdown",
}

// String gives the code's name.
func (m ModeCode) String() string { return enum.Name(modeNames[:], "mode-code", m) }

// Command returns the command that sends m to a terminal, on subaddress 0 and
// with the T/R bit that m needs. A reserved code gets the transmit bit.
func (m ModeCode) Command(to Address) Command {
	return Command{Address: to, Transmit: !m.receives(), Mode: m}
}

// Reserved reports whether m has no assigned function.
func (m ModeCode) Reserved() bool { return int(m) >= len(modeNames) || modeNames[m] == "" }

// HasData reports whether a data word goes with m. The reserved codes from 22
// up are assumed to have one.
func (m ModeCode) HasData() bool { return m >= 16 }

// MayBroadcast is false for the codes that need an answer.
func (m ModeCode) MayBroadcast() bool {
	switch m {
	case DynamicBusControl, TransmitStatus, TransmitVector, TransmitLastCommand, TransmitBIT:
		return false
	}
	return true
}

func (m ModeCode) receives() bool {
	return m == SynchronizeWithData || m == SelectedShutdown || m == OverrideSelectedShutdown
}

func (m ModeCode) allows(transmit bool) bool {
	return m > OverrideSelectedShutdown || transmit != m.receives()
}
