package limplan

import (
	"testing"

	"github.com/tmtc/tmtc/fsm/internal/plantest"
	"github.com/tmtc/tmtc/fsm/lim"
)

func TestEncoderWords(t *testing.T) {
	plantest.Problems(t, New(lim.Config{}), "main-feed-on", map[string]string{
		"attitude qx=1":                   "",
		"raw apid=0x663 function=18":      "",
		"too-start":                       "missing duration=",
		"too-start seconds=5 duration=5s": "cannot go with seconds",
		"too-start seconds=0":             "was rejected",
		"arr-response accept=1":           "missing duration=",
		"power-on data=00":                "is not 12 bytes",
		"main-feed-on other=8":            "overlap",
		"raw apid=0x666 function=1":       "unknown APID",
		"raw":                             "missing apid=",
	})
}
