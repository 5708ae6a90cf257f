package hifiplan

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/tmtc/tmtc/crc"
	"github.com/tmtc/tmtc/fsm/hifi"
	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/plan"
	"github.com/tmtc/tmtc/hifitc"
	"github.com/tmtc/tmtc/internal/hifitest"
	"github.com/tmtc/tmtc/internal/testkit"
)

func TestPublicVector(t *testing.T) {
	p := plantest.Compile(t, New(hifi.Config{}, hifitc.Config{}), "assume mode=primary\nHIFI_Set_OBS_ID bbid=1 obsid=0x12345678 count=5")
	want := testkit.Hex(t, "1C00 C005 0011 09 08 04 00 01 00 0000 00000001 12345678 EA2C")
	if len(p.Commands) != 1 || !bytes.Equal(p.Commands[0].Bytes, want) || p.Time != 0 || fmt.Sprint(p.Unsent) != "[1]" {
		t.Errorf("%+v", p)
	}
}

// TestDefaults shows the packets of each plan's last line in the encoder's words.
func TestDefaults(t *testing.T) {
	c := hifitest.MadeUp(t)
	for text, want := range map[string]string{
		"notify unit=lcu on=false":                       "notify-pdu-status fcu=1 lcu=0 wbs_h=1 wbs_v=1 hrs_h=1 hrs_v=1",
		"configure-wbs-v att=3":                          "configure-wbs-v bbid=0 laser=1 zero=0 att=3",
		"laser unit=wbs-h on=false":                      "configure-wbs-h bbid=0 laser=0 zero=0 att=0",
		"attenuators-max unit=hrs-v":                     "config-hrs-v-att-lo bbid=0 att1=31 att2=31 lo=0",
		"wbs-zero unit=wbs-h":                            "configure-wbs-h bbid=0 laser=1 zero=1 att=15",
		"wbs-zero unit=wbs-h\nlaser unit=wbs-h on=false": "configure-wbs-h bbid=0 laser=0 zero=1 att=15",
		// A line that is about one parameter keeps the others.
		"configure-wbs-h att=7 bbid=9\nlaser unit=wbs-h on=false":                                         "configure-wbs-h bbid=9 laser=0 zero=0 att=7",
		"configure-wbs-h att=7\nlaser unit=wbs-v on=false":                                                "configure-wbs-v bbid=0 laser=0 zero=0 att=0",
		"configure-wbs-h att=7\nconfigure-wbs-h":                                                          "configure-wbs-h bbid=0 laser=1 zero=0 att=0",
		"configure-wbs-h att=7\nwbs-zero unit=wbs-h\nlaser unit=wbs-h on=false\nlaser unit=wbs-h on=true": "configure-wbs-h bbid=0 laser=1 zero=0 att=7",
		"config-hrs-v-att-lo att1=2 lo=200\nattenuators-max unit=hrs-v":                                   "config-hrs-v-att-lo bbid=0 att1=31 att2=31 lo=200",
		"configure-lcu-band channel=5\nhl-switchon channel=5\nlo-off\nlo-on":                              "lcu-nominal; configure-lcu-band bbid=0 channel=5; hl-switchon channel=5",
		"configure-fcu":                         "configure-fcu bbid=0 band=1 bias=0",
		"remove-bias":                           "configure-fcu bbid=0 band=0 bias=0",
		"lo-on":                                 "hl-switchon channel=0",
		"lo-off\nlo-on":                         "lcu-nominal; configure-lcu-band bbid=0 channel=0; hl-switchon channel=0",
		"load-pram":                             "load-pram start=0x3ffff data=000000000000",
		"load-memory":                           "load-memory memory=dram start=0x0 data=00000000",
		"load-memory memory=pram start=0x40000": "load-pram start=0x40000 data=000000000000",
		"load-pram start=0x40000\nload-pram\nmem-check":      "check-memory memory=pram start=0x3ffff words=2",
		"load-pram start=0x40000\ncheck-pm-memory crc=0x123": "check-pm-memory start=0x40000 end=0x40000 crc=0x123",
		"copy-memory direction=1":                            "copy-mem-to-high destination=0x3ffff length=0x20000",
	} {
		var got []string
		for _, sent := range plantest.Compile(t, New(hifi.Config{}, c), "assume mode=standby2\n"+text).Commands {
			if tc, _, _ := c.ParseCommand(sent.Bytes); sent.Line == 2+strings.Count(text, "\n") {
				got = append(got, word(tc.Op)+keysIn(tc))
			}
		}
		if got := strings.Join(got, "; "); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

// A route comes back to the plan's own settings, and all other values are owned up to.
func TestRouteKeepsSettings(t *testing.T) {
	c := hifitest.MadeUp(t)
	m := New(hifi.Config{}, c)
	for _, tt := range []struct{ first, keys, defaults string }{
		{"configure-fcu band=4 bias=40", " bbid=0 band=4 bias=40", "[bbid=0]"},
		{"", " bbid=0 band=1 bias=0", "[bbid=0 band=1 bias=0]"}, // nothing is left of the plan before
	} {
		p := plantest.Compile(t, m, "assume mode=primary\n"+tt.first+"\nroute mode=standby2\nroute mode=primary")
		var keys, defaults string
		for _, sent := range p.Commands {
			if tc, _, _ := c.ParseCommand(sent.Bytes); tc.Op == hifitc.OpConfigureFCU {
				keys, defaults = keysIn(tc), fmt.Sprint(sent.Defaults)
			}
		}
		if keys != tt.keys || defaults != tt.defaults {
			t.Errorf("after %q the FCU gets%s, by default %s", tt.first, keys, defaults)
		}
		plantest.SameCommands(t, plantest.Compile(t, m, plantest.Transcribe(t, NewTranslator(hifi.Config{}, c, hifi.Primary), p)), p)
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	table, err := hifitc.ReadTable(strings.NewReader(`command,function,activity,parameters
notify_pdu_status,,1,spare:15=0 HIF_LCU_S:1
configure_wbs_h,10,1,bits:16
configure_fcu,12,1,band:16=3
check_pm_memory,112,6,start:32 end:32 crc:16
copy_memory,112,5,direction:16 destination:32 length:32
hl_heater,8,1,none
lcu_single,8,1,none`))
	if err != nil {
		t.Fatal(err)
	}
	m := New(hifi.Config{}, hifitc.Config{Table: table})
	for line, want := range map[string]string{
		"notify unit=lcu on=false":   "",
		"goto-safe":                  "HIFI_goto_safe lacks numbers that are not available to us (activity id)",
		"route mode=primary":         "HIFI_HL_switchon lacks",
		"notify unit=wbs-h on=false": "HIFI_notify_PDU_status a parameter named wbs_h",
		"laser unit=wbs-h on=false":  "named laser",
		"wbs-zero unit=wbs-h":        "named zero",
		"attenuators-max unit=wbs-h": "named att",
		"remove-bias":                "named band",
		"check-pm-memory":            "crc has no default",
		"copy-memory":                "direction has no default",
		"hl-heater":                  "the same numbers",
		"load-memory memory=lcu":     "word size",
		"laser unit=lcu on=true\nexpect result=rejected":   "no telecommand",
		"notify-pdu-status unit=lcu on=false HIF_LCU_S=1 ": "would not do what the line does",
	} {
		var got string
		p, err := m.Compile(strings.NewReader("assume mode=standby2\n"+line), plan.Options{Problem: func(p plan.Problem) { got += p.Text }})
		if err != nil || !strings.Contains(got, want) || p.Passed() != (want == "") || !p.Passed() && len(p.Commands) > 0 {
			t.Errorf("%s: %q, %v", line, got, err)
		}
	}
}

// A parameter that means something must mean it to a run as well.
func TestParametersCount(t *testing.T) {
	plantest.Compile(t, New(hifi.Config{}, hifitest.MadeUp(t)), `assume mode=standby2
configure-wbs-h laser=0
expect mode=standby1
configure-wbs-h laser=1 zero=1
expect mode=standby2 configured_wbs_h=false
notify-pdu-status lcu=0 hrs_v=0
expect noticed_lcu=false noticed_hrs_v=false noticed_hrs_h=true sent=accepted,completed
function function=2 activity=1 sid=258 data=0010
expect noticed_lcu=true noticed_fcu=false`)
}

// FuzzHIFITranslate seals the bytes as a telecommand. Its line must compile to them again.
func FuzzHIFITranslate(f *testing.F) {
	c := hifitest.MadeUp(f)
	m := New(hifi.Config{}, c)
	for _, sent := range plantest.Compile(f, m, "route mode=primary\nload-pram\nmem-check\nroute mode=standby2\ncopy-mem-to-low").Commands {
		f.Add(sent.Bytes[6:len(sent.Bytes)-2], uint16(sent.Count))
	}
	f.Fuzz(func(t *testing.T, body []byte, count uint16) {
		packet := binary.BigEndian.AppendUint32([]byte{0x1c, 0}, uint32(0xc000|count)<<16|uint32(uint16(len(body)+1)))
		packet = append(packet, body...)
		packet = binary.BigEndian.AppendUint16(packet, crc.CCITT(packet))
		s, err := NewTranslator(hifi.Config{}, c, hifi.Mode(count%6))(packet)
		if s.Text == "" && err == nil {
			t.Fatalf("% x is lost without a word", packet)
		} else if s.Text != "" {
			plantest.SameCommands(t, plantest.Compile(t, m, plantest.Excuse(t, m, s.Text)), plan.Program{Commands: []plan.Command{{Bytes: packet}}})
		}
	})
}
