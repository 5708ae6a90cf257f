package lat

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/timecode"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestState(t *testing.T) {
	// Worked out from the layout.
	const common = "00000001 00000002 0017 00000101 07 09 01 00 01 02 06 2d"
	short := State{Count: 5, Time: Time{1, 2}, Action: ActionCalibrationAbort, Status: 0x101, Mode: ModeToOSAA, Virtual: 9, SAA: true,
		LDF: TaskRunning, LPA: TaskStopping, ToO: ToOActive | ToOStarted, ARR: ARRReady | ARRPending | 3<<2}
	long := short
	long.Long, long.ToOSeconds, long.ARRSeconds, long.GBM, long.HV, long.GBMSeconds = true, 10, 11, GBMInterruptAllowed, HVAllowed, 12
	for s, hex := range map[State]string{short: "0b0f c005 0015" + common, long: "0b0f c005 0025" + common + "0000000a 0000000b 04 01 0000 0000000c"} {
		want := testkit.Hex(t, hex)
		if got, err := testkit.Append(t, s.AppendBinary); !bytes.Equal(got, want) {
			t.Errorf("%x, %v; want %x", got, err, want)
		}
		back, buf := long, make([]byte, 0, LongStateLen)
		testkit.NoAlloc(t, func() {
			s.AppendBinary(buf)
			if err := back.UnmarshalBinary(want); back != s || err != nil {
				t.Errorf("read as %+v, %v", back, err)
			}
		})
		fields := describe(t, want)
		for _, part := range []string{"action=calibration-abort status=failure mode=too-saa virtual_mode=9", "saa=true lci=idle ldf=running lpa=stopping",
			"too_started=true too_active=true too_ready=false", "arr_pending=true arr_burst=3 arr_active=false arr_ready=true"} {
			if !strings.Contains(fields, part) {
				t.Errorf("%s lacks %s", fields, part)
			}
		}
	}

	good, _ := short.AppendBinary(nil)
	with := func(at int, v byte) []byte { b := slices.Clone(good); b[at] = v; return b }
	for want, b := range map[error][]byte{errNotState: with(1, 0x10), errStateLen: with(5, 20), errNotWhole: with(2, 0), errSAA: with(22, 2)} {
		testkit.NoAlloc(t, func() {
			if err := new(State).UnmarshalBinary(b); err != want {
				t.Errorf("%v, want %v", err, want)
			}
		})
	}
	if new(State).UnmarshalBinary(good[:9]) == nil || second(State{HV: 1}.AppendBinary(nil)) != errShortState || second(State{Count: 1 << 14}.AppendBinary(nil)) == nil {
		t.Error("a bad state is accepted")
	}
}

func TestTime(t *testing.T) {
	for lat, want := range map[Time]string{
		{327356660, 0}: "2011-05-17T20:24:18Z", {0, 999999}: "2001-01-01T00:00:00.999999Z", {157766400, 1}: "2005-12-31T23:59:60.000001Z",
	} {
		d, err := lat.Date(nil)
		if back, _ := TimeOf(d, nil); d.String() != want || err != nil || back != lat {
			t.Errorf("%v is %v, %v, and back %v", lat, d, err, back)
		}
	}
	if second(Time{0, 1e6}.Date(nil)) != errMicros || second(TimeOf(timecode.Date{Day: 70000}, nil)) != errTimeRange || second(TimeOf(timecode.Date{}, nil)) == nil {
		t.Error("a bad time is accepted")
	}
}

func TestNames(t *testing.T) {
	got := fmt.Sprint(GNCZenithPoint, GNCMode(8), ARREnabled|XBandOn|0x80, GPSSource, ActionReboot, ActionNonSAAConfigure, ActionShedEnd, Action(6), Status(2), ModeOff,
		ToOReady, ARRActive, ARRFlags(4), ARRFlags(0x3c), GBMFlags(7), HVAllowed, KindFloat)
	if want := "zenith-point gnc-mode(8) x-band-on,arr-enabled,0x80 gps-source reboot non-saa-configure shed-end action(6) success off " +
		"ready active burst=1 pending,burst=7 repoint-allowed,interrupt-allowed,0x2 allowed float"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
