package hificli

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/clitest"
	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/testkit"
)

func callEncode(t *testing.T, words ...string) clitest.Result {
	t.Helper()
	return call(t, nil, append([]string{"encode", "hifi"}, words...)...)
}

func TestHIFICommands(t *testing.T) {
	table := "-table=" + testkit.Path(t, "testdata/hifi/table.csv")
	callEncode(t, "HIFI_Set_OBS_ID", "bbid=1", "obsid=0x12345678", "-count", "5").
		Want(cli.StatusClean, "1c 00 c0 05 00 11 09 08 04 00 01 00 00 00 00 00 00 01 12 34 56 78 ea 2c\n")
	for line, want := range map[string]string{
		"force-boot partition=2 -source 3 -count 7":        "source=3 source_count=7 ack=acceptance,completion function=112 activity=9",
		"copy_mem_to_high destination=0x3ffff length=16":   "args destination=0x3ffff length=0x10",
		"load_pram start=5 data=010203040506 -ack none":    "ack=none memory=pram start=0x000005 words=1 data=010203040506",
		"load_memory memory=0x11 start=5 data=01020304":    "memory=boot-dram",
		"dump_memory memory=dram start=5 words=9":          "name=HIFI_dump_memory",
		"mem_check memory=pram start=5 words=9":            "name=HIFI_check_memory",
		"connection_test -ack 2":                           "subtype=1 source=0 source_count=0 ack=start",
		"function function=99 activity=1 sid=2 data=cafe ": "name=unnamed",
	} {
		r := callEncode(t, append(strings.Fields(line), table)...).Want(cli.StatusClean)
		call(t, []byte(r.Out), "decode", "hifi", table).Want(cli.StatusClean, want)
	}
	for line, want := range map[string]string{
		"HIFI_force_boot":              "HIFI_force_boot lacks numbers that are not available to us (function id, activity id, parameter widths)",
		"HIFI_forse_boot":              "did you mean HIFI_force_boot?",
		"set_obs_id bbid=1":            "obsid",
		"reset now=1":                  "now",
		"reset -count 2048":            "count",
		"load_pram start=0 data=0102":  "whole words",
		"reset -table no-such-file":    "no-such-file",
		"upload image=x":               "-base",
		"load image=x high=0":          "above 0",
		"patch old=x new=y high=0x100": "overwrites running code",
		"image -secondary-page 0":      "is not 1 to 255",
		"image segments=x":             "ADDRESS:FILE",
	} {
		callEncode(t, strings.Fields(line)...).Want(cli.StatusUsage).Says(want)
	}
	callEncode(t, "reset", "-table", clitest.TempFile(t, "t.csv", []byte("command,sid\nreset,x\n"))).Want(cli.StatusUsage).Says("t.csv: line 2")
	form := callEncode(t, "table").Want(cli.StatusClean, "HIFI_goto_safe,17,,,none\n")
	callEncode(t, "reset", "-table", clitest.TempFile(t, "t.csv", []byte(form.Out))).Want(cli.StatusClean)
}

func TestHIFIReports(t *testing.T) {
	call(t, nil, "decode", "hifi", "-sample").Want(cli.StatusClean, "request=0x1c00c006 answers=6,9", "words=4519 crc=0x4987", "sid=0x0001 data=cafe")
	call(t, nil, "stats", "hifi", "-sample", "-json").Want(cli.StatusClean, `"gaps":0`, `"accepted":2`, `"reports_matched":2`)
	var b []byte
	for _, r := range []hifitc.Report{
		{Kind: hifitc.AcceptanceFailed, Code: hifitc.BadLength},
		{Kind: hifitc.EventAlarm, Count: 1, Event: hifitc.Event{ID: 7, Params: 1, Counter: 2}},
		{Kind: hifitc.FunctionStatus, Count: 5, Function: hifitc.Function{ID: 12}},
	} {
		r.APID = hifitc.ReportAPID
		b, _ = hifitc.Config{}.AppendReport(b, r)
	}
	b = append(b, 0, 0, 0xc0, 0, 0, 0, 0x2e)
	call(t, b, "decode", "hifi").Want(cli.StatusClean, "reason=bad-length", "event=0x0007", "missing=3", "function=12", "packet apid=0")
	b[12]++
	call(t, b, "decode", "hifi").Want(cli.StatusFaults, "reason=bad-length", "event=0x0007").Says("offset 0", "CRC")
}

func TestHIFIImages(t *testing.T) {
	table := "-table=" + testkit.Path(t, "testdata/hifi/table.csv")
	code := bytes.Repeat([]byte{0xca, 0xfe, 0, 0, 0, 1}, 700)
	image := func(words ...string) string {
		r := callEncode(t, append(words, "-binary", "segments=0x4000:"+clitest.TempFile(t, "code", code)+",0:"+clitest.TempFile(t, "rth", code[:12]))...)
		return r.Want(cli.StatusClean).Out
	}
	first := image("image", "entry=0x4000", "avoid=1")
	old := clitest.TempFile(t, "old.img", []byte(first))
	code[6*9]++
	both := clitest.TempFile(t, "both.img", []byte(image("image", "partition=secondary", "onto="+old)))
	call(t, nil, "decode", "hifi", "-eeprom", both).Want(cli.StatusClean, "page=2 index=1", "partition=primary pages=3 instructions=702 entry=0x04000", "partition=secondary")
	call(t, nil, "stats", "hifi", "-eeprom", "-sample", "-json").Want(cli.StatusClean, `"pages":3`, `"programs":1`)

	patch := []string{"patch", "old=" + old, "new=" + both, "old_partition=primary", "partition=secondary"}
	callEncode(t, patch...).Want(cli.StatusUsage).Says("HIFI_copy_memory")
	r := callEncode(t, append(patch, table)...).Want(cli.StatusClean).Says("command 1 copies", "command 4 checks 700 words at 0x43fff")
	call(t, []byte(r.Out), "decode", "hifi", table).Want(cli.StatusClean, "HIFI_copy_mem_to_high", "start=0x044008 words=1 data=cbfe00000001", "source_count=4", "HIFI_copy_mem_to_low")
	for lines, words := range map[int][]string{1 + 19 + 2 + 1: {"load", "image=" + old, table}, 3 * 18: {"upload", "image=" + old, "-base=0"}} {
		if r := callEncode(t, words...).Want(cli.StatusClean); strings.Count(r.Out, "\n") != lines {
			t.Errorf("%s gives %d commands, want %d", words[0], strings.Count(r.Out, "\n"), lines)
		}
	}

	callEncode(t, "upload", "image="+old, "-base=0x10000").Want(cli.StatusFaults).Says("another base")

	// These three pages overflow a partition of two, or run straight through the next.
	large := image("image", "-secondary-page=2")
	call(t, []byte(large), "decode", "hifi", "-eeprom", "-secondary-page=2").Want(cli.StatusClean, "page=3 index=2", "partition=primary pages=3")
	call(t, []byte(first), "stats", "hifi", "-eeprom", "-secondary-page=2", "-json").Want(cli.StatusClean, `"programs":1`)
	callEncode(t, "image", "-secondary-page=2", "partition=secondary", "onto="+old, "segments=0:"+clitest.TempFile(t, "code", code)).
		Want(cli.StatusFaults).Says("other partition's program")

	damaged := []byte(first)
	damaged[2*4096+50]++
	call(t, damaged, "stats", "hifi", "-eeprom", "-json").Want(cli.StatusFaults, `"pages_bad":1`, `"faults":1`).Says("page 2: eeprom: page is damaged")
	call(t, []byte(first[:3*4096]), "decode", "hifi", "-eeprom").Want(cli.StatusFaults, "index=1").Says("page 3: primary partition", "missing")
	call(t, nil, "decode", "hifi", "-eeprom").Want(cli.StatusFaults).Says("neither partition")
	if r := callEncode(t, "load", table, "image="+clitest.TempFile(t, "bad.img", damaged)).Want(cli.StatusFaults).Says("page 2"); r.Out != "" {
		t.Error("a damaged image gives commands")
	}
	callEncode(t, "image", "segments=0:"+clitest.TempFile(t, "odd", code[:7])).Want(cli.StatusFaults).Says("odd", "6 bytes")
}

// What a faulty packet does not hold must not be shown as zeros.
func TestHIFIFaultyPacketsShowOnlyWhatWasRead(t *testing.T) {
	const time = "00000007 0000"
	for _, v := range []struct{ hex, want, not string }{
		{"0c00 c000 000d 00 01 02 00" + time + "1c00", "data=1c00", "reason="},
		{"0c00 c000 000b 00 03 19 00" + time, "seconds=7", "sid="},
		{"0c00 c000 0015 00 06 06 00" + time + "04000005 0002 abcd 1234", "data=040000050002abcd1234", "crc="},
		{"0c00 4000 000d 00 03 19 00" + time + "0404", "seconds=7", "sid=0x0000"},
		{"0400 c000 0003 abcd", "data=abcd", "synchronized="},
		{"1c00 5805 0005 09 11 01 00", "source=3 source_count=5 ack=acceptance,completion", "ack=none"},
	} {
		b := testkit.Hex(t, v.hex)
		b = binary.BigEndian.AppendUint16(b, crc.CCITT(b))
		if r := call(t, b, "decode", "hifi").Want(cli.StatusFaults, v.want); strings.Contains(r.Out, v.not) {
			t.Errorf("%s is shown with %s: %s", v.hex, v.not, r.Out)
		}
	}
}
