package cfdp_test

import (
	"encoding/binary"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/ccsds/cfdp"
	"github.com/tmtc/tmtc/internal/cfdptest"
)

// TestWiresharkReadsOurPDUs keeps to what Wireshark 4.0 knows, which is issue 4.
func TestWiresharkReadsOurPDUs(t *testing.T) {
	tshark, err := exec.LookPath("tshark")
	if err != nil || testing.Short() {
		t.Skip("needs tshark, and is not short")
	}
	fields := []string{
		"srcid", "transeqnum", "dstid", "direction", "fdtype", "file_size", "src_file_name", "dst_file_name", "offset",
		"condition_code", "checksum", "delivery_code", "file_status", "dir_code_ack", "trans_stat_ack",
		"nak_st_scope", "nak_sp_scope", "response_req", "progress",
	}
	cases := []struct {
		body body
		want string
	}{
		{cfdp.Metadata{Size: 300, SourceName: []byte("in"), DestName: []byte("out")}, "direction=0 fdtype=7 file_size=300 src_file_name=in dst_file_name=out"},
		{cfdp.FileData{Offset: 64, Data: []byte("data")}, "direction=0 offset=64"},
		{cfdp.EOF{Checksum: 0x12345678, Size: 300}, "direction=0 fdtype=4 file_size=300 condition_code=0 checksum=0x12345678"},
		{cfdp.EOF{Condition: cfdp.CancelRequested, Size: 9, Location: cfdp.At(258)}, "direction=0 fdtype=4 file_size=9 condition_code=15 checksum=0x00000000"},
		{cfdp.Acknowledge(cfdp.KindEOF, cfdp.NoError, cfdp.StatusActive), "direction=1 fdtype=6 condition_code=0 dir_code_ack=4 trans_stat_ack=1"},
		{cfdp.NAK{Scope: cfdp.Range{Start: 5, End: 300}, Requests: []cfdp.Range{{Start: 5, End: 64}}}, "direction=1 fdtype=8 nak_st_scope=5 nak_sp_scope=300"},
		{cfdp.Prompt{KeepAlive: true}, "direction=0 fdtype=9 response_req=1"},
		{cfdp.KeepAlive{Progress: 68}, "direction=1 fdtype=12 progress=68"},
		{cfdp.Finished{FileStatus: cfdp.FileKept}, "direction=1 fdtype=5 condition_code=0 delivery_code=0 file_status=2"},
	}
	const magic, version, userLink = 0xa1b2c3d4, 2<<16 | 4, 147
	capture, _ := binary.Append(nil, binary.BigEndian, []uint32{magic, version, 0, 0, 65535, userLink})
	var want []string
	for _, h := range []cfdp.Header{{}, {Version0: true}, {CRC: true}} {
		h.Source, h.Seq, h.Dest, h.SeqLen = 258, 70000, 3, 4
		for _, c := range cases {
			b := cfdptest.Encode(t, h, c.body)
			capture, _ = binary.Append(capture, binary.BigEndian, []uint32{0, 0, uint32(len(b)), uint32(len(b))})
			capture, want = append(capture, b...), append(want, "srcid=258 transeqnum=70000 dstid=3 "+c.want)
		}
	}
	path := filepath.Join(t.TempDir(), "pdus.pcap")
	if err := os.WriteFile(path, capture, 0o644); err != nil {
		t.Fatal(err)
	}
	args := []string{"-n", "-r", path, "-o", `uat:user_dlts:"User 0 (DLT=147)","cfdp","0","","0",""`, "-T", "fields"}
	for _, f := range fields {
		args = append(args, "-e", "cfdp."+f)
	}
	cmd := exec.Command(tshark, append(args, "-e", "_ws.malformed")...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err, &stderr)
	}
	var got []string
	names := append(fields, "malformed")
	for line := range strings.Lines(string(out)) {
		var pairs []string
		for i, value := range strings.Split(strings.TrimRight(line, "\r\n"), "\t") {
			if value != "" {
				pairs = append(pairs, names[i]+"="+strings.NewReplacer("True", "1", "False", "0").Replace(value))
			}
		}
		got = append(got, strings.Join(pairs, " "))
	}
	if !slices.Equal(got, want) {
		t.Errorf("tshark reads\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
