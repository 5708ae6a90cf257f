package lampcmd_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tmtc/tmtc"
	"github.com/tmtc/tmtc/internal/testkit"
	"github.com/tmtc/tmtc/itf"
	. "github.com/tmtc/tmtc/lampcmd"
)

func TestErrorCodes(t *testing.T) {
	for i := range 256 {
		c := ErrorCode(i)
		got, ok := LookupErrorCode(strings.ToLower(c.String()))
		if ok != (c.Meaning() != "") || ok && got != c {
			t.Errorf("%#x %v: looked up as %v, %v", i, c, got, ok)
		}
		err := c.Err()
		testkit.Classed(t, err)
		if got, ok := CodeOf(err); ok != (err != nil) || ok && (got != c || !strings.Contains(err.Error(), c.Meaning())) {
			t.Errorf("%#x: %v gives %v, %v", i, err, got, ok)
		}
	}
	if c, _ := LookupErrorCode("EEPROM2_CHECKSUM_MISMATCH"); c != 0xd2 || CodeNoneSinceStart.Err() != nil {
		t.Errorf("got %v", c)
	}
}

func TestFrameFaults(t *testing.T) {
	for hex, want := range map[string]ErrorCode{
		"fe fa 30 02 ff 00 01 00": 0x01,
		"fe fa 30 03":             0x03,
		"fe fa 30 02 00 00 91":    0x05,
		"fe fa 30 02":             0x07,
		"00":                      0x09,
		"fe 00":                   0x0b,
		"fe fa 00":                0x0d,
	} {
		_, _, err := itf.Parse(testkit.Hex(t, hex))
		code, _ := CodeOf(tmtc.Fault{Err: err})
		if code != want || code.On(Redundant) != want+1 || (code+1).On(Primary) != want {
			t.Errorf("%s: %v, want %v", hex, code, want)
		}
		if class := errors.Unwrap(err); !errors.Is(code.Err(), class) {
			t.Errorf("%v is not of the class %v", code, class)
		}
	}
	for n, want := range map[int]ErrorCode{6: 0x2c, 8: 0x2d} {
		if code, _ := CodeOf(new(itf.TimeMessage).UnmarshalBinary(make([]byte, n))); code != want || code.On(Redundant) != want {
			t.Errorf("time message of %d bytes: %v", n, code)
		}
	}
	if CodeBufferOverflow1.On(Redundant) != 0x12 || CodeFrameWaiting.On(Redundant) != 0x10 {
		t.Error("wrong channel codes")
	}
}

func TestDocsListEverything(t *testing.T) {
	page, err := os.ReadFile(testkit.Path(t, "docs/lamp-commands.md"))
	if err != nil {
		t.Fatal(err)
	}
	want := func(format string, a ...any) {
		if row := fmt.Sprintf(format, a...); !strings.Contains(string(page), row) {
			t.Errorf("the page lacks %q", row)
		}
	}
	for op := range Opcodes {
		want("| %#04x | `%v`", uint16(op), op)
	}
	for c := ErrorCode(1); c < 0xff; c++ {
		if c.Meaning() != "" {
			want("| 0x%02x | `%v` | %s |", uint8(c), c, c.Meaning())
		}
	}
	p := DefaultParams()
	for f := range p.All {
		want("| `%v` |", f)
	}
}
