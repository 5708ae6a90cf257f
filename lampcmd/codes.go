package lampcmd

// The error codes of table 31. Where a name ends in 1 or 2 after a fault of the
// link, that is the command channel. The table prints 0xd3 twice; the first is
// taken to be 0xd2.
const (
	CodeFrameChecksum1      ErrorCode = 0x01
	CodeFrameChecksum2      ErrorCode = 0x02
	CodeFrameType1          ErrorCode = 0x03
	CodeFrameType2          ErrorCode = 0x04
	CodeFrameTooLong1       ErrorCode = 0x05
	CodeFrameTooLong2       ErrorCode = 0x06
	CodeFrameCut1           ErrorCode = 0x07
	CodeFrameCut2           ErrorCode = 0x08
	CodeFirstSync1          ErrorCode = 0x09
	CodeFirstSync2          ErrorCode = 0x0a
	CodeSecondSync1         ErrorCode = 0x0b
	CodeSecondSync2         ErrorCode = 0x0c
	CodeThirdSync1          ErrorCode = 0x0d
	CodeThirdSync2          ErrorCode = 0x0e
	CodeFrameWaiting        ErrorCode = 0x10
	CodeBufferOverflow1     ErrorCode = 0x11
	CodeBufferOverflow2     ErrorCode = 0x12
	CodeFlushFailed1        ErrorCode = 0x13
	CodeFlushFailed2        ErrorCode = 0x14
	CodeTelemetryMissed     ErrorCode = 0x18
	CodeTelemetryFailed     ErrorCode = 0x19
	CodeCommandLength       ErrorCode = 0x20
	CodeUnknownCommand      ErrorCode = 0x21
	CodeWordCount           ErrorCode = 0x22
	CodeNeedsCheckout       ErrorCode = 0x23
	CodeAlreadyPending      ErrorCode = 0x24
	CodeWrongConfirmation   ErrorCode = 0x25
	CodeMissingConfirmation ErrorCode = 0x26
	CodeNothingPending      ErrorCode = 0x27
	CodeConfirmationTimeout ErrorCode = 0x28
	CodeTimeTooShort        ErrorCode = 0x2c
	CodeTimeTooLong         ErrorCode = 0x2d
	CodeCheckoutRefused     ErrorCode = 0x30
	CodeActuator            ErrorCode = 0x40
	CodeActuatorBusy        ErrorCode = 0x41
	CodeSMAStopped          ErrorCode = 0x42
	CodeWPAStopped          ErrorCode = 0x43
	CodeSMAZeroTime         ErrorCode = 0x44
	CodeWPAZeroTime         ErrorCode = 0x45
	CodeWPASwitchActive     ErrorCode = 0x46
	CodeDoorFailed          ErrorCode = 0x48
	CodeAcquireSafety       ErrorCode = 0x51
	CodeAcquireBusy         ErrorCode = 0x52
	CodeAcquireMode         ErrorCode = 0x53
	CodeAcquireDoor         ErrorCode = 0x54
	CodeDataStart           ErrorCode = 0x60
	CodeDataLength          ErrorCode = 0x61
	CodeDataBlock           ErrorCode = 0x62
	CodeAcquisitionStart    ErrorCode = 0x63
	CodeAcquisitionLength   ErrorCode = 0x64
	CodeAcquisitionBlock    ErrorCode = 0x65
	CodeCodeStart           ErrorCode = 0x66
	CodeCodeLength          ErrorCode = 0x67
	CodeCodeBlock           ErrorCode = 0x68
	CodeEEPROMStart         ErrorCode = 0x69
	CodeEEPROMLength        ErrorCode = 0x6a
	CodeEEPROMBlock         ErrorCode = 0x6b
	CodeMemoryType          ErrorCode = 0x6c
	CodeZeroLength          ErrorCode = 0x6d
	CodeCheckBusy           ErrorCode = 0x70
	CodeDumpBusy            ErrorCode = 0x71
	CodeDumpHalted          ErrorCode = 0x72
	CodeLoadTooLong         ErrorCode = 0x73
	CodeLoadIntoCode        ErrorCode = 0x74
	CodeLoadFromEEPROM      ErrorCode = 0x75
	CodeSlowTaskBusy        ErrorCode = 0x76
	CodeLoadStraddles       ErrorCode = 0x77
	CodeLoadReadback        ErrorCode = 0x78
	CodeDumpStopped         ErrorCode = 0x79
	CodeHVCommandTooHigh    ErrorCode = 0x80
	CodeHVOffInRamp         ErrorCode = 0x81
	CodeHVLevelTooHigh      ErrorCode = 0x82
	CodeHVRampStopped       ErrorCode = 0x83
	CodeStimStillOn         ErrorCode = 0x88
	CodeStimStillOff        ErrorCode = 0x89
	CodeHeater              ErrorCode = 0x90
	CodeRequest             ErrorCode = 0x98
	CodeRestartMemory       ErrorCode = 0x99
	CodeHistogramSync       ErrorCode = 0xa0
	CodePixelListSync       ErrorCode = 0xa1
	CodeHistogramClear      ErrorCode = 0xa2
	CodePixelListClear      ErrorCode = 0xa3
	CodeHistogramStart      ErrorCode = 0xa4
	CodePixelListStart      ErrorCode = 0xa5
	CodeAcquireTimeout      ErrorCode = 0xa6
	CodeParamIndex          ErrorCode = 0xb0
	CodeParamReadback       ErrorCode = 0xb1
	CodeStoreReadback1      ErrorCode = 0xb2
	CodeStoreReadback2      ErrorCode = 0xb3
	CodeStoreReadback3      ErrorCode = 0xb4
	CodeStoreNeedsPROM      ErrorCode = 0xb5
	CodeTableSource         ErrorCode = 0xb6
	CodeCopy1Differs        ErrorCode = 0xb7
	CodeCopy2Differs        ErrorCode = 0xb8
	CodeCopy3Differs        ErrorCode = 0xb9
	CodeAllCopiesDiffer     ErrorCode = 0xba
	CodeEEPROMWriteTooLong  ErrorCode = 0xc0
	CodeEEPROMReadTooLong   ErrorCode = 0xc1
	CodeTestBusy            ErrorCode = 0xd0
	CodeEEPROMChecksum1     ErrorCode = 0xd1
	CodeEEPROMChecksum2     ErrorCode = 0xd2
	CodeEEPROMChecksum3     ErrorCode = 0xd3
	CodeEEPROMChecksum4     ErrorCode = 0xd4
	CodeNextLogSlot         ErrorCode = 0xf8
	CodeNoneSinceReset      ErrorCode = 0xfd
	CodeNoneSinceStart      ErrorCode = 0xfe
)

var codeTable = [256]struct{ name, meaning string }{
	0x00: {"ecUNUSED_00", "not used"},
	0xff: {"ecUNUSED_FF", "not used"},

	CodeFrameChecksum1:      {"ecINCORRECT_ITF_CHECKSUM_1", "frame checksum is wrong on channel 1"},
	CodeFrameChecksum2:      {"ecINCORRECT_ITF_CHECKSUM_2", "frame checksum is wrong on channel 2"},
	CodeFrameType1:          {"ecUNSUPPORTED_ITF_MESSAGE_TYPE_1", "frame type is not time or command on channel 1"},
	CodeFrameType2:          {"ecUNSUPPORTED_ITF_MESSAGE_TYPE_2", "frame type is not time or command on channel 2"},
	CodeFrameTooLong1:       {"ecTOO_LARGE_ITF_CMD_PACKAGE_1", "frame is too long on channel 1"},
	CodeFrameTooLong2:       {"ecTOO_LARGE_ITF_CMD_PACKAGE_2", "frame is too long on channel 2"},
	CodeFrameCut1:           {"ecTOO_SHORT_ITF_CMD_PACKAGE_1", "frame did not end in time on channel 1"},
	CodeFrameCut2:           {"ecTOO_SHORT_ITF_CMD_PACKAGE_2", "frame did not end in time on channel 2"},
	CodeFirstSync1:          {"ecINCORRECT_1ST_ITF_SYNC_BYTE_1", "first sync byte is wrong on channel 1"},
	CodeFirstSync2:          {"ecINCORRECT_1ST_ITF_SYNC_BYTE_2", "first sync byte is wrong on channel 2"},
	CodeSecondSync1:         {"ecINCORRECT_2ND_ITF_SYNC_BYTE_1", "second sync byte is wrong on channel 1"},
	CodeSecondSync2:         {"ecINCORRECT_2ND_ITF_SYNC_BYTE_2", "second sync byte is wrong on channel 2"},
	CodeThirdSync1:          {"ecINCORRECT_3RD_ITF_SYNC_BYTE_1", "third sync byte is wrong on channel 1"},
	CodeThirdSync2:          {"ecINCORRECT_3RD_ITF_SYNC_BYTE_2", "third sync byte is wrong on channel 2"},
	CodeFrameWaiting:        {"ecITF_ERROR_WAITING_1_2", "frame error while listening on both channels"},
	CodeBufferOverflow1:     {"ecTC_BUFFER_OVERFLOW_1", "receive buffer overflowed on channel 1"},
	CodeBufferOverflow2:     {"ecTC_BUFFER_OVERFLOW_2", "receive buffer overflowed on channel 2"},
	CodeFlushFailed1:        {"ecRX_FLUSH_FAILED_1", "receiver could not be emptied on channel 1"},
	CodeFlushFailed2:        {"ecRX_FLUSH_FAILED_2", "receiver could not be emptied on channel 2"},
	CodeTelemetryMissed:     {"ecTM_TRANSFER_MISSED", "a telemetry transfer was missed"},
	CodeTelemetryFailed:     {"ecTM_TRANSFER_ERROR", "a telemetry transfer failed"},
	CodeCommandLength:       {"ecIMPROPER_LENGTH_FOR_COMMAND", "message has the wrong size for its op-code"},
	CodeUnknownCommand:      {"ecUNKNOWN_UNRECOGNIZED_TELECOMMAND", "op-code is unknown"},
	CodeWordCount:           {"ecWRONG_NUMBER_OF_COMMAND_WORDS", "word count disagrees with the size of the message"},
	CodeNeedsCheckout:       {"ecCOMMAND_NOT_IN_SAFE_STATE", "command needs CHECKOUT"},
	CodeAlreadyPending:      {"ecALREADY_CRITICAL_COMMAND_PENDING", "a critical command came while another waited"},
	CodeWrongConfirmation:   {"ecINCORRECT_CONFIRM_CRITICAL", "opcode is not that of a waiting critical command"},
	CodeMissingConfirmation: {"ecMISSING_CONFIRM_CRITICAL", "another command came in place of the confirmation"},
	CodeNothingPending:      {"ecNO_CRITICAL_COMMAND_PENDING", "no critical command waits"},
	CodeConfirmationTimeout: {"ecCRITICAL_COMMAND_TIMEOUT", "no confirmation came in time"},
	CodeTimeTooShort:        {"ecTIME_MESSAGE_TOO_SHORT", "time message is too short"},
	CodeTimeTooLong:         {"ecTIME_MESSAGE_TOO_LONG", "time message is too long"},
	CodeCheckoutRefused:     {"ecFAILED_TO_CHANGE_TO_CHECKOUT", "the safety time-out holds the instrument in SAFE"},
	CodeActuator:            {"ecINCORRECT_ACTUATOR_IDENT_NUMBER", "actuator is not 0 to 5 or 7 to 12"},
	CodeActuatorBusy:        {"ecACTUATOR_CONTROLLER_TASK_BUSY", "another actuator is being driven"},
	CodeSMAStopped:          {"ecSMA_CONTROL_TERMINATED", "an alloy actuator was stopped early"},
	CodeWPAStopped:          {"ecWPA_CONTROL_TERMINATED", "the wax pellet actuator was stopped early"},
	CodeSMAZeroTime:         {"ecSMA_ZERO_DURATION_ACTIVATION", "the alloy actuators' drive time is zero"},
	CodeWPAZeroTime:         {"ecWPA_ZERO_DURATION_ACTIVATION", "the wax pellet actuator's time-out is zero"},
	CodeWPASwitchActive:     {"ecWPA_SWITCH_ENABLED_AND_ACTIVE", "the wax pellet actuator is already at full stroke"},
	CodeDoorFailed:          {"ecCOMMANDED_DOOR_MOVE_FAILED", "the aperture door did not arrive"},
	CodeAcquireSafety:       {"ecNO_ACQ_START_SAFETY_PENDING", "the safety time-out forbids an acquisition"},
	CodeAcquireBusy:         {"ecNO_ACQ_START_SLOW_TASK_BUSY", "the slow task is too busy to acquire"},
	CodeAcquireMode:         {"ecNO_ACQ_START_WRONG_TEST_PARAM", "mode_select is above 6"},
	CodeAcquireDoor:         {"ecNO_ACQ_START_WRONG_DOOR_PARAM", "apdoor_position is not 0 or 1"},
	CodeDataStart:           {"ecDATAMEM_START_TOO_LARGE", "start_address is outside data memory"},
	CodeDataLength:          {"ecDATAMEM_LENGTH_TOO_LARGE", "length is more than data memory holds"},
	CodeDataBlock:           {"ecDATAMEM_INCORRECT_BLOCK_SIZE", "block runs past the end of data memory"},
	CodeAcquisitionStart:    {"ecACQMEM_START_TOO_LARGE", "start_address is outside acquisition memory"},
	CodeAcquisitionLength:   {"ecACQMEM_LENGTH_TOO_LARGE", "length is more than acquisition memory holds"},
	CodeAcquisitionBlock:    {"ecACQMEM_INCORRECT_BLOCK_SIZE", "block runs past the end of acquisition memory"},
	CodeCodeStart:           {"ecCODEMEM_START_TOO_LARGE", "start_address is outside code memory"},
	CodeCodeLength:          {"ecCODEMEM_LENGTH_TOO_LARGE", "length is more than code memory holds"},
	CodeCodeBlock:           {"ecCODEMEM_INCORRECT_BLOCK_SIZE", "block runs past the end of code memory"},
	CodeEEPROMStart:         {"ecEEPROM_MEM_START_TOO_LARGE", "start_address is outside the EEPROM page"},
	CodeEEPROMLength:        {"ecEEPROM_MEM_LENGTH_TOO_LARGE", "length is more than an EEPROM page holds"},
	CodeEEPROMBlock:         {"ecEEPROM_MEM_INCORRECT_BLOCK_SIZE", "block runs past the end of the EEPROM page"},
	CodeMemoryType:          {"ecMEMORY_INCORRECT_MEMORY_TYPE", "memory_type is not 0x50 to 0x56"},
	CodeZeroLength:          {"ecZERO_LENGTH_MEM_BLOCK", "length is zero"},
	CodeCheckBusy:           {"ecNO_MEMCHECK_START_SLOW_TASK_BUSY", "the slow task is too busy to check memory"},
	CodeDumpBusy:            {"ecNO_MEMDUMP_START_SLOW_TASK_BUSY", "the slow task is too busy to dump memory"},
	CodeDumpHalted:          {"ecMEMDUMP_HALTED_NO_CHECKOUT_STATE", "a dump was halted on leaving CHECKOUT"},
	CodeLoadTooLong:         {"ecNO_MEMLOAD_LENGTH_ABOVE_128", "length of a load is above 128"},
	CodeLoadIntoCode:        {"ecNO_MEMLOAD_INTO_CODE_PROM", "code memory cannot be loaded"},
	CodeLoadFromEEPROM:      {"ecNO_EEPROM_LOAD_EXECUTING_EEPROM", "EEPROM cannot be loaded while code runs from it"},
	CodeSlowTaskBusy:        {"ecSLOW_TASK_BUSY", "the slow task is busy"},
	CodeLoadStraddles:       {"ecNO_MEMLOAD_BLOCK_STRADDLES_128", "an EEPROM load crosses a multiple of 128"},
	CodeLoadReadback:        {"ecMEMORY_LOAD_READBACK_MISMATCH", "loaded memory reads back differently"},
	CodeDumpStopped:         {"ecMEMORY_DUMP_TERMINATED", "a dump ended early"},
	CodeHVCommandTooHigh:    {"ecHV_COMMANDED_ABOVE_MAXIMUM_LIMIT", "hv_level is above the parameter HvMaxHvSet"},
	CodeHVOffInRamp:         {"ecHVPS_OFF_BEFORE_RAMPUP_COMPLETE", "high voltage was turned off during a ramp"},
	CodeHVLevelTooHigh:      {"ecHV_LEVEL_SET_ABOVE_MAXIMUM_LIMIT", "the wanted high voltage is above the parameter HvMaxHvSet"},
	CodeHVRampStopped:       {"ecHV_RAMPUP_TERMINATED", "a high-voltage ramp ended early"},
	CodeStimStillOn:         {"ecSTIM_NOT_DEACTIVATED", "the stimulator did not turn off"},
	CodeStimStillOff:        {"ecSTIM_NOT_ACTIVATED", "the stimulator did not turn on"},
	CodeHeater:              {"ecINCORRECT_HEATER_IDENTIFICATION", "heater is not 1 or 2"},
	CodeRequest:             {"ecINCORRECT_REQUEST_STARTMASK", "request is not 0 or 1"},
	CodeRestartMemory:       {"ecINCORRECT_MEMORY_TYPE_FOR_RESTART", "code_memory is not an EEPROM page or the PROM"},
	CodeHistogramSync:       {"ecSYNCED_HISTO_ACQUISITION_FAILED", "a histogram acquisition failed to start on the pulse"},
	CodePixelListSync:       {"ecSYNCED_PIXEL_ACQUISITION_FAILED", "a pixel list acquisition failed to start on the pulse"},
	CodeHistogramClear:      {"ecCLEAR_HISTO_ACQUISITION_FAILED", "a histogram acquisition failed to clear its memory"},
	CodePixelListClear:      {"ecCLEAR_PIXEL_ACQUISITION_FAILED", "a pixel list acquisition failed to clear its memory"},
	CodeHistogramStart:      {"ecSTART_HISTO_ACQUISITION_FAILED", "a histogram acquisition failed in its start-up"},
	CodePixelListStart:      {"ecSTART_PIXEL_ACQUISITION_FAILED", "a pixel list acquisition failed in its start-up"},
	CodeAcquireTimeout:      {"ecACQUISITION_TIMEOUT_OCCURRED", "an acquisition reached its time-out"},
	CodeParamIndex:          {"ecPARAMETER_INDEX_OUT_OF_RANGE", "parameter_index is above 70"},
	CodeParamReadback:       {"ecPARAMETER_READBACK_FAILED", "a parameter reads back differently"},
	CodeStoreReadback1:      {"ecSTORE_PARAMS_READBACK_FAILED_1", "stored parameter copy 1 reads back differently"},
	CodeStoreReadback2:      {"ecSTORE_PARAMS_READBACK_FAILED_2", "stored parameter copy 2 reads back differently"},
	CodeStoreReadback3:      {"ecSTORE_PARAMS_READBACK_FAILED_3", "stored parameter copy 3 reads back differently"},
	CodeStoreNeedsPROM:      {"ecSTORE_PARAMS_ONLY_WHEN_EXEC_PROM", "parameters can be stored only while code runs from PROM"},
	CodeTableSource:         {"ecINCORRECT_TABLE_FOR_PARAM_LOAD", "table_source is not 0 to 3 or 17"},
	CodeCopy1Differs:        {"ecLOAD_PARAM_TABLE_1_MISMATCH", "parameter copy 1 was outvoted"},
	CodeCopy2Differs:        {"ecLOAD_PARAM_TABLE_2_MISMATCH", "parameter copy 2 was outvoted"},
	CodeCopy3Differs:        {"ecLOAD_PARAM_TABLE_3_MISMATCH", "parameter copy 3 was outvoted"},
	CodeAllCopiesDiffer:     {"ecLOAD_PARAM_ALL_DIFFERENT", "all three copies of a parameter differ"},
	CodeEEPROMWriteTooLong:  {"ecTOO_MANY_BYTES_FOR_EEPROM_WRITE", "an internal EEPROM write was too long"},
	CodeEEPROMReadTooLong:   {"ecTOO_MANY_BYTES_FOR_EEPROM_READ", "an internal EEPROM read was too long"},
	CodeTestBusy:            {"ecNO_TEST_START_SLOW_TASK_BUSY", "the slow task is too busy to run a self-test"},
	CodeEEPROMChecksum1:     {"ecEEPROM1_CHECKSUM_MISMATCH", "EEPROM page 1 fails its checksum"},
	CodeEEPROMChecksum2:     {"ecEEPROM2_CHECKSUM_MISMATCH", "EEPROM page 2 fails its checksum"},
	CodeEEPROMChecksum3:     {"ecEEPROM3_CHECKSUM_MISMATCH", "EEPROM page 3 fails its checksum"},
	CodeEEPROMChecksum4:     {"ecEEPROM4_CHECKSUM_MISMATCH", "EEPROM page 4 fails its checksum"},
	CodeNextLogSlot:         {"ecNEXT_ERROR_LOG_SLOT", "no error: the next entry of the error log goes here"},
	CodeNoneSinceReset:      {"ecNO_ERROR_RESET", "no error since LARSTTCSTAT"},
	CodeNoneSinceStart:      {"ecNO_ERROR_INITIAL", "no error since start-up"},
}
