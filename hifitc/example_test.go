package hifitc_test

import (
	"fmt"
	"strings"

	"github.com/tmtc/tmtc/ccsds/pus"
	"github.com/tmtc/tmtc/hifitc"
)

func ExampleConfig_Append() {
	var c hifitc.Config
	h := hifitc.Header{Count: 5, Ack: pus.AckAcceptance | pus.AckCompletion}
	b, _ := c.Append(nil, h, hifitc.OpSetOBSID, hifitc.Arg{Name: "bbid", Value: 1}, hifitc.Arg{Name: "obsid", Value: 0x12345678})
	fmt.Printf("% x\n", b)

	_, err := c.Append(nil, h.Next(), hifitc.OpGotoSafe)
	fmt.Println(err)
	// Output:
	// 1c 00 c0 05 00 11 09 08 04 00 01 00 00 00 00 00 00 01 12 34 56 78 ea 2c
	// hifitc: HIFI_goto_safe lacks numbers that are not available to us (activity id); supply them in a command table
}

func ExampleReadTable() {
	// These numbers are made up.
	table, _ := hifitc.ReadTable(strings.NewReader("command,function,activity,parameters\nHIFI_force_boot,112,9,spare:8=0 partition:8\n"))
	c := hifitc.Config{Table: table}
	b, _ := c.Append(nil, hifitc.Header{}, hifitc.OpForceBoot, hifitc.Arg{Name: "partition", Value: 2})

	t, _, _ := c.ParseCommand(b)
	for a := range t.Args {
		fmt.Println(t.Op, a.Name, a.Value)
	}
	// Output: HIFI_force_boot partition 2
}

func ExampleConfig_ParseReport() {
	var c hifitc.Config
	b, _ := c.AppendReport(nil, hifitc.Report{APID: hifitc.ReportAPID, Kind: hifitc.AcceptanceFailed, Request: 0x1c00c005, Code: hifitc.BadChecksum})

	r, _, err := c.ParseReport(b)
	fmt.Println(r.Kind, r.Request.Count(), r.Code, err)
	// Output: acceptance-failed 5 bad-checksum <nil>
}
