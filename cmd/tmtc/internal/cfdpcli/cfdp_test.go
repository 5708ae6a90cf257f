package cfdpcli

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds"
	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/cmd/tmtc/internal/cli"
	"github.com/tmtc/tmtc/internal/cfdptest"
	"github.com/tmtc/tmtc/internal/testkit"
)

// sameJSON compares numbers by their digits, since many are past 2⁵³.
func sameJSON(a, b []byte) bool {
	var values [2]any
	for i, text := range [][]byte{a, b} {
		d := json.NewDecoder(bytes.NewReader(text))
		if d.UseNumber(); d.Decode(&values[i]) != nil {
			return false
		}
	}
	return reflect.DeepEqual(values[0], values[1])
}

func TestDecodeVectors(t *testing.T) {
	vectors := cfdptest.Load(t).PDUs
	var all []byte
	for _, v := range vectors {
		all = append(all, v.Hex...)
	}
	call(t, all, "decode", "cfdp").Want(cli.StatusClean, "action=4 (replace-file) first=/data/log.bin", "requests=11-244")
	call(t, all, "stats", "cfdp", "-json").Want(cli.StatusClean, `{"pdus":96,`)
	got := call(t, all, "decode", "cfdp", "-json").Want(cli.StatusClean).Objects()
	if len(got) != len(vectors) {
		t.Fatalf("%d records", len(got))
	}
	for i, v := range vectors {
		if o := got[i]; string(o["kind"]) != `"`+v.Kind+`"` || !sameJSON(o["header"], v.Header) || !sameJSON(o["fields"], v.Fields) {
			t.Errorf("got %s %s\nwant %s %s", o["header"], o["fields"], v.Header, v.Fields)
		}
		call(t, v.Hex, "decode", "cfdp").Want(cli.StatusClean, "kind="+v.Kind) // not taken for another form of input
	}
}

func TestLunarFlashlight(t *testing.T) {
	var v struct {
		Real struct{ Transactions []map[string]json.RawMessage }
	}
	if err := json.Unmarshal(testkit.Shared(t, "link/cfdp.json"), &v); err != nil {
		t.Fatal(err)
	}
	packets := []byte(call(t, testkit.Shared(t, "link/real/lunar_flashlight.aos"), "extract", "frames", "-length", "1113").Out)
	flags := []string{"-packets", "-offset", "16", "-apid", "1", "-checksum", "crc32"}

	stats := call(t, packets, append([]string{"stats", "cfdp", "-json"}, flags...)...).Want(cli.StatusClean, `"packets":311,`, `"pdus":46,`)
	var got []map[string]json.RawMessage
	if err := json.Unmarshal(stats.Objects()[0]["transactions"], &got); err != nil || len(got) != 3 {
		t.Fatal(len(got), err)
	}
	files, r := extract(t, packets, flags...)
	r.Want(cli.StatusFaults).Says("missing bytes 0-44308; no Metadata", "missing bytes 8056-59400; no EOF")
	for i, received := range []string{
		files["129-3110144324802892002.incomplete"][44308:], files["0113_00100_0724106435-00001"], files["0113_00100_0724110036-00008.incomplete"],
	} {
		got[i]["sha256_received"] = fmt.Appendf(nil, `"%x"`, sha256.Sum256([]byte(received)))
		for key, want := range v.Real.Transactions[i] {
			if key != "checksum_algorithm" && !sameJSON(got[i][key], want) {
				t.Errorf("transaction %d: %s is %s, want %s", i, key, got[i][key], want)
			}
		}
	}
	r.Want(cli.StatusFaults, "verified     0113_00100_0724106435-00001\n")
	_, r = extract(t, packets, flags[:5]...)
	r.Says("-00001.bad-checksum", "try -checksum crc32")
	call(t, packets, "stats", "cfdp", "-packets", "-offset", "16").Want(cli.StatusFaults).Says("choose packets with -apid")
}

func TestPackets(t *testing.T) {
	f := cfdptest.Random(1, 20)
	pdus := cfdptest.Encode(t, cfdp.Header{}, f.Whole("f")...)
	packet := func(apid ccsds.APID, parts ...[]byte) []byte {
		b, err := ccsds.Append(nil, ccsds.Header{APID: apid}, slices.Concat(parts...))
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
	time := []byte{1, 2}
	for name, c := range map[string]struct {
		in     []byte
		status cli.Status
	}{
		"several in one": {packet(5, time, pdus), cli.StatusClean},
		"padding":        {packet(5, time, pdus, make([]byte, 40), []byte{9, 9}), cli.StatusClean},
		"idle":           {slices.Concat(packet(ccsds.IdleAPID, time), packet(5, time, pdus)), cli.StatusClean},
		"more behind":    {packet(5, time, pdus, []byte("something else")), cli.StatusFaults},
		"too short":      {slices.Concat(packet(6, time), packet(5, time, pdus)), cli.StatusFaults},
	} {
		files, r := extract(t, c.in, "-packets", "-offset", "8")
		if r.Want(c.status); files["f"] != string(f) || r.Out != "verified     f\n" {
			t.Errorf("%s: %q", name, r.Out)
		}
	}
	files, r := extract(t, nil, "-sample", "-packets", "-offset", "10", "-crc", "-prefix", "3", "-checksum", "modular")
	if r.Want(cli.StatusClean); files["hello.txt"] != "Hello from orbit.\n" {
		t.Errorf("%q", files)
	}
}

func TestWrongCalls(t *testing.T) {
	for line, message := range map[string]string{
		"decode cfdp -offset 16":          "-offset needs -packets",
		"stats cfdp -apid 1":              "-apid needs -packets",
		"decode cfdp -packets -offset 5":  "from the start of the packet",
		"stats cfdp -checksum proximity1": "crc32",
		"stats cfdp -max-open 0":          "at least 1",
		"extract cfdp":                    "give -dir",
		"extract cfdp -dir x -max-size 0": "-max-size",
		"extract cfdp -dir cfdp.go":       "cfdp.go",
		"run cfdp -gaps 33":               "from 1 to 32",
	} {
		call(t, nil, strings.Fields(line)...).Want(cli.StatusUsage).Says(message)
	}
}
