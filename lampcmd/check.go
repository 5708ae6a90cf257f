package lampcmd

// Check reports whether an instrument with the default parameters would take
// c's arguments. If not, [CodeOf] the error is the code it would answer with.
// Refusals that depend on what the instrument is doing are left to fsm/lamp.
func (c Command) Check() error { return c.CheckWith(&defaultParams) }

// CheckWith is like [Command.Check] for an instrument with the parameters p,
// which set the highest level that LAHVPSACT may ask for.
func (c Command) CheckWith(p *Params) error {
	if code := c.refusal(p); code != 0 {
		return refusal(code)
	}
	return nil
}

func (c *Command) refusal(p *Params) ErrorCode {
	switch c.Op {
	case OpConfirm:
		// No other command can be waiting.
		return unless(c.Confirms.Critical(), CodeWrongConfirmation)
	case OpStartHistogram, OpStartPixelList:
		if c.Mode > ModePixelList {
			return CodeAcquireMode
		}
		return unless(c.Door <= DoorOpen, CodeAcquireDoor)
	case OpSetParam:
		return unless(c.Index <= MaxParamIndex, CodeParamIndex)
	case OpLoadParams:
		return unless(c.Source <= SourceCopy3 || c.Source == SourceHardcoded, CodeTableSource)
	case OpHVOn:
		return unless(uint16(c.Level) <= p.Get(ParamHVMaxSet), CodeHVCommandTooHigh)
	case OpControlHeater:
		return unless(c.Heater == HeaterMirror || c.Heater == HeaterGrating, CodeHeater)
	case OpActuate:
		return unless(c.Actuator <= ActuatorDetectorBoth && actuatorNames[c.Actuator] != "", CodeActuator)
	case OpStartProgram:
		return unless(c.Memory.EEPROM() || c.Memory == MemoryCode, CodeRestartMemory)
	case OpRequestPowerOff:
		return unless(c.Request <= RequestPowerOff, CodeRequest)
	case OpCheckMemory, OpDumpMemory:
		return c.blockRefusal()
	case OpLoadMemory:
		return c.loadRefusal()
	}
	return unless(c.Op.Known(), CodeUnknownCommand)
}

func unless(ok bool, code ErrorCode) ErrorCode {
	if ok {
		return 0
	}
	return code
}

func (c *Command) blockRefusal() ErrorCode {
	// Each memory has three codes in a row: start, length, and their sum.
	var first ErrorCode
	switch {
	case c.Memory == MemoryData:
		first = CodeDataStart
	case c.Memory == MemoryAcquisition:
		first = CodeAcquisitionStart
	case c.Memory == MemoryCode:
		first = CodeCodeStart
	case c.Memory.EEPROM():
		first = CodeEEPROMStart
	default:
		return CodeMemoryType
	}
	switch size := uint32(c.Memory.Len()); {
	case c.Address >= size:
		return first
	case c.Length > size:
		return first + 1
	case c.Address+c.Length > size:
		return first + 2
	}
	return unless(c.Length > 0, CodeZeroLength)
}

func (c *Command) loadRefusal() ErrorCode {
	if c.Memory == MemoryCode {
		return CodeLoadIntoCode
	}
	if code := c.blockRefusal(); code != 0 {
		return code
	}
	if c.Length > MaxLoadLen {
		return CodeLoadTooLong
	}
	return unless(!c.Memory.EEPROM() || c.Address%MaxLoadLen+c.Length <= MaxLoadLen, CodeLoadStraddles)
}
