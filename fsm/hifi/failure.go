package hifi

import (
	"iter"
	"strings"

	"github.com/tmtc/tmtc/internal/enum"
)

// A Detector is who notices a symptom.
type Detector uint8

// The detectors.
const (
	UnknownDetector Detector = iota // not legible in the manual
	ICC                             // the instrument control centre
	ESOC                            // the mission operations centre
	CDMS                            // the spacecraft's data system
)

var detectorNames = [...]string{"unknown", "ICC", "ESOC", "CDMS"}

// String returns the detector's abbreviation.
func (d Detector) String() string { return enum.Name(detectorNames[:], "detector", d) }

// A Compensation is a way to work around a failure.
type Compensation uint8

// The compensations.
const (
	NoCompensation Compensation = iota
	RedundantICU                // switch to the redundant ICU
	RedundantLaser              // switch to the redundant laser
	BusB                        // switch to bus B
	NextReadout                 // nothing: the next read-out should be right
)

var compensationNames = [...]string{"none", "redundant-icu", "redundant-laser", "bus-b", "next-readout"}

// String returns the compensation's name in lower case.
func (c Compensation) String() string { return enum.Name(compensationNames[:], "compensation", c) }

// A Failure is a row of table 8.3-1. A symptom with several causes has several
// rows, and it takes analysis to choose among them.
type Failure struct {
	Symptom      string
	DetectedBy   Detector
	Compensation Compensation

	// Inferred marks a row from the table's second page, whose columns came apart
	// in the scan. Its symptom and compensation are paired by their order.
	Inferred bool
}

// Failures yields the rows in whose symptom each word of query starts a word, in
// any case. The empty query matches them all.
func Failures(query string) iter.Seq[Failure] {
	return func(yield func(Failure) bool) {
		for _, f := range failures {
			if matches(f.Symptom, query) && !yield(f) {
				return
			}
		}
	}
}

func matches(symptom, query string) bool {
	symptom = " " + strings.ToLower(symptom)
	for word := range strings.FieldsSeq(strings.ToLower(query)) {
		if !strings.Contains(symptom, " "+word) {
			return false
		}
	}
	return true
}

// Rows that the scan shows twice alike are given once.
var failures = [...]Failure{
	{"loss of image quality", ICC, NoCompensation, false},
	{"anomalous calibrator temperature", ESOC, NoCompensation, false},
	{"no science data", ICC, RedundantICU, false},
	{"no science data", ICC, NoCompensation, false},
	{"no science data from WBS", ICC, RedundantLaser, false},
	{"no HK from FCU", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from FCU", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from FCU", ESOC, NoCompensation, false},
	{"anomalous HK values", ESOC, RedundantICU, false},
	{"anomalous HK values", ESOC, NoCompensation, false},
	{"anomalous science data", ICC, RedundantICU, false},
	{"anomalous science data", ICC, NoCompensation, false},
	{"anomalous calibrator data", ICC, RedundantICU, false},
	{"no HK from HRS-H", ICC, RedundantICU, false},
	{"no HK from HRS-H", ESOC, NoCompensation, false},
	{"anomalous science data from HRS", ICC, NoCompensation, false},
	{"no science data from HRS", ICC, NoCompensation, false},
	{"no science data from HRS when switched over", ICC, NoCompensation, false},
	{"no TM data from HIFI", CDMS, RedundantICU, false},
	{"no TM data from HIFI", CDMS, BusB, false},
	{"primary power: current is 0 A", ESOC, RedundantICU, false},
	{"primary power: LCL tripped", ESOC, RedundantICU, false},
	{"no HK data from HIFI", ESOC, RedundantICU, false},
	{"no science or HK data from HRS and WBS", ICC, RedundantICU, false},
	{"unable to start up", ESOC, RedundantICU, false},
	{"no or anomalous TM data from HIFI", ESOC, RedundantICU, false},
	{"anomalous TM data from HIFI", UnknownDetector, NoCompensation, false},
	{"no HK from LCU", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from HRH", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from HRV", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from WEH", ESOC, RedundantICU, false},
	{"no HK or anomalous HK from WEV", ESOC, RedundantICU, false},
	{"no HK or science data from HRH", ESOC, RedundantICU, false},
	{"no HK or science data from HRV", ESOC, RedundantICU, false},

	{"no HK or science data from WEH", UnknownDetector, RedundantICU, true},
	{"no HK or science data from WEV", UnknownDetector, RedundantICU, true},
	{"anomalous HK value", UnknownDetector, RedundantICU, true},
	{"anomalous HK value", UnknownDetector, NextReadout, true},
	{"anomalous bias setting", UnknownDetector, RedundantICU, true},
	{"no HK from LSU", UnknownDetector, RedundantICU, true},
	{"anomalous HK from LCU", UnknownDetector, RedundantICU, true},
	{"no lock read-out", UnknownDetector, RedundantICU, true},
	{"no power fault monitor", UnknownDetector, RedundantICU, true},
	{"no frequency fault monitor", UnknownDetector, RedundantICU, true},
	{"no temperature read-out", UnknownDetector, RedundantICU, true},
	{"no science data", UnknownDetector, NoCompensation, true},
	{"no temperature control during commissioning", UnknownDetector, RedundantICU, true},
	{"no HK from WBS-H", UnknownDetector, RedundantICU, true},
	{"no HK from WBS-H", UnknownDetector, NoCompensation, true},
	{"no HK or anomalous HK from WBS", UnknownDetector, NoCompensation, true},
	{"anomalous calibration data", UnknownDetector, NoCompensation, true},
	{"anomalous temperature", UnknownDetector, NoCompensation, true},
}
