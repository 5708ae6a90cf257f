package hifitc_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/testkit"
)

type encoder = func(dst []byte) ([]byte, error)

var (
	public hifitc.Config
	first  hifitc.Header
)

func tableText(t testing.TB) string {
	b, err := os.ReadFile(testkit.Path(t, "testdata/hifi/table.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return string(b)
}

func withTable(t testing.TB) hifitc.Config {
	table, err := hifitc.ReadTable(strings.NewReader(tableText(t)))
	if err != nil {
		t.Fatal(err)
	}
	return hifitc.Config{Table: table}
}

func arg(name string, v uint64) hifitc.Arg { return hifitc.Arg{Name: name, Value: v} }

func function(c hifitc.Config, h hifitc.Header, cmd hifitc.Opcode, args ...hifitc.Arg) encoder {
	return func(dst []byte) ([]byte, error) { return c.Append(dst, h, cmd, args...) }
}

func load(c hifitc.Config, m hifitc.Memory, start uint32, data []byte) encoder {
	return func(dst []byte) ([]byte, error) { return c.AppendLoad(dst, first, m, start, data) }
}

func check(c hifitc.Config, start, count uint32) encoder {
	return func(dst []byte) ([]byte, error) {
		return c.AppendCheck(dst, first, hifitc.Range{Address: start, Count: count})
	}
}

// The first vector is a published one. The others were worked out from the
// layouts with another implementation of the CRC.
func TestVectors(t *testing.T) {
	c, dst := withTable(t), make([]byte, 0, hifitc.MaxCommandLen)
	for _, v := range []struct {
		hex    string
		encode encoder
		want   string
	}{
		{"1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 EA2C",
			function(public, hifitc.Header{Count: 5, Ack: 9}, hifitc.OpSetOBSID, arg("OBS_ID", 0x12345678), arg("bbid", 1)),
			"HIFI_Set_OBS_ID {0 5 acceptance,completion} {pram 0 0} [{bbid 1} {obsid 305419896}]"},
		{"1c00 c000 0013 00 06 02 00 00 03ffff 00 01 010203040506 d71c 451a", load(public, hifitc.PRAM, 0x3ffff, []byte{1, 2, 3, 4, 5, 6}),
			"HIFI_load_PRAM {0 0 none} {pram 262143 1} []"},
		{"1c00 c000 000b 00 06 09 00 00 043fff 11a7 364e", check(public, 0x43fff, 0x11a7), "HIFI_check_memory {0 0 none} {pram 278527 4519} []"},
		{"1c00 c000 0005 00 11 01 00 fdb5", function(public, first, hifitc.OpConnectionTest), "HIFI_connection_test {0 0 none} {pram 0 0} []"},
		{"1c00 c000 0009 00 08 04 00 10 03 0000 1b95", function(public, first, hifitc.OpReset), "HIFI_reset {0 0 none} {pram 0 0} []"},
		{"1c00 c000 0013 00 08 04 00 70 05 0000 0002 0003ffff 00020000 bf60",
			function(c, first, hifitc.OpCopyMemToLow, arg("destination", 0x3ffff), arg("length", 0x20000)),
			"HIFI_copy_mem_to_low {0 0 none} {pram 0 0} [{destination 262143} {length 131072}]"},
	} {
		want := testkit.Hex(t, v.hex)
		if got, err := testkit.Append(t, v.encode); !bytes.Equal(got, want) {
			t.Errorf("got %X, %v; want %s", got, err, v.hex)
		}
		tc, n, err := c.ParseCommand(want)
		if got := fmt.Sprint(tc.Op, tc.Header, tc.Range, slices.Collect(tc.Args)); err != nil || n != len(want) || got != v.want {
			t.Errorf("%s is read as %s, %v", v.hex, got, err)
		}
		testkit.NoAlloc(t, func() {
			v.encode(dst)
			tc, _, _ := c.ParseCommand(want)
			for range tc.Args {
			}
		})
	}
}

func TestSourceAndBits(t *testing.T) {
	h := hifitc.Header{Source: 5, Count: hifitc.MaxCount - 1}.Next()
	b, err := withTable(t).Append(nil, h, hifitc.OpNotifyPDUStatus, arg("fcu", 1), arg("lcu", 0), arg("wbs-h", 1), arg("wbs-v", 1), arg("hrs-h", 0), arg("hrs-v", 1))
	if want := testkit.Hex(t, "1c00 efff 000b 00 08 04 00 02 01 0102 002d"); err != nil || !bytes.HasPrefix(b, want) || h.Next().Count != 0 {
		t.Errorf("got %X, %v", b, err)
	}
	if tc, _, err := public.ParseCommand(b); err != nil || tc.Header != h || tc.Op != 0 || tc.Function.SID != 258 || len(tc.Data) != 2 {
		t.Errorf("without the table: %+v, %v", tc, err)
	}
}

func TestEveryCommand(t *testing.T) {
	for cmd := range hifitc.Opcodes {
		name := cmd.String()
		if back, ok := hifitc.LookupOpcode(strings.ToUpper(strings.ReplaceAll(name[5:], "_", "-"))); !ok || back != cmd {
			t.Errorf("%s is looked up as %v", name, back)
		}
		service, _ := cmd.Service()
		if service != 8 || cmd == hifitc.OpSetOBSID || cmd == hifitc.OpReset {
			continue
		}
		if _, err := public.Append(nil, first, cmd); !errors.Is(err, tmtc.ErrConfig) || !strings.Contains(err.Error(), name+" ") || !strings.Contains(err.Error(), "activity id") {
			t.Errorf("%s without a table: %v", name, err)
		}
		if cmd >= hifitc.OpCopyMemory && cmd <= hifitc.OpCheckPMMemory {
			continue
		}
		c := hifitc.Config{Table: new(hifitc.Table)}
		err := c.Table.Define(cmd, hifitc.Function{ID: 200, Activity: 1}, hifitc.Param{Name: "x", Bits: 64})
		b, aerr := c.Append(nil, first, cmd, arg("x", 1<<63))
		if tc, _, perr := c.ParseCommand(b); errors.Join(err, aerr, perr) != nil || tc.Op != cmd {
			t.Errorf("%s with a table: %v, %v", name, tc.Op, errors.Join(err, aerr, perr))
		}
	}
	for name, want := range map[string]hifitc.Opcode{"HIFI_SAVE": hifitc.OpGotoSafe, "mem_check": hifitc.OpCheckMemory, "": 0, "HIFI_": 0, "reset2": 0} {
		if got, ok := hifitc.LookupOpcode(name); got != want || ok != (want != 0) {
			t.Errorf("LookupOpcode(%q) = %v, %v", name, got, ok)
		}
	}
}

func TestAmbiguousCommandIsUnnamed(t *testing.T) {
	c := hifitc.Config{Table: new(hifitc.Table)}
	c.Table.Define(hifitc.OpGotoSafe, hifitc.Function{ID: 16, Activity: 3}) // the numbers of the reset
	b, _ := c.Append(nil, first, hifitc.OpGotoSafe)
	if tc, _, err := c.ParseCommand(b); err != nil || tc.Op != 0 {
		t.Errorf("read as %v, %v", tc.Op, err)
	}
}

func TestEncodingRefuses(t *testing.T) {
	c, words := withTable(t), make([]byte, 240)
	raw := func(c hifitc.Config, n int) encoder {
		return func(dst []byte) ([]byte, error) { return c.AppendFunction(dst, first, hifitc.Function{}, words[:n]) }
	}
	timeline, action := hifitc.Config{Delivery: hifitc.Timeline}, hifitc.Config{Delivery: hifitc.EventAction}
	dst := make([]byte, 0, hifitc.MaxCommandLen)
	for i, v := range []struct {
		encode encoder
		class  error
		text   string
	}{
		{function(public, first, hifitc.OpGotoSafe), tmtc.ErrConfig, "HIFI_goto_safe lacks numbers that are not available to us (activity id)"},
		{function(public, first, hifitc.OpCopyMemToHigh), tmtc.ErrConfig, "defines HIFI_copy_memory"},
		{function(c, first, hifitc.OpForceBoot), tmtc.ErrValue, "HIFI_force_boot needs a value for partition"},
		{function(c, first, hifitc.OpForceBoot, arg("partition", 256)), tmtc.ErrValue, "partition does not fit"},
		{function(c, first, hifitc.OpForceBoot, arg("partition", 1), arg("spare", 1)), tmtc.ErrUnknown, "takes [partition]"},
		{function(c, first, hifitc.OpForceBoot, arg("partition", 1), arg("partition", 2)), tmtc.ErrUnknown, "twice"},
		{function(c, first, hifitc.OpConnectionTest, arg("x", 1)), tmtc.ErrUnknown, "no arguments"},
		{function(c, first, hifitc.OpLoadPRAM), tmtc.ErrUnknown, "AppendLoad"},
		{function(c, first, 200), tmtc.ErrUnknown, ""},
		{function(c, hifitc.Header{Source: 8}, hifitc.OpReset), tmtc.ErrValue, "source"},
		{function(c, hifitc.Header{Count: 2048}, hifitc.OpReset), tmtc.ErrValue, "count"},
		{function(c, hifitc.Header{Ack: 16}, hifitc.OpReset), tmtc.ErrValue, "ack"},
		{function(hifitc.Config{Delivery: 3}, first, hifitc.OpReset), tmtc.ErrConfig, "delivery"},
		{raw(public, 232), nil, ""}, {raw(public, 234), tmtc.ErrLimit, ""}, {raw(public, 1), tmtc.ErrLength, "16-bit"},
		{raw(timeline, 212), nil, ""}, {raw(timeline, 214), tmtc.ErrLimit, ""},
		{raw(action, 216), nil, ""}, {raw(action, 218), tmtc.ErrLimit, ""},
		{load(public, hifitc.PRAM, 0, words[:38*6]), nil, ""}, {load(public, hifitc.PRAM, 0, words[:39*6]), tmtc.ErrLimit, ""},
		{load(public, hifitc.DRAM, 0, words[:57*4]), nil, ""}, {load(public, hifitc.DRAM, 0, words[:58*4]), tmtc.ErrLimit, ""},
		{load(timeline, hifitc.PRAM, 0, words[:34*6]), nil, ""}, {load(timeline, hifitc.PRAM, 0, words[:35*6]), tmtc.ErrLimit, ""},
		{load(public, hifitc.PRAM, 0, words[:4]), tmtc.ErrLength, "whole words"},
		{load(public, hifitc.PRAM, 1<<24-1, words[:12]), tmtc.ErrValue, "24-bit"},
		{load(public, hifitc.LCUMemory, 0, words[:2]), tmtc.ErrConfig, "WordLen"},
		{load(hifitc.Config{WordLen: 1}, hifitc.LCUMemory, 0, words[:3]), nil, ""},
		{load(hifitc.Config{WordLen: 3}, hifitc.LCUMemory, 0, words[:3]), tmtc.ErrConfig, ""},
		{check(public, 0, 0), tmtc.ErrValue, ""}, {check(public, 0, 1<<16), tmtc.ErrValue, "word count"},
		{check(hifitc.Config{WideCount: true}, 0, 1<<16), nil, ""},
	} {
		if _, err := testkit.Append(t, v.encode); !errors.Is(err, v.class) || err != nil && !strings.Contains(err.Error(), v.text) {
			t.Errorf("case %d: %v; want %v with %q", i, err, v.class, v.text)
		}
		testkit.NoAlloc(t, func() { v.encode(dst) })
	}
}

// wrap makes a packet with a good CRC around any data.
func wrap(t *testing.T, primary ccsds.Header, service, subtype uint8, data string) []byte {
	h := pus.Header{Primary: primary, Service: service, Subtype: subtype}
	if primary.Type == ccsds.Telemetry {
		h.Time = make([]byte, 6)
	}
	b, err := pus.Herschel().Append(nil, h, testkit.Hex(t, data))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestParseCommand(t *testing.T) {
	up := ccsds.Header{Type: ccsds.Telecommand, APID: 1024}
	damaged := wrap(t, up, 17, 1, "")
	damaged[11]++
	for i, v := range []struct {
		packet  []byte
		class   error
		command hifitc.Opcode
	}{
		{damaged, tmtc.ErrChecksum, hifitc.OpConnectionTest},
		{damaged[:11], tmtc.ErrShort, 0},
		{wrap(t, ccsds.Header{APID: 1024}, 17, 2, ""), tmtc.ErrUnknown, 0},
		{wrap(t, ccsds.Header{Type: ccsds.Telecommand, APID: 1152}, 17, 1, ""), tmtc.ErrUnknown, 0},
		{wrap(t, ccsds.Header{Type: ccsds.Telecommand, APID: 1024, Segment: ccsds.First}, 17, 1, ""), tmtc.ErrValue, 0},
		{wrap(t, up, 17, 1, "0000"), tmtc.ErrLength, hifitc.OpConnectionTest},
		{wrap(t, up, 14, 1, "0000"), nil, 0},
		{wrap(t, up, 8, 4, "1003"), tmtc.ErrLength, 0},
		{wrap(t, up, 6, 5, "01000000 0001"), nil, hifitc.OpDumpMemory},
		{wrap(t, up, 6, 5, "01000000 0001 0000"), tmtc.ErrLength, hifitc.OpDumpMemory},
		{wrap(t, up, 6, 2, "01000000"), tmtc.ErrLength, hifitc.OpLoadMemory},
		{wrap(t, up, 6, 2, "01000000 0001 ABCDEF01 04A2"), nil, hifitc.OpLoadMemory},
		{wrap(t, up, 6, 2, "01000000 0001 ABCDEF01 04A3"), tmtc.ErrChecksum, hifitc.OpLoadMemory},
		{wrap(t, up, 6, 2, "01000000 0002 ABCDEF01 04A2"), tmtc.ErrLength, hifitc.OpLoadMemory},
		{wrap(t, up, 6, 2, "01000000 0101 ABCDEF01 04A2"), tmtc.ErrValue, hifitc.OpLoadMemory},
		{wrap(t, up, 6, 2, "04000000 0001 ABCDEF01 04A2"), tmtc.ErrConfig, hifitc.OpLoadMemory},
	} {
		if tc, _, err := public.ParseCommand(v.packet); !errors.Is(err, v.class) || tc.Op != v.command {
			t.Errorf("case %d: %v, %v; want %v, %v", i, tc.Op, err, v.command, v.class)
		}
		testkit.NoAlloc(t, func() { public.ParseCommand(v.packet) })
	}
	// The CRC is that of the three bytes, without the pad.
	odd := wrap(t, up, 6, 2, "04000000 0003 000000 00 CC9C")
	if tc, _, err := (hifitc.Config{WordLen: 1}).ParseCommand(odd); err != nil || len(tc.Data) != 3 {
		t.Errorf("odd load: %X, %v", tc.Data, err)
	}
}

func TestResponses(t *testing.T) {
	for cmd, want := range map[hifitc.Opcode]string{
		hifitc.OpForceBoot:        "[housekeeping]",
		hifitc.OpTuneHRS:          "[accepted tune-report tune-report science completed]",
		hifitc.OpConfigureFCU:     "[accepted function-status completed]",
		hifitc.OpNonPeriodicHKFCU: "[accepted housekeeping completed]",
		hifitc.OpConnectionTest:   "[accepted connection-report completed]",
		hifitc.OpDumpMemory:       "[accepted memory-dump completed]",
		hifitc.OpCheckMemory:      "[accepted memory-check completed]",
		hifitc.OpSpectrSlowChop:   "[accepted science completed]",
		hifitc.OpCopyMemToHigh:    "[accepted completed]",
		0:                         "[]",
	} {
		if got := fmt.Sprint(cmd.AppendResponses(nil, 9)); got != want {
			t.Errorf("%v brings %s, want %s", cmd, got, want)
		}
	}
	if got := fmt.Sprint(hifitc.OpLoadPRAM.AppendResponses(nil, 0), hifitc.OpReset.AppendResponses(nil, pus.AckStart)); got != "[] [started]" {
		t.Error(got)
	}
}

func TestNames(t *testing.T) {
	m, ok := hifitc.LookupMemory("Boot-DRAM")
	_, none := hifitc.LookupMemory("")
	got := fmt.Sprint(m, ok, none, hifitc.Timeline, hifitc.Delivery(3).MaxLen(), hifitc.BadChecksum, hifitc.Kind(9<<8|8), public.MaxLoadWords(hifitc.LCUMemory))
	if want := "boot-dram true false timeline 0 bad-checksum tm(9,8) 0"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func BenchmarkAppend(b *testing.B) {
	encode, dst := function(public, first, hifitc.OpSetOBSID, arg("bbid", 1), arg("obsid", 2)), make([]byte, 0, 24)
	for b.Loop() {
		encode(dst)
	}
}

func BenchmarkParseCommand(b *testing.B) {
	packet, _ := public.Append(nil, first, hifitc.OpSetOBSID, arg("bbid", 1), arg("obsid", 2))
	for b.Loop() {
		public.ParseCommand(packet)
	}
}
