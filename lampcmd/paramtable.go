package lampcmd

// The fields of the parameter file (table 30). Those of one bit are true when 1.
const (
	ParamHVAuto             Param = iota // the terminator sensors limit the high voltage
	ParamDoorAuto                        // the terminator sensors move the aperture door
	ParamDoorEnable                      // entering SAFE closes the aperture door
	ParamWPASensorEnable                 // the stroke switch stops the wax pellet actuator
	ParamChannelDisable                  // 1 or 3 disables command channel 1, and 2 channel 2
	ParamGratingSensor                   // the grating heaters follow the second sensor
	ParamGratingHeater1                  // grating heater 1 may be used
	ParamGratingHeater2                  // grating heater 2 may be used
	ParamMirrorSensor                    // the mirror heaters follow the second sensor
	ParamMirrorHeater1                   // mirror heater 1 may be used
	ParamMirrorHeater2                   // mirror heater 2 may be used
	ParamCriticalTimeout                 // seconds to wait for a confirmation; at least 5 are used
	ParamChannelMaxErrors                // errors allowed on a command channel; 0 is no limit
	ParamWPATimeout                      // longest drive of the wax pellet actuator, in 10 s
	ParamSMATime                         // drive of an alloy actuator, in 5 ms
	ParamDoorTime                        // drive of the aperture door, in 0.1 s
	ParamReport                          // the byte that housekeeping reports; 255 is each in turn
	ParamReportSample                    // packets for each byte reported in turn
	ParamBoard                           // the board number in housekeeping
	ParamStimEnable                      // an acquisition turns the stimulator on
	ParamHV1Enable                       // high-voltage supply 1 may be used
	ParamHV2Enable                       // high-voltage supply 2 may be used
	ParamDiscriminator                   // discriminator level, in DAC counts
	ParamHVLevel                         // high voltage of an acquisition, in DAC counts
	ParamHVStepSize                      // below 16, counts a step; else a step is 16/n of what remains
	ParamHVStepTime                      // seconds between steps of the ramp
	ParamHVSafeLevel                     // high voltage in the light, in DAC counts
	ParamHackRate                        // a time hack every 2^n ticks of 4 ms, n from 0 to 7
	ParamExposure                        // seconds in a histogram exposure
	ParamAcquireTimeout                  // longest acquisition, in seconds
	ParamHotSegment1                     // masked area 1: row/4 in the top 3 bits, column/32 below
	ParamHotSegment2                     // masked area 2: row/4 in the top 3 bits, column/32 below
	ParamHotSegment3                     // masked area 3: row/4 in the top 3 bits, column/32 below
	ParamHotSegment4                     // masked area 4: row/4 in the top 3 bits, column/32 below
	ParamHotSegment5                     // masked area 5: row/4 in the top 3 bits, column/32 below
	ParamHotSegment6                     // masked area 6: row/4 in the top 3 bits, column/32 below
	ParamHotSegment7                     // masked area 7: row/4 in the top 3 bits, column/32 below
	ParamHotSegment8                     // masked area 8: row/4 in the top 3 bits, column/32 below
	ParamLTSAOffset                      // taken from terminator sensor A's reading
	ParamLTSBOffset                      // taken from terminator sensor B's reading
	ParamLTSAGain                        // bits that A's reading is then shifted right
	ParamLTSBGain                        // bits that B's reading is then shifted right
	ParamLTSADark                        // A is dark below this
	ParamLTSBDark                        // B is dark below this
	ParamLTSALight                       // A is light above this
	ParamLTSBLight                       // B is light above this
	ParamLTSDarkMode                     // truth table that requests dark, indexed by A + 2B
	ParamLTSLightMode                    // truth table that requests light, indexed by A + 2B
	ParamLTSDarkDelay                    // requests in a row, 0.1 s apart, that make it dark
	ParamLTSLightDelay                   // requests in a row, 0.1 s apart, that make it light
	ParamLTSMaxCycles                    // most changes to light in one acquisition
	ParamMaxCountRate                    // highest safe count rate, in Hz
	ParamHVLowSafety                     // set point above which read-backs must follow it
	ParamDACToADC                        // MCP read-back for a set point of 240
	ParamHVMaxSet                        // highest set point, in DAC counts
	ParamMCPTolerance                    // how far the MCP read-back may stray, in ADC counts
	ParamMCPFailCount                    // bad MCP samples in a row that trip the check
	ParamMaxStrip                        // highest summed strip current, in ADC counts
	ParamStripFailCount                  // bad strip samples in a row that trip the check
	ParamMinAnode                        // lowest anode voltage, in ADC counts
	ParamMaxAnode                        // highest anode voltage, in ADC counts
	ParamAnodeFailCount                  // bad anode samples in a row that trip the check
	ParamMaxMirror1Temp                  // limit of the first mirror sensor, in ADC counts
	ParamMaxMirror2Temp                  // limit of the second mirror sensor
	ParamMaxGrating1Temp                 // limit of the first grating sensor
	ParamMaxGrating2Temp                 // limit of the second grating sensor
	ParamMaxElectronicsTemp              // limit of the electronics sensor
	ParamMaxDetectorTemp                 // limit of the detector housing sensor
	ParamTempMask                        // a bit for each of those six that is not checked
	ParamSafetyMask                      // a bit for each safety check that is masked; 0x80 overrides all
	ParamSafetyTimeout                   // seconds in SAFE after a safety condition ends
	ParamDebug                           // what the debug bytes of housekeeping hold
	ParamModifications                   // how often the file has been stored
)

var paramTable = [...]paramEntry{
	// name, first byte, lowest bit, bits, default, hard-coded
	ParamHVAuto:             {"HvpsAuto", 0, 6, 1, 1, 1},
	ParamDoorAuto:           {"DoorAuto", 0, 5, 1, 0, 0},
	ParamDoorEnable:         {"DoorEnable", 0, 4, 1, 1, 1},
	ParamWPASensorEnable:    {"WpaSensorEnable", 0, 2, 1, 1, 1},
	ParamChannelDisable:     {"TcDisable", 0, 0, 2, 0, 0},
	ParamGratingSensor:      {"HtrSenseGrating", 1, 6, 1, 0, 0},
	ParamGratingHeater1:     {"GratingHtr1Enable", 1, 5, 1, 1, 1},
	ParamGratingHeater2:     {"GratingHtr2Enable", 1, 4, 1, 1, 1},
	ParamMirrorSensor:       {"HtrSenseMirror", 1, 2, 1, 0, 0},
	ParamMirrorHeater1:      {"MirrorHtr1Enable", 1, 1, 1, 1, 1},
	ParamMirrorHeater2:      {"MirrorHtr2Enable", 1, 0, 1, 1, 1},
	ParamCriticalTimeout:    {"CriticalTimeout", 2, 0, 8, 30, 30},
	ParamChannelMaxErrors:   {"TcMaxError", 3, 0, 8, 5, 5},
	ParamWPATimeout:         {"WpaTimeout", 4, 0, 8, 20, 20},
	ParamSMATime:            {"TiNiControl", 5, 0, 8, 14, 14},
	ParamDoorTime:           {"DoorControl", 6, 0, 8, 18, 18},
	ParamReport:             {"ReportParam", 7, 0, 8, 255, 255},
	ParamReportSample:       {"ReportSample", 8, 0, 8, 1, 1},
	ParamBoard:              {"HwVersionId", 9, 0, 4, 3, 7},
	ParamStimEnable:         {"StimEnable", 10, 0, 1, 1, 1},
	ParamHV1Enable:          {"Hvps1Enable", 11, 1, 1, 1, 0},
	ParamHV2Enable:          {"Hvps2Enable", 11, 0, 1, 1, 0},
	ParamDiscriminator:      {"Discriminator", 12, 0, 8, 89, 43},
	ParamHVLevel:            {"HvLevel", 13, 0, 8, 175, 175},
	ParamHVStepSize:         {"HvStepSize", 14, 0, 8, 55, 55},
	ParamHVStepTime:         {"HvStepTime", 15, 0, 8, 6, 6},
	ParamHVSafeLevel:        {"HvSafeLevel", 16, 0, 8, 118, 118},
	ParamHackRate:           {"PixelListHack", 17, 0, 8, 0, 0},
	ParamExposure:           {"HistoExpDuration", 18, 0, 16, 100, 100},
	ParamAcquireTimeout:     {"AcqTimeout", 20, 0, 16, 7000, 7000},
	ParamHotSegment1:        {"HotSeg1", 22, 0, 8, 0, 0},
	ParamHotSegment2:        {"HotSeg2", 23, 0, 8, 0, 0},
	ParamHotSegment3:        {"HotSeg3", 24, 0, 8, 0, 0},
	ParamHotSegment4:        {"HotSeg4", 25, 0, 8, 0, 0},
	ParamHotSegment5:        {"HotSeg5", 26, 0, 8, 0, 0},
	ParamHotSegment6:        {"HotSeg6", 27, 0, 8, 0, 0},
	ParamHotSegment7:        {"HotSeg7", 28, 0, 8, 0, 0},
	ParamHotSegment8:        {"HotSeg8", 29, 0, 8, 0, 0},
	ParamLTSAOffset:         {"LtsAOffset", 30, 0, 16, 0, 0},
	ParamLTSBOffset:         {"LtsBOffset", 32, 0, 16, 0, 0},
	ParamLTSAGain:           {"LtsAGain", 34, 0, 4, 6, 6},
	ParamLTSBGain:           {"LtsBGain", 35, 0, 4, 6, 6},
	ParamLTSADark:           {"LtsADark", 36, 0, 8, 64, 64},
	ParamLTSBDark:           {"LtsBDark", 37, 0, 8, 64, 192},
	ParamLTSALight:          {"LtsALight", 38, 0, 8, 192, 64},
	ParamLTSBLight:          {"LtsBLight", 39, 0, 8, 192, 192},
	ParamLTSDarkMode:        {"LtsDarkMode", 40, 4, 4, 8, 8},
	ParamLTSLightMode:       {"LtsLightMode", 40, 0, 4, 14, 14},
	ParamLTSDarkDelay:       {"LtsDarkDelay", 41, 0, 8, 45, 45},
	ParamLTSLightDelay:      {"LtsLightDelay", 42, 0, 8, 5, 5},
	ParamLTSMaxCycles:       {"LtsMaxCycles", 43, 0, 8, 12, 12},
	ParamMaxCountRate:       {"MaxCountRate", 44, 0, 16, 15000, 15000},
	ParamHVLowSafety:        {"HvLowSafety", 46, 0, 8, 58, 58},
	ParamDACToADC:           {"DacAdcFactor", 47, 0, 8, 208, 208},
	ParamHVMaxSet:           {"HvMaxHvSet", 48, 0, 8, 184, 184},
	ParamMCPTolerance:       {"HvMcpTol", 49, 0, 8, 4, 4},
	ParamMCPFailCount:       {"HvFailMcp", 50, 0, 8, 5, 5},
	ParamMaxStrip:           {"HvMaxStripI", 51, 0, 8, 188, 188},
	ParamStripFailCount:     {"HvFailStrip", 52, 0, 8, 5, 5},
	ParamMinAnode:           {"HvMinAnodeV", 53, 0, 8, 186, 186},
	ParamMaxAnode:           {"HvMaxAnodeV", 54, 0, 8, 199, 199},
	ParamAnodeFailCount:     {"HvFailAnode", 55, 0, 8, 5, 5},
	ParamMaxMirror1Temp:     {"MaxMir1Temp", 56, 0, 8, 220, 220},
	ParamMaxMirror2Temp:     {"MaxMir2Temp", 57, 0, 8, 220, 220},
	ParamMaxGrating1Temp:    {"MaxGrat1Temp", 58, 0, 8, 215, 215},
	ParamMaxGrating2Temp:    {"MaxGrat2Temp", 59, 0, 8, 215, 215},
	ParamMaxElectronicsTemp: {"MaxCdhTemp", 60, 0, 8, 224, 224},
	ParamMaxDetectorTemp:    {"MaxDetHTemp", 61, 0, 8, 215, 215},
	ParamTempMask:           {"TempMask", 62, 0, 8, 0, 0},
	ParamSafetyMask:         {"SafetyMask", 63, 0, 8, 0, 0},
	ParamSafetyTimeout:      {"SafetyTimeout", 64, 0, 16, 60, 60},
	ParamDebug:              {"DebugTest", 66, 0, 8, 2, 2},
	ParamModifications:      {"NumberOfModifications", 69, 0, 16, 0, 0},
}
