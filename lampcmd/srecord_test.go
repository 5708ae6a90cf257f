package lampcmd_test

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/lampcmd"
)

// GNU objcopy wrote these, for the bytes "0" to "W" at address 0x70.
const (
	objcopyS19 = `S0040000708B
S1130070303132333435363738393A3B3C3D3E3F04
S1130080404142434445464748494A4B4C4D4E4FF4
S10B00905051525354555657C8
S90300708C
`
	objcopyS37 = `S00C00006C616D70612E733337DD
S31500000070303132333435363738393A3B3C3D3E3F02
S31500000080404142434445464748494A4B4C4D4E4FF2
S30D000000905051525354555657C6
S705000000708A
`
)

func TestReadSRecords(t *testing.T) {
	want := []lampcmd.Segment{{Address: 0x70, Data: []byte("0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVW")}}
	line := strings.SplitAfter(objcopyS19, "\n")
	for name, text := range map[string]string{
		"S19":                  objcopyS19,
		"S37":                  objcopyS37,
		"lower case, CR":       strings.ToLower(strings.ReplaceAll(objcopyS19, "\n", "\r")),
		"mark and comments":    "\ufeff; built today\n\n" + strings.ReplaceAll(objcopyS19, "\n", "  # note\r\n\t"),
		"UTF-16":               "\xff\xfe" + strings.Join(strings.Split(objcopyS19, ""), "\x00") + "\x00",
		"disorder and a count": line[3] + line[1] + line[2] + line[1] + "S5030004F8",
	} {
		if got, err := lampcmd.ReadSRecords(strings.NewReader(text)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestBadSRecordIsNamedByLine(t *testing.T) {
	const first = "S104000041BA\n\n"
	for line, class := range map[string]error{
		":0100000041BE":           tmtc.ErrSyntax,
		"S":                       tmtc.ErrSyntax,
		"S404000041BA":            tmtc.ErrSyntax,
		"S/04000041BA":            tmtc.ErrSyntax,
		"S104000041B":             tmtc.ErrSyntax,
		"S1040000G1BA":            tmtc.ErrSyntax,
		"S1\x0004":                tmtc.ErrSyntax,
		"S1":                      tmtc.ErrLength,
		"S10200FD":                tmtc.ErrLength,
		"S105000041BA":            tmtc.ErrLength,
		"S104000041BB":            tmtc.ErrChecksum,
		"S105FFFF414279":          tmtc.ErrLimit,
		"S306FFFFFFFF41BC":        tmtc.ErrLimit,
		strings.Repeat("S", 5000): tmtc.ErrLimit,
		"S104000042B9":            tmtc.ErrValue,
		"S5030002FA":              tmtc.ErrSequence,
		"S104000141B9":            tmtc.ErrShort,
	} {
		got, err := lampcmd.ReadSRecords(strings.NewReader(first + line))
		if f, _ := errors.AsType[tmtc.Fault](err); got != nil || f.Line != 3 || !errors.Is(err, class) {
			t.Errorf("%.20q: %v, want %v on line 3", line, err, class)
		}
	}
	if _, err := lampcmd.ReadSRecords(strings.NewReader(objcopyS19 + first)); !errors.Is(err, tmtc.ErrSequence) {
		t.Errorf("data after the end: %v", err)
	}
	if _, err := lampcmd.ReadSRecords(strings.NewReader("# empty")); err == nil || !strings.Contains(err.Error(), "no S-records") {
		t.Errorf("no records: %v", err)
	}
	if _, err := lampcmd.ReadSRecords(iotest.ErrReader(io.ErrClosedPipe)); err != io.ErrClosedPipe {
		t.Errorf("a failed read: %v", err)
	}
}

func BenchmarkReadSRecords(b *testing.B) {
	line := strings.SplitAfter(objcopyS19, "\n")
	text := strings.Repeat(line[1], 2040) + line[4]
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		lampcmd.ReadSRecords(strings.NewReader(text))
	}
}
