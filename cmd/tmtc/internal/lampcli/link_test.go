package lampcli

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	"github.com/tmtc/tmtc/lampcmd"
	"github.com/tmtc/tmtc/lamptm"
)

func vectors(t *testing.T) (exchange [][]byte, misprinted []byte) {
	return testkit.Vectors(t, "lamp-exchange.hex"), testkit.Vectors(t, "lamp-misprinted-dump.hex")[0]
}

func frameOf(kind itf.Type, data []byte) []byte {
	b, _ := itf.Append(nil, kind, data)
	return b
}

func TestLampSample(t *testing.T) {
	exchange, _ := vectors(t)
	if b, err := new(linkReader).Sample(); err != nil || !bytes.Equal(b, slices.Concat(exchange...)) {
		t.Errorf("the sample is not the manual's exchange: %v", err)
	}
	call(t, nil, "decode", "lamp", "-sample").Want(cli.StatusClean, "0 housekeeping count=12 seconds=1000012", "state=safe", "last=cycle",
		"ecNO_ERROR_INITIAL", "mirror a=-11.6°C", "discriminator=1.87V (159)", "fields=HvLevel", "147 time seconds=848639",
		"LAMEMDMP start_address=0x0000 length=512 memory_type=0x56 (code)", "opcode=0x6605 (LASTARTHISTGRM)")
	r := call(t, nil, "decode", "lamp", "-sample", "-json").Want(cli.StatusClean, `"housing":{"electronics":-1.1,"electronics_counts":116,`)
	if len(r.Objects()) != 7 {
		t.Errorf("%d records", len(r.Objects()))
	}
	call(t, nil, "stats", "lamp", "-sample", "-json").Want(cli.StatusClean,
		`{"frames":7,"frames_bad":0,"housekeeping":1,"dumps":0,"commands":5,"time_messages":1,`)
	call(t, nil, "stats", "lamp", "-sample", "-packets", "-json").Want(cli.StatusClean, `"housekeeping":1,`)
}

func TestLampDamageLosesNothingReadable(t *testing.T) {
	exchange, misprinted := vectors(t)
	call(t, misprinted, "decode", "lamp").Want(cli.StatusFaults, "state=checkout", "0 dump count=0", "frame_fault=", "data=022c27").
		Says("offset 0 (280 bytes)", "got 0x52, want 0x3c")
	call(t, misprinted, "stats", "lamp", "-json").Want(cli.StatusFaults, `"frames":1,"frames_bad":1,"housekeeping":1,"dumps":1,`, `"faults":1`)

	// Only the packets that a checksum vouches for are extracted.
	in := slices.Concat([]byte{0, 1}, misprinted[:200], exchange[0], misprinted, exchange[1][:12])
	want := string(slices.Concat(misprinted[10:132], exchange[0][10:], misprinted[10:132]))
	if r := call(t, in, "extract", "lamp").Want(cli.StatusFaults).Says("offset 2 (200 bytes)"); r.Out != want {
		t.Errorf("extracted % x", r.Out)
	}
	call(t, in, "stats", "lamp", "-json").Want(cli.StatusFaults, `"frames":4,"frames_bad":3,"housekeeping":3,`, `"faults":4,"trailing_bytes":12`)
	call(t, []byte(want), "decode", "lamp", "-packets").Want(cli.StatusClean, "244 housekeeping count=54 missing=41")
}

func TestLampFaultsInsideGoodFrames(t *testing.T) {
	exchange, _ := vectors(t)
	changed := func(frame []byte, at int) []byte {
		data := slices.Clone(frame[itf.HeaderLen:])
		data[at] ^= 0x40
		return frameOf(itf.Type(frame[3]), data)
	}
	call(t, changed(exchange[0], 124), "decode", "lamp").Want(cli.StatusFaults, "state=safe").Says("housekeeping checksum", "got 0x3cf2, want 0x3cb2")
	call(t, changed(exchange[0], 4), "decode", "lamp").Want(cli.StatusFaults).Says("not that of housekeeping")
	call(t, changed(exchange[1], 7), "decode", "lamp").Want(cli.StatusFaults, "LACHKOUTMODE").Says("message checksum")
	call(t, changed(exchange[1], 1), "decode", "lamp").Want(cli.StatusFaults).Says("ecUNKNOWN_UNRECOGNIZED_TELECOMMAND")
	call(t, frameOf(itf.TypeTime, make([]byte, 5)), "decode", "lamp").Want(cli.StatusFaults).Says("got 5, want 7")
	call(t, frameOf(itf.TypeTelemetry, nil), "decode", "lamp").Want(cli.StatusFaults).Says("neither 125 nor 273")
}

func TestLampMemory(t *testing.T) {
	log := lamptm.NewErrorLog()
	log.Add(lamptm.LogEntry{Seconds: 77, Code: lampcmd.CodeNeedsCheckout})
	logBytes, _ := lamptm.LogLayout{}.Append(nil, log)
	var in []byte
	for address, block := range map[uint32][128]byte{0x8200: [128]byte(logBytes), 0x8280: {}, 0x8300: lampcmd.DefaultParams()} {
		tm := lamptm.Telemetry{HasDump: true, Dump: lamptm.Dump{Memory: lampcmd.MemoryData, Address: address, Len: 128, Block: block}}
		in, _ = tm.AppendFrame(in)
	}
	r := call(t, in, "decode", "lamp", "-memory").Want(cli.StatusClean,
		"address=0x8200 length=384", "seconds=77 code=0x23 name=ecCOMMAND_NOT_IN_SAFE_STATE", "index=13 name=HvLevel value=175")
	if strings.Contains(r.Out, "housekeeping") {
		t.Error("-memory prints housekeeping")
	}
	for _, inTheTime := range []string{"0", "2"} {
		call(t, in, "decode", "lamp", "-log-code", inTheTime).Want(cli.StatusUsage).Says("overlap")
	}
	call(t, nil, "decode", "lamp", "-sample", "-memory").Want(cli.StatusClean).Says("no sound memory dump")
}

// The housekeeping checksum starts after the count and the time.
func TestLampDamagedPacketHeader(t *testing.T) {
	const count, seconds = 13, 17 // places in a frame
	for _, at := range []int{count, seconds} {
		var in, want []byte
		var tm lamptm.Telemetry
		for tm.Housekeeping.Count = range 3 {
			frame, _ := tm.AppendFrame(nil)
			if tm.Housekeeping.Count == 1 {
				frame[at] ^= 0x40
			} else {
				want = append(want, frame[10:]...)
			}
			in = append(in, frame...)
		}
		if r := call(t, in, "extract", "lamp").Want(cli.StatusFaults); r.Out != string(want) {
			t.Errorf("with byte %d wrong, %d bytes are extracted", at, len(r.Out))
		}
		r := call(t, in, "decode", "lamp").Want(cli.StatusFaults, "132 housekeeping")
		if at == count {
			r.Want(cli.StatusFaults, "132 housekeeping count=65 seconds", "264 housekeeping count=2 missing=1 ")
		} else if strings.Contains(r.Out, "missing") {
			t.Error("a wrong time makes a gap")
		}
	}
}
